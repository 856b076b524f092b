using System.Numerics;
using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

/// <summary>
/// Dense values with a mark on each that may not be 0. A walk over the marks sees those that are set ahead of it, which is all that a
/// triangular solve needs to skip the zeros.
/// </summary>
internal sealed class SparseVector(int size)
{
    public const int End = -1;

    private readonly double[] _values = new double[size];
    private readonly ulong[] _marks = new ulong[(size / 64) + 1];

    public double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values[index];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            _values[index] = value;
            _marks[index >> 6] |= 1UL << index;
        }
    }

    /// <summary>The first marked index above this one, or <see cref="End"/>. Start from <see cref="End"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int After(int index)
    {
        var (marks, word) = (_marks, (index + 1) >> 6);
        var bits = marks[word] & (ulong.MaxValue << (index + 1));
        while (bits == 0)
        {
            if (++word == marks.Length)
            {
                return End;
            }

            bits = marks[word];
        }

        return (word << 6) + BitOperations.TrailingZeroCount(bits);
    }

    /// <summary>The last marked index below this one, or <see cref="End"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Before(int index)
    {
        var (marks, word) = (_marks, index >> 6);
        var bits = marks[word] & ((1UL << index) - 1);
        while (bits == 0)
        {
            if (--word < 0)
            {
                return End;
            }

            bits = marks[word];
        }

        return (word << 6) + BitOperations.Log2(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<Entry> entries, double factor)
    {
        var (values, marks) = (_values, _marks);
        foreach (var entry in entries)
        {
            values[entry.Index] += factor * entry.Value;
            marks[entry.Index >> 6] |= 1UL << entry.Index;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int index)
    {
        _values[index] = 0;
        _marks[index >> 6] &= ~(1UL << index);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        var (values, marks) = (_values, _marks);
        for (var word = 0; word < marks.Length; word++)
        {
            for (var bits = marks[word]; bits != 0; bits &= bits - 1)
            {
                values[(word << 6) + BitOperations.TrailingZeroCount(bits)] = 0;
            }

            marks[word] = 0;
        }
    }
}
