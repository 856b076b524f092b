namespace Tdrc.Cases;

/// <summary>Finds where the rows of a series start by what they hold, for a file whose column names are not known.</summary>
/// <param name="Position">Of the first row of data, as is <paramref name="Line"/>.</param>
/// <param name="Names">Empty strings where the file has no header.</param>
internal sealed record SeriesHeader(int Position, int Line, char Delimiter, IReadOnlyList<string> Names, int HeaderLine)
{
    private const int MaxLines = 110;
    private const int MaxLinesInRow = 30;
    private const int MaxCellsLookedAt = 40;

    /// <summary>The rows under a header that was found by its names.</summary>
    public static SeriesHeader Below(CsvHeader header, string text)
    {
        var end = text.IndexOf('\n', header.Position);
        return new SeriesHeader(end < 0 ? text.Length : end + 1, header.Line + 1, header.Delimiter, header.Names, header.Line);
    }

    /// <returns>Null if no row holds a time.</returns>
    public static SeriesHeader? Find(string text) => ",;\t|".Select(delimiter => Find(text, delimiter)).OfType<SeriesHeader>()
        .OrderBy(header => header.Line).ThenByDescending(header => header.Names.Count).FirstOrDefault();

    private static SeriesHeader? Find(string text, char delimiter)
    {
        var lines = FirstLines(text, delimiter);
        foreach (var (at, line) in lines.Index())
        {
            var above = at > 0 && lines[at - 1].Cells.Length > 1 ? lines[at - 1] : null;
            var below = at + 1 < lines.Count ? lines[at + 1] : null;
            if ((above is not null && TimeNames.HasDateParts(above.Cells)) || IsData(line, below))
            {
                var names = above?.Cells ?? Array.ConvertAll(line.Cells, _ => "");
                if (at > 1 && above is not null && IsUnits(above) && lines[at - 2].Cells.Length == names.Length)
                {
                    above = lines[at - 2];
                    names = [.. above.Cells.Zip(names, (name, unit) =>
                        unit.Length == 0 ? name : $"{name} ({unit.Trim('[', ']', '(', ')')})")];
                }

                return new SeriesHeader(line.Position, line.Number, delimiter, names, (above ?? line).Number);
            }
        }

        return null;
    }

    /// <summary>A title can hold a date too, but then has no number beside it, and is not followed by another.</summary>
    private static bool IsData(TextLine line, TextLine? below) =>
        HasTime(line) && (HasNumber(line) || (StartsWithTime(line) && StartsWithTime(below ?? line)));

    private static bool HasTime(TextLine line) =>
        line.Cells is [not ['#', ..], _, ..]
            && line.Cells.Take(MaxCellsLookedAt).Any(cell => CellKinds.Of(cell) is CellKind.Time or CellKind.Date);

    private static bool StartsWithTime(TextLine line) => CellKinds.Of(line.Cells[0]) is CellKind.Time or CellKind.Date;

    private static bool HasNumber(TextLine line) => line.Cells.Take(MaxCellsLookedAt).Any(cell => CellKinds.Of(cell) == CellKind.Number);

    private static bool IsUnits(TextLine line) => line.Cells.Any(cell => cell.Length > 0)
        && line.Cells.Skip(1).All(cell => cell.Length == 0 || ColumnUnit.Without(cell).Length == 0)
        && line.Cells[0] is "" or "UTC" or ['[' or '(', ..];

    private static List<TextLine> FirstLines(string text, char delimiter)
    {
        List<TextLine> lines = [];
        for (int at = 0, number = 1; at < text.Length && number <= MaxLines;)
        {
            var (cells, end) = RowAt(text, at, delimiter);
            if (cells.Length > 0)
            {
                lines.Add(new TextLine(at, number, cells));
            }

            number += 1 + text.AsSpan(at..end).Count('\n');
            at = end + 1;
        }

        return lines;
    }

    /// <summary>A name in quotes can run over several lines. A line whose quote is never closed has no cells.</summary>
    private static (string[] Cells, int End) RowAt(string text, int start, char delimiter)
    {
        int LineEnd(int from) => text.IndexOf('\n', from) is >= 0 and var lineFeed ? lineFeed : text.Length;

        var end = LineEnd(start);
        for (var count = 0; count < MaxLinesInRow; count++)
        {
            var cells = new CsvCells(text, delimiter);
            if (cells.Split(start, end, line: 1) is null)
            {
                return (cells.RowCount == 0 ? [] : Array.ConvertAll(cells.Names(0), name => name.Replace('\n', ' ')), end);
            }

            if (end == text.Length || text.AsSpan(start..end).Count('"') % 2 == 0)
            {
                break;
            }

            end = LineEnd(end + 1);
        }

        return ([], LineEnd(start));
    }

    private sealed record TextLine(int Position, int Number, string[] Cells);
}
