namespace Tdrc.Cases;

internal enum CellKind
{
    Empty,
    Number,

    /// <summary>A date alone, or at midnight.</summary>
    Date,

    /// <summary>A date with a time of day, or an interval.</summary>
    Time,

    /// <summary>A time of day alone.</summary>
    Clock,
    Text,
}

/// <summary>What a cell or a column looks like.</summary>
internal static class CellKinds
{
    private const int Samples = 40;

    public static CellKind Of(ReadOnlySpan<char> cell)
    {
        if (CsvNumbers.IsMissing(cell))
        {
            return CellKind.Empty;
        }

        // Eight digits can be a date or a number; the calendar decides.
        if (TimeCell.Parse(cell) is { Start: var time } found
            && time.Resolve(time.ProvenOrder, TimeZoneInfo.Utc, out _, out _) is null)
        {
            return time.Clock == TimeSpan.Zero && !found.IsInterval ? CellKind.Date : CellKind.Time;
        }

        return CsvNumbers.LooksLikeNumber(cell) ? CellKind.Number : TimeCell.ParseClock(cell) is null ? CellKind.Text : CellKind.Clock;
    }

    /// <summary>What most of a column's cells are, of its first ones and of some all through it. Row 0 is the header.</summary>
    public static CellKind Of(CsvCells cells, int column)
    {
        var count = cells.RowCount - 1;
        bool IsFilled(int row) => !CsvNumbers.IsMissing(cells.Cell(row, column));

        // An irrational stride does not fall in step with the hours of the day.
        var spread = Enumerable.Range(1, Math.Min(Samples, count)).Select(sample => 1 + (int)(sample * Math.Sqrt(2) % 1 * count));
        var kinds = Enumerable.Range(1, count).Where(IsFilled).Take(Samples / 4).Union(spread.Where(IsFilled))
            .Select(row => Of(cells.Cell(row, column))).ToList();
        var commonest = kinds.CountBy(kind => kind == CellKind.Date ? CellKind.Time : kind)
            .OrderByDescending(kind => kind.Value).ThenBy(kind => kind.Key).FirstOrDefault().Key;
        return commonest == CellKind.Time && !kinds.Contains(CellKind.Time) ? CellKind.Date : commonest;
    }
}
