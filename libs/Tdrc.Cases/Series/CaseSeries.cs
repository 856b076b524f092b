namespace Tdrc.Cases;

/// <summary>
/// A series file of a case. What has only one sensible reading is read, with a note. Anything else is refused, with the command
/// that would mend it.
/// </summary>
internal sealed class CaseSeries
{
    private readonly SeriesSheet _sheet;
    private readonly InputReport _report;
    private readonly SheetTimes _times;
    private readonly TimeLayout _layout;
    private readonly ILookup<string, SheetColumn> _byName;
    private readonly ILookup<string, SheetColumn> _byBareName;

    public CaseSeries(string path, IReadOnlyList<string> wanted, FileConventions conventions, InputReport report)
    {
        _report = report;
        _sheet = SeriesSheet.Read(path, wanted, conventions, report);
        _times = new SheetTimes(_sheet);
        _layout = _times.Find();
        Others = [.. _sheet.Columns.Except(_times.ColumnsOf(_layout))];
        _byName = Others.ToLookup(column => column.Key);
        _byBareName = Others.ToLookup(column => Spelling.Key(ColumnUnit.Without(column.Name)));
    }

    /// <summary>The columns that do not hold the times.</summary>
    public IReadOnlyList<SheetColumn> Others { get; }

    /// <summary>The column of this name, in MW; or else the one that has the name with another unit, or with none.</summary>
    public ValueColumn? Named(string name)
    {
        var exact = _byName[Spelling.Key(name)].ToList();
        if (exact.Count > 1)
        {
            var cause = $"is named twice, in cells {exact[0].Position + 1} and {exact[1].Position + 1}";
            _report.Fail(_sheet.Path, $"{_sheet.HeaderPlace}, column {name}", cause);
        }

        var bare = Spelling.Key(name == SeriesFile.LoadColumn ? ColumnUnit.Without(name) : name);
        return exact.Count > 0 ? new ValueColumn(exact[0], ColumnUnit.Mw) : _byBareName[bare].ToList() is [var only] ? Stated(only) : null;
    }

    /// <summary>A column for each name. If one name is wanted and the file has one column of values, that is it.</summary>
    /// <returns>Null if a problem was reported.</returns>
    public ValueColumn[]? Require(IReadOnlyList<string> names)
    {
        ValueColumn?[] found = [.. names.Select(Named)];
        if (Array.TrueForAll(found, column => column is not null))
        {
            return [.. found.OfType<ValueColumn>()];
        }

        var free = _times.ValueColumns(_layout).Except(found.Select(column => column?.Column)).OfType<SheetColumn>().ToList();
        if (names is [var name] && free is [var only] && !ColumnUnit.NamesAnotherQuantity(only.Name))
        {
            _report.Note(_sheet.Path, $"column {only.Label}", $"is the only column of values, so it is read as {Spelling.Quote(name)}");
            return [Stated(only)];
        }

        var missing = names.Where((_, at) => found[at] is null).ToList();
        var command = names.Count > 3 ? Command([("NAME", "ID")]) + ", with a --column and an --as for each farm"
            : Command(names.Zip(found, (one, column) => (column?.Label ?? Guess(one, free) ?? "NAME", one)));
        _report.Fail(_sheet.Path, _sheet.HeaderPlace, $"the header has no column {Spelling.List(missing)}; "
            + $"its columns are {SeriesSheet.List(_sheet.Columns)}. Choose with {command}");
        return null;
    }

    public SeriesTable Open(IReadOnlyList<ValueColumn> values, IReadOnlyList<string> names)
    {
        var table = new SeriesTable(_sheet, _layout, values, [], _report);
        if (_layout != new TimeLayout(_layout.Column) || Spelling.Key(_layout.Column) != Timeline.Column)
        {
            _report.Note(_sheet.Path, _sheet.HeaderPlace, $"times are read from {_layout.Describe(_sheet.Conventions)}");
        }

        if (Others.Except(values.Select(value => value.Column)).Where(column => column.Name.Length > 0).ToList() is [_, ..] unused)
        {
            _report.Note(_sheet.Path, _sheet.HeaderPlace, $"columns not used: {SeriesSheet.List(unused)}");
        }

        if (table.LooksHourEnding)
        {
            var command = Command(values.Select(value => value.Label).Zip(names), " --time-marks end");
            _report.Note(_sheet.Path, $"column {_layout.Column}", "the times run from 01:00 to 24:00, which looks like hour-ending, "
                + $"but each is read as the start of its step. If they mark ends, run {command}");
        }

        return table;
    }

    private static ValueColumn Stated(SheetColumn column) => new(column, ColumnUnit.In(column.Name) ?? ColumnUnit.Mw);

    private static string? Guess(string name, List<SheetColumn> free) =>
        Spelling.Nearest(name, free.Select(column => column.Label), maxEdits: 2);

    private string Command(IEnumerable<(string Column, string As)> columns, string flags = "") =>
        SeriesImport.Command(_sheet.Path, columns, flags);
}
