namespace Tdrc.Cases;

/// <summary>Puts each row's time together from the cells that hold it, as it is written.</summary>
internal sealed class TimeCells(CsvTable table, TimeLayout layout)
{
    /// <summary>A day of 25 hours in steps of one minute.</summary>
    private const int MaxPeriods = 1500;

    private static readonly int[] PeriodMinutes = [60, 30, 15, 10, 5, 1];

    private bool _sawDayCount;

    /// <returns>Null where a problem was reported.</returns>
    public TimeCell?[] Read(IReadOnlyList<CsvRow> rows)
    {
        TimeCell?[] cells = [.. rows.Select(row => DateOf(row) is { } date ? WithClock(row, date) : null)];
        if (layout.Period is not { } column)
        {
            return cells;
        }

        int?[] numbers = [.. rows.Select(row => Whole(row, column, 1, MaxPeriods))];
        var highest = numbers.Max() ?? 1;
        var step = TimeSpan.FromMinutes(Array.Find(PeriodMinutes, minutes => highest * minutes <= MaxPeriods));
        table.Report.Note(
            table.Path, $"column {column}", $"numbers the steps of a day, of {step.TotalMinutes.Text()} minutes: 1 starts at 00:00");
        return [.. cells.Zip(numbers, (cell, number) => cell is { Start: var date } && number is { } n
            ? new TimeCell(date with { Clock = step * (n - 1) }, IsInterval: true, step)
            : (TimeCell?)null)];
    }

    private TimeCell? DateOf(CsvRow row)
    {
        if (layout is { Month: { } monthColumn, Day: { } dayColumn })
        {
            return (Whole(row, layout.Column, 1900, 2200), Whole(row, monthColumn, 1, 12), Whole(row, dayColumn, 1, 31))
                is ({ } year, { } month, { } day)
                ? new TimeCell(new WrittenTime(year, month, day, OrderIsOpen: false, TimeSpan.Zero, Offset: null))
                : null;
        }

        if (!row.Require(layout.Column))
        {
            return null;
        }

        var cell = row.Cell(layout.Column);
        if (TimeCell.Parse(cell) is { } time)
        {
            return time;
        }

        if ((table.Numbers.Parse(cell, out var days) is null ? WrittenTime.FromDayCount(days) : null) is not { } counted)
        {
            row.Fail(layout.Column, $"{Spelling.Quote(cell)} is not a date and time; {WrittenTime.Example}");
            return null;
        }

        if (!_sawDayCount)
        {
            _sawDayCount = true;
            table.Report.Note(
                table.Path, $"line {row.Line}, column {layout.Column}", "numbers are read as a spreadsheet's days since 1900");
        }

        return new TimeCell(counted);
    }

    private TimeCell? WithClock(CsvRow row, TimeCell date)
    {
        if (layout.Hour is { } hourColumn)
        {
            return (Whole(row, hourColumn, 0, 24), layout.Minute is null ? 0 : Whole(row, layout.Minute, 0, 59)) is ({ } hour, { } minute)
                ? new TimeCell(date.Start with { Clock = new TimeSpan(hour, minute, 0) })
                : null;
        }

        if (layout.Clock is not { } column)
        {
            return date;
        }

        if (TimeCell.ParseClock(row.Cell(column)) is not { } clock)
        {
            row.Fail(column, $"{Spelling.Quote(row.Cell(column))} is not a time of day; write it as 14:00");
            return null;
        }

        return clock with { Start = date.Start with { Clock = clock.Start.Clock, Offset = clock.Start.Offset ?? date.Start.Offset } };
    }

    private int? Whole(CsvRow row, string column, int min, int max)
    {
        var before = table.Report.ProblemCount;
        var number = row.WholeNumber(column, min, max);
        return table.Report.ProblemCount == before ? number : null;
    }
}
