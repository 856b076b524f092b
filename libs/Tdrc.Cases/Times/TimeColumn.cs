namespace Tdrc.Cases;

/// <summary>A row's time in UTC.</summary>
/// <param name="IsInterval">The time is the row's start, whatever other files' times mark.</param>
/// <param name="IsFiller">An empty row for an hour that the clocks skip, as ENTSO-E writes one. It has no time.</param>
internal readonly record struct RowTime(DateTimeOffset Time, bool IsInterval, TimeSpan? Length, bool IsFiller = false);

/// <summary>Reads a table's times, in which the rows settle each other's doubts.</summary>
internal sealed class TimeColumn(CsvTable table, TimeLayout layout)
{
    private readonly TimeZoneInfo _zone = layout.Zone ?? table.Conventions.TimeZone;

    /// <summary>Whether a row holds no value. Such a row may stand at a time that the clocks skip.</summary>
    public Func<CsvRow, bool>? IsEmpty { get; init; }

    /// <summary>True once <see cref="Read"/> has seen days that run from 01:00 to 24:00.</summary>
    public bool LooksHourEnding { get; private set; }

    /// <returns>Null where a problem was reported.</returns>
    public RowTime?[] Read(IReadOnlyList<CsvRow> rows)
    {
        var cells = new TimeCells(table, layout).Read(rows);
        var order = table.Conventions.DateOrder
            ?? cells.Select(cell => cell?.Start.ProvenOrder).FirstOrDefault(proven => proven is not null)
            ?? table.Publisher.DateOrder
            ?? OrderOfRunningDays(cells);
        if (order is null && Array.FindIndex(cells, cell => cell?.Start.NeedsOrder == true) is >= 0 and var open)
        {
            Fail(rows[open], "is ambiguous: the day or the month could come first; write year-month-day, or "
                + table.Conventions.HowToSet("date_order", "--date-order"));
            return new RowTime?[rows.Count];
        }

        LooksHourEnding = RunsFromOneToMidnight(cells);
        if (layout.Period is not null)
        {
            CountFromMidnight(cells, order);
        }

        var (times, faults) = Resolve(rows, cells, order, TimeSpan.Zero);
        if (layout.Marks == TimeMarks.End && (faults.Count > 0 || HasRepeats(times))
            && Resolve(rows, cells, order, UsualStep(cells)) is (var byStart, []) && !HasRepeats(byStart))
        {
            return byStart;
        }

        faults.ForEach(fault => Fail(fault.Row, fault.Cause));
        return times;
    }

    /// <summary>01/02 and 02/02 are two days running if the day comes first, and a month apart if not.</summary>
    private static DateOrder? OrderOfRunningDays(TimeCell?[] cells)
    {
        var dates = cells.Where(cell => cell is { Start.OrderIsOpen: true })
            .Select(cell => cell!.Value.Start with { Clock = TimeSpan.Zero })
            .DistinctBy(date => (date.Year, date.Month, date.Day)).Take(400).ToList();
        bool Run(DateOrder order)
        {
            var days = dates.ConvertAll(date => date.Resolve(order, TimeZoneInfo.Utc, out var day, out _) is null ? day : default);
            return (days.Max() - days.Min()).TotalDays < dates.Count;
        }

        return dates.Count > 1 && Array.FindAll(Enum.GetValues<DateOrder>(), Run) is [var only] ? only : null;
    }

    private static bool RunsFromOneToMidnight(TimeCell?[] cells)
    {
        var clocks = cells.Where(cell => cell is { IsInterval: false }).Select(cell => cell!.Value.Start.Clock).ToList();
        return clocks.Contains(TimeSpan.FromDays(1))
            ? !clocks.Contains(TimeSpan.Zero)
            : clocks is [{ TotalHours: 1 }, .., { TotalHours: 0 }] && clocks.Count >= 24 && cells[0]?.Start.Offset is null;
    }

    private static bool HasRepeats(RowTime?[] times) =>
        times.Where(time => time is { IsFiller: false }).CountBy(time => time!.Value.Time).Any(time => time.Value > 1);

    private static TimeSpan UsualStep(TimeCell?[] cells) => cells.Zip(cells.Skip(1), (one, next) => next?.Start.Clock - one?.Start.Clock)
        .OfType<TimeSpan>().Where(span => span != TimeSpan.Zero)
        .CountBy(span => span.Duration()).OrderByDescending(span => span.Value).FirstOrDefault().Key;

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

    /// <summary>
    /// On the day of a clock change, periods that are numbered with no hole and no repeat count the time since midnight. Others
    /// follow the clock.
    /// </summary>
    private void CountFromMidnight(TimeCell?[] cells, DateOrder? order)
    {
        var days = Enumerable.Range(0, cells.Length).Where(at => cells[at] is { Start.Offset: null })
            .GroupBy(at => cells[at]!.Value.Start with { Clock = TimeSpan.Zero });
        foreach (var day in days.Where(day => day.Key.Resolve(order, TimeZoneInfo.Utc, out _, out _) is null))
        {
            _ = day.Key.Resolve(order, TimeZoneInfo.Utc, out var date, out _);
            var midnight = LocalDay.Start(date.DateTime, _zone);
            var length = LocalDay.Start(date.DateTime.AddDays(1), _zone) - midnight;
            var clocks = day.Select(at => cells[at]!.Value.Start.Clock).Order().ToList();
            var step = cells[day.First()]!.Value.Length;
            if (length != TimeSpan.FromDays(1) && clocks[^1] < length
                && clocks.Zip(clocks.Skip(1)).All(pair => pair.Second - pair.First == step))
            {
                foreach (var at in day)
                {
                    var cell = cells[at]!.Value;
                    cells[at] = cell with { Start = cell.Start with { Offset = date - midnight } };
                }
            }
        }
    }

    /// <param name="back">
    /// Some markets label an hour by the clock at its start plus one, so that a spring day has "02:00" and no "03:00". Such labels
    /// are resolved this much earlier.
    /// </param>
    private (RowTime?[] Times, List<(CsvRow Row, string Cause)> Faults) Resolve(
        IReadOnlyList<CsvRow> rows, TimeCell?[] cells, DateOrder? order, TimeSpan back)
    {
        var times = new RowTime?[rows.Count];
        var (earlier, later) = (new DateTimeOffset?[rows.Count], new DateTimeOffset?[rows.Count]);
        List<(CsvRow Row, string Cause)> faults = [];
        for (var at = 0; at < rows.Count; at++)
        {
            if (cells[at] is not { Start: var written })
            {
                continue;
            }

            if ((written with { Clock = written.Clock - back }).Resolve(order, _zone, out var first, out var second) is not { } fault)
            {
                (earlier[at], later[at]) = (first + back, second + back);
            }
            else if (written.Resolve(order, TimeZoneInfo.Utc, out _, out _) is null && IsEmpty?.Invoke(rows[at]) == true)
            {
                times[at] = new RowTime(default, IsInterval: false, Length: null, IsFiller: true);
            }
            else
            {
                faults.Add((rows[at], fault));
            }
        }

        var repeated = Enumerable.Range(0, rows.Count).FirstOrDefault(at => earlier[at] != later[at], -1);
        var settled = repeated < 0 ? earlier : InOrder(earlier, later, direction: 1) ?? InOrder(later, earlier, direction: -1);
        if (settled is null)
        {
            faults.Add((rows[repeated],
                $"is a repeated time in {_zone.Id}, where the clocks go back, and the rows are not in order; add offsets"));
            return (new RowTime?[rows.Count], faults);
        }

        foreach (var at in Enumerable.Range(0, rows.Count).Where(at => settled[at] is not null))
        {
            times[at] = new RowTime(settled[at]!.Value, cells[at]!.Value.IsInterval, cells[at]!.Value.Length);
        }

        return (times, faults);
    }

    private void Fail(CsvRow row, string cause) => row.Fail(layout.Column, $"{Spelling.Quote(layout.TextOf(row))} {cause}");
}
