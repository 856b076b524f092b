using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

internal readonly record struct Entry(int Index, double Value);

/// <summary>A matrix as lines of entries, which are its rows or its columns. It is written a line at a time.</summary>
internal sealed class SparseMatrix
{
    private int[] _starts = new int[256];
    private Entry[] _entries = new Entry[1024];

    public int LineCount { get; private set; }

    public int EntryCount { get; private set; }

    public Span<Entry> this[int line]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_entries, _starts[line], _starts[line + 1] - _starts[line]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int index, double value)
    {
        if (EntryCount == _entries.Length)
        {
            Array.Resize(ref _entries, 2 * EntryCount);
        }

        _entries[EntryCount++] = new Entry(index, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndLine()
    {
        if (++LineCount == _starts.Length)
        {
            Array.Resize(ref _starts, 2 * LineCount);
        }

        _starts[LineCount] = EntryCount;
    }

    public void Truncate(int lineCount)
    {
        LineCount = lineCount;
        EntryCount = _starts[lineCount];
    }

    /// <summary>Makes this the other's transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transpose(SparseMatrix other, int lineCount)
    {
        LineCount = lineCount;
        EntryCount = other.EntryCount;
        if (_starts.Length < lineCount + 2)
        {
            _starts = new int[lineCount + 2];
        }

        if (_entries.Length < EntryCount)
        {
            _entries = new Entry[other._entries.Length];
        }

        // Each line's count goes two places up, so that filling it moves its start down into place.
        var (starts, entries) = (_starts, _entries);
        Array.Clear(starts);
        foreach (var entry in other._entries.AsSpan(0, EntryCount))
        {
            starts[entry.Index + 2]++;
        }

        for (var line = 2; line <= lineCount; line++)
        {
            starts[line] += starts[line - 1];
        }

        for (var line = 0; line < other.LineCount; line++)
        {
            foreach (var entry in other[line])
            {
                entries[starts[entry.Index + 1]++] = new Entry(line, entry.Value);
            }
        }
    }
}
