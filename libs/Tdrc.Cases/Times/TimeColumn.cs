namespace Tdrc.Cases;

/// <summary>Reads a column of times, in which the cells settle each other's doubts.</summary>
internal sealed class TimeColumn(CsvTable table, string column)
{
    private bool _sawDayCount;

    public DateTimeOffset?[] Read(IReadOnlyList<CsvRow> rows)
    {
        var written = rows.Select(Parse).ToArray();
        var times = new DateTimeOffset?[rows.Count];
        var order = table.Conventions.DateOrder ?? written.Select(time => time?.ProvenOrder).FirstOrDefault(proven => proven is not null);
        if (order is null && Array.FindIndex(written, time => time?.NeedsOrder == true) is >= 0 and var open)
        {
            Fail(
                rows[open], "is ambiguous: the day or the month could come first; write year-month-day, or set `date_order` in study.json");
            return times;
        }

        var laterTimes = new DateTimeOffset?[rows.Count];
        for (var at = 0; at < rows.Count; at++)
        {
            if (written[at] is not { } time)
            {
                continue;
            }

            if (time.Resolve(order, table.Conventions.TimeZone, out var earlier, out var later) is { } fault)
            {
                Fail(rows[at], fault);
                continue;
            }

            (times[at], laterTimes[at]) = (earlier, later);
        }

        var repeated = Enumerable.Range(0, rows.Count).FirstOrDefault(at => times[at] != laterTimes[at], -1);
        if (repeated < 0)
        {
            return times;
        }

        var settled = InOrder(times, laterTimes, direction: 1) ?? InOrder(laterTimes, times, direction: -1);
        if (settled is null)
        {
            var zone = table.Conventions.TimeZone.Id;
            Fail(rows[repeated], $"is a repeated time in {zone}, where the clocks go back, and the rows are not in order; add offsets");
        }

        return settled ?? new DateTimeOffset?[rows.Count];
    }

    /// <summary>Takes each row's first reading unless only its second keeps the rows in order; null if neither does.</summary>
    private static DateTimeOffset?[]? InOrder(DateTimeOffset?[] first, DateTimeOffset?[] second, int direction)
    {
        var times = new DateTimeOffset?[first.Length];
        DateTimeOffset? previous = null;
        bool Follows(DateTimeOffset? time) => previous is null || Nullable.Compare(time, previous) * direction > 0;

        foreach (var at in Enumerable.Range(0, first.Length).Where(at => first[at] is not null))
        {
            times[at] = Follows(first[at]) ? first[at] : second[at];
            if (!Follows(times[at]))
            {
                return null;
            }

            previous = times[at];
        }

        return times;
    }

    private WrittenTime? Parse(CsvRow row)
    {
        if (!row.Require(column))
        {
            return null;
        }

        var time = WrittenTime.Parse(row.Cell(column));
        if (time is not null)
        {
            return time;
        }

        time = table.Numbers.Parse(row.Cell(column), out var days) is null ? WrittenTime.FromDayCount(days) : null;
        if (time is null)
        {
            Fail(row, $"is not a date and time; {WrittenTime.Example}");
        }
        else if (!_sawDayCount)
        {
            _sawDayCount = true;
            table.Report.Note(table.Path, $"line {row.Line}, column {column}", "numbers are read as a spreadsheet's days since 1900");
        }

        return time;
    }

    private void Fail(CsvRow row, string cause) => row.Fail(column, $"{Spelling.Quote(row.Cell(column))} {cause}");
}
