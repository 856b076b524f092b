namespace Tdrc.Cases;

/// <summary>A column of values, and the unit that they are in.</summary>
internal sealed record ValueColumn(SheetColumn Column, ColumnUnit Unit)
{
    public string Label => Column.Label;
}

/// <summary>The chosen columns of a sheet, with its rows placed in time.</summary>
internal sealed class SeriesTable
{
    private readonly IReadOnlyList<ValueColumn> _values;
    private readonly IReadOnlyList<CsvRow> _rows;
    private readonly TimelineReader _reader;

    /// <param name="filters">Only the rows are read that have these texts in these columns.</param>
    public SeriesTable(
        SeriesSheet sheet, TimeLayout layout, IReadOnlyList<ValueColumn> values, IReadOnlyList<RowFilter> filters, InputReport report)
    {
        _values = values;
        Table = sheet.Table([.. new SheetTimes(sheet).ColumnsOf(layout), .. values.Select(value => value.Column)], report);
        _rows = RowFilter.Apply(sheet, Table, layout, filters);
        _reader = new TimelineReader(Table, layout, isRecord: true)
        {
            IsEmpty = row => values.All(value => CsvNumbers.IsMissing(row.Cell(value.Label))),
        };
        Timeline = _reader.Read(_rows, TimeSpan.FromHours(1));
        foreach (var value in values.Where(value => value.Unit != ColumnUnit.Mw))
        {
            report.Note(sheet.Path, $"column {value.Label}", $"is in {value.Unit.Symbol}, so it is {value.Unit.Conversion} to give MW");
        }
    }

    public CsvTable Table { get; }

    /// <summary>Null if a problem was reported.</summary>
    public Timeline? Timeline { get; }

    public bool LooksHourEnding => Timeline is not null && _reader.LooksHourEnding;

    /// <summary>MW by column, then slot; NaN in a gap.</summary>
    /// <param name="check">Gets a row, a column's number and its MW; reports or mends that value.</param>
    public double[][] ReadMw(Func<CsvRow, int, double, double> check) => SeriesFile.Values(
        Table, _rows, Timeline, _values.Count, (row, column, slot) => check(row, column, Mw(row, _values[column], slot)));

    /// <summary>For a gap that is just what a clock change leaves in local times; else empty.</summary>
    public string LocalHint(int firstMissingSlot)
    {
        var slots = Timeline!.Slots;
        var after = firstMissingSlot + (int)(TimeSpan.FromHours(1) / Timeline.Step);
        var isSpringNight = Timeline.TimeOf(firstMissingSlot) is { Hour: <= 3, Month: 3 or 4 or 9 or 10 };
        var isOneHour = after < slots.Length && Array.TrueForAll(slots[firstMissingSlot..after], slot => slot is null);
        return isSpringNight && isOneHour && slots[after] is { } row ? _reader.LocalHint(row) : "";
    }

    private double Mw(CsvRow row, ValueColumn column, int slot)
    {
        var value = row.OptionalNumber(column.Label) ?? double.NaN;
        if (column.Unit == ColumnUnit.Mw)
        {
            return value;
        }

        var hours = column.Unit.IsEnergy ? Timeline?.RowHours(slot) ?? 1 : 1;
        return Math.Round(value * column.Unit.MwFactor / hours, 12);
    }
}
