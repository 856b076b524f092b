namespace Tdrc.Cases;

/// <summary>
/// A CSV file as any spreadsheet saves it. A file that cannot be split throws; faults in columns and cells gather in
/// <see cref="Report"/>, so a reader goes through every row and then calls <see cref="InputReport.ThrowIfAny"/>.
/// </summary>
public sealed class CsvTable
{
    private readonly CsvCells _cells;
    private readonly Dictionary<string, int> _columns;

    private CsvTable(
        string path, CsvCells cells, IReadOnlyList<string> names, Dictionary<string, int> columns, InputReport report,
        FileConventions conventions)
    {
        Path = path;
        Report = report;
        Conventions = conventions;
        _cells = cells;
        _columns = columns;
        Rows = [.. Enumerable.Range(1, cells.RowCount - 1).Select(row => new CsvRow(this, row))];
        Publisher = Publisher.Of(names, cells.Delimiter);
        Numbers = new CsvNumbers(cells, [.. columns.Values], conventions, Publisher);
        CheckWidths(names.Count);
    }

    public string Path { get; }

    public InputReport Report { get; }

    /// <summary>The rows under the header, without blank ones.</summary>
    public IReadOnlyList<CsvRow> Rows { get; }

    internal FileConventions Conventions { get; }

    internal CsvNumbers Numbers { get; }

    internal Publisher Publisher { get; }

    internal bool CodePageIsGuessed { get; private init; }

    /// <summary>Columns are found by name, in any order and case. Those that are not named here are ignored.</summary>
    public static CsvTable Read(
        string path,
        IReadOnlyList<string> required,
        IReadOnlyList<string>? optional = null,
        InputReport? report = null,
        FileConventions? conventions = null)
    {
        (optional, report, conventions) = (optional ?? [], report ?? new InputReport(), conventions ?? new FileConventions());
        var text = ReadText(path, conventions, report, out var guessed);
        var keys = (required.Count > 0 ? required : optional).Select(Spelling.Key).ToHashSet();
        var header = CsvHeader.Find(text, keys);
        if (header is null || !header.Names.Any(name => keys.Contains(Spelling.Key(name))))
        {
            var names = string.Join(", ", required.Take(8));
            throw string.IsNullOrWhiteSpace(text)
                ? new InputException(path, "", $"the file is empty; it needs a header with the columns {names}")
                : new InputException(path, "line 1", $"no header with the columns {names}; " + (header is null
                    ? $"a quote is not closed, or there are more than {InputLimits.Columns} columns"
                    : $"found {header.Listed}"));
        }

        var cells = new CsvCells(text, header.Delimiter);
        if (cells.Split(header.Position, text.Length, header.Line) is var (line, cause))
        {
            throw new InputException(path, $"line {line}", cause);
        }

        return new CsvTable(path, cells, header.Names, header.Match(path, required, optional, report), report, conventions)
        {
            CodePageIsGuessed = guessed,
        };
    }

    public bool Has(string column) => _columns.ContainsKey(column);

    /// <summary>
    /// A column of times in UTC; null where a cell is at fault. The column as a whole settles whether the day or the month
    /// comes first, and the order of the rows settles the hour that repeats when clocks go back.
    /// </summary>
    public IReadOnlyList<DateTimeOffset?> Times(string column) =>
        [.. new TimeColumn(this, new TimeLayout(column)).Read(Rows).Select(time => time?.Time)];

    /// <param name="cells">Row 0 is the header, or stands in for it.</param>
    /// <param name="columns">The positions of those that will be read.</param>
    internal static CsvTable Of(
        string path, CsvCells cells, IReadOnlyList<string> names, Dictionary<string, int> columns, InputReport report,
        FileConventions conventions) =>
        new(path, cells, names, columns, report, conventions);

    internal static string ReadText(string path, FileConventions conventions, InputReport report, out bool guessed) =>
        Decode(path, TextFile.ReadBytes(path, InputLimits.TableBytes), conventions, report, out guessed);

    internal static string Decode(string path, ReadOnlyMemory<byte> bytes, FileConventions conventions, InputReport report,
        out bool guessed)
    {
        var text = TextFile.Decode(path, bytes, conventions.Encoding, out guessed);
        if (guessed)
        {
            report.Note(path, "", "is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8 or "
                + conventions.HowToSet("encoding", "--encoding"));
        }

        return text;
    }

    internal ReadOnlySpan<char> Cell(int row, string column) => _columns.TryGetValue(column, out var at) ? _cells.Cell(row, at) : [];

    internal ReadOnlySpan<char> CellAt(int row, int position) => _cells.Cell(row, position);

    internal int LineOf(int row) => _cells.LineOf(row);

    private void CheckWidths(int width)
    {
        var used = _columns.Values.Max() + 1;
        var shortRows = new List<int>();
        for (var row = 1; row < _cells.RowCount; row++)
        {
            if (!_cells.IsEmptyFrom(row, width))
            {
                var hint = _cells.Delimiter == ',' ? "; a comma in a number or a name needs quotes around the cell" : "";
                Report.Fail(Path, $"line {LineOf(row)}", $"has {_cells.WidthOf(row)} cells but the header has {width}{hint}");
            }
            else if (_cells.WidthOf(row) < used)
            {
                shortRows.Add(row);
            }
        }

        if (shortRows.Count > 0)
        {
            Report.Note(Path, $"line {LineOf(shortRows[0])}", $"{shortRows.Count} row(s) end early; their last cells count as empty");
        }
    }
}
