using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>A column of a <see cref="SeriesSheet"/>.</summary>
/// <param name="Name">As the header has it; empty if there is none.</param>
/// <param name="Label">For messages and flags: the name, or its number from 1 if it has no name of its own.</param>
internal sealed record SheetColumn(int Position, string Name, string Label)
{
    public string Key { get; } = Spelling.Key(Name);
}

/// <summary>A file of series in any layout, split into cells, before it is settled which columns are wanted.</summary>
internal sealed partial class SeriesSheet
{
    private const int MaxNameLength = 4 * InputLimits.IdLength;
    private const int MaxTitleLength = 10_000;

    private readonly CsvCells _cells;
    private readonly CellKind?[] _kinds;
    private readonly string _title;

    private SeriesSheet(string path, string text, SeriesHeader header, FileConventions conventions)
    {
        Path = path;
        Conventions = conventions;
        HeaderPlace = $"line {header.HeaderLine}";
        _title = text[..Math.Min(header.Position, MaxTitleLength)];
        _cells = new CsvCells(text, header.Delimiter);
        _cells.AddEmptyRow(header.HeaderLine);
        if (_cells.Split(header.Position, text.Length, header.Line) is var (line, cause))
        {
            throw new InputException(path, $"line {line}", cause);
        }

        if ((long)RowCount * header.Names.Count > InputLimits.Cells)
        {
            throw new InputException(path, "", $"its rows and columns span more than the limit of {InputLimits.Cells} cells");
        }

        var labels = new HashSet<string>();
        Columns = [.. header.Names.Select((whole, position) =>
        {
            var name = whole[..Math.Min(whole.Length, MaxNameLength)];
            var label = name.Length == 0 ? $"{position + 1}" : Spelling.OnOneLine(name);
            while (!labels.Add(label))
            {
                label = $"{label} #{position + 1}";
            }

            return new SheetColumn(position, name, label);
        })];
        _kinds = new CellKind?[Columns.Count];
    }

    public string Path { get; }

    public FileConventions Conventions { get; }

    public string HeaderPlace { get; }

    public IReadOnlyList<SheetColumn> Columns { get; }

    public int RowCount => _cells.RowCount - 1;

    /// <summary>The offset in hours that the title of a WIND Toolkit file gives its times.</summary>
    public double? TitleOffsetHours => DataTimezone().Match(_title) is { Success: true } match
        && Figure.TryParse(match.Groups[1].ValueSpan, out var hours) ? hours : null;

    /// <param name="wanted">The names of the values, which show where the header is if the file uses them beside <c>time</c>.</param>
    public static SeriesSheet Read(string path, IReadOnlyList<string> wanted, FileConventions conventions, InputReport report) =>
        Of(path, CsvTable.ReadText(path, conventions, report, out _), wanted, conventions);

    /// <inheritdoc cref="Read"/>
    public static SeriesSheet Of(string path, string text, IReadOnlyList<string> wanted, FileConventions conventions)
    {
        var keys = wanted.Select(Spelling.Key).Append(Timeline.Column).ToHashSet();
        var named = CsvHeader.Find(text, keys)
            ?? throw new InputException(path, "", string.IsNullOrWhiteSpace(text)
                ? "the file is empty; it needs a column of times and a column of values"
                : $"no line can be split into cells: a quote is not closed, or there are more than {InputLimits.Columns} columns");
        var found = named.Names.Where(name => name.Length <= MaxNameLength).Select(Spelling.Key).Where(keys.Contains).ToHashSet();
        var header = found.Contains(Timeline.Column) && found.Count > 1 ? null : SeriesHeader.Find(text);
        return new SeriesSheet(path, text, header ?? SeriesHeader.Below(named, text), conventions);
    }

    public static string List(IEnumerable<SheetColumn> columns) => Spelling.List([.. columns.Select(column => column.Label)]);

    public CellKind KindOf(SheetColumn column) => _kinds[column.Position] ??= CellKinds.Of(_cells, column.Position);

    /// <summary>A column's cells that hold something, in order.</summary>
    public IEnumerable<string> CellsOf(SheetColumn column) =>
        Enumerable.Range(1, RowCount).Select(row => _cells.Cell(row, column.Position).ToString())
            .Where(cell => !CsvNumbers.IsMissing(cell));

    /// <summary>The zone or unit that the title gives a column, as renewables.ninja's does: "time in UTC, electricity in kW".</summary>
    public string? TitleSays(SheetColumn column) =>
        TitleStatement().Matches(_title).FirstOrDefault(match => match.Groups[1].Value == column.Name)?.Groups[2].Value;

    /// <summary>The column that a user means: by its name, its number, or whole words that only its name has.</summary>
    /// <param name="flag">The flag to blame.</param>
    public SheetColumn Choose(string typed, string flag)
    {
        var key = Spelling.Key(typed);
        Func<SheetColumn, bool>[] tests =
        [
            column => column.Label == typed,
            column => Spelling.Key(column.Label) == key,
            column => $"{column.Position + 1}" == typed,
            column => Spelling.Key(ColumnUnit.Without(column.Name)) == key,
            column => $"_{column.Key}_".Contains($"_{key}_", StringComparison.Ordinal),
        ];
        var matches = tests.Select(test => Columns.Where(test).ToList()).FirstOrDefault(found => found.Count > 0) ?? [];
        return matches is [var only] ? only : throw new InputException(flag, "", matches.Count > 1
            ? $"{Spelling.Quote(typed)} could be any of {List(matches)}"
            : $"{Path} has no column {Spelling.Quote(typed)}; its columns are {List(Columns)}"
                + Spelling.Suggest(typed, Columns.Select(column => column.Label)));
    }

    /// <summary>The rows, with these columns under their labels.</summary>
    public CsvTable Table(IEnumerable<SheetColumn> columns, InputReport report) => CsvTable.Of(
        Path,
        _cells,
        [.. Columns.Select(column => column.Name)],
        columns.Distinct().ToDictionary(column => column.Label, column => column.Position),
        report,
        Conventions);

    [GeneratedRegex(@"Data Timezone""?[,;\t]""?([-+0-9.]{1,6})")]
    private static partial Regex DataTimezone();

    [GeneratedRegex(@"(?<=Units: |, )(\w{1,64}) in ([\w/+-]{1,64})")]
    private static partial Regex TitleStatement();
}
