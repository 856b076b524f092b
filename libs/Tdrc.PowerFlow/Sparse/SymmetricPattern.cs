namespace Tdrc.PowerFlow;

/// <summary>
/// Where the lower triangle of a symmetric matrix over buses, and then its factors, lie in one array. A bus's diagonal is at its own
/// index, and the column under each pivot follows the diagonals in the order of elimination.
/// </summary>
internal sealed class SymmetricPattern
{
    public SymmetricPattern(int size, IReadOnlyList<(int From, int To)> links)
    {
        Size = size;
        Elimination = new Elimination(size, links);
        UpdateSlots = [.. Enumerable.Range(0, size).SelectMany(step => SlotsAmong(Elimination.LaterThan(step)))];
    }

    public int Size { get; }

    public Elimination Elimination { get; }

    public int SlotCount => Size + Elimination.Later.Length;

    /// <summary>For each step in turn, <see cref="SlotsAmong"/> the buses of its column.</summary>
    public int[] UpdateSlots { get; }

    public Range ColumnOf(int step) => (Size + Elimination.Start[step])..(Size + Elimination.Start[step + 1]);

    public ReadOnlySpan<int> BusesOf(int step) => Elimination.Later.AsSpan(Elimination.Start[step]..Elimination.Start[step + 1]);

    /// <summary>The lower triangle, row by row, among linked buses that are given in the order of their elimination.</summary>
    public IEnumerable<int> SlotsAmong(int[] buses) =>
        buses.SelectMany((row, count) => buses.Take(count).Select(column => Size + Elimination.EntryOf(row, column)).Append(row));
}
