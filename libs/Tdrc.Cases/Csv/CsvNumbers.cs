using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>Reads numbers with a decimal point or comma. Where a cell could mean either (1,234), the table's other cells decide.</summary>
internal sealed partial class CsvNumbers(CsvCells cells, int[] columns, FileConventions conventions, Publisher publisher)
{
    private const int MaxLength = 64;

    private static readonly string[] MissingMarks = ["NA", "N/A", "n/e", "#N/A", "NaN", "null", "None", "-"];

    private (bool Point, bool Comma)? _marksSeen;

    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (!char.IsAsciiDigit(cell[^1]) && MissingMarks.Contains(cell.ToString(), StringComparer.OrdinalIgnoreCase));

    public static bool LooksLikeNumber(ReadOnlySpan<char> cell) => cell.ContainsAnyInRange('0', '9') && MarkOf(cell) is not null;

    /// <returns>Why the cell is no number, or null.</returns>
    public string? Parse(ReadOnlySpan<char> cell, out double value)
    {
        var eitherWay = IsEitherWay(cell);
        if (!eitherWay && Figure.TryParse(cell, out value))
        {
            return null;
        }

        value = double.NaN;
        var mark = eitherWay ? TableMark(cell[^4]) : MarkOf(cell);
        if (mark is null)
        {
            return eitherWay
                ? "is ambiguous: its separator could mark decimals or thousands; "
                    + $"{conventions.HowToSet("decimal_mark", "--decimal-mark")}, as point or comma"
                : "is not a number";
        }

        Span<char> plain = stackalloc char[MaxLength];
        var length = 0;
        foreach (var letter in cell)
        {
            if (letter == mark || letter is '\u2212' or '-' or '+' or 'e' or 'E' || char.IsAsciiDigit(letter))
            {
                plain[length++] = letter == mark ? '.' : letter == '\u2212' ? '-' : letter;
            }
        }

        return Figure.TryParse(plain[..length], out value) ? null : "is not a number";
    }

    private static bool IsEitherWay(ReadOnlySpan<char> cell) => cell is [.., '.' or ',', _, _, _] && EitherWay().IsMatch(cell);

    private static char? MarkOf(ReadOnlySpan<char> cell) =>
        cell.Length > MaxLength ? null : WithPoint().IsMatch(cell) ? '.' : WithComma().IsMatch(cell) ? ',' : null;

    private static char? Letter(DecimalMark? mark) => mark is null ? null : mark == DecimalMark.Point ? '.' : ',';

    /// <summary>With nothing else to go by, only a point is taken as decimal, and not among semicolons.</summary>
    private char? TableMark(char separator) => Letter(conventions.DecimalMark) ?? (_marksSeen ??= MarksSeen()) switch
    {
        (Point: true, Comma: false) => '.',
        (Point: false, Comma: true) => ',',
        (Point: false, Comma: false) when separator == '.' && cells.Delimiter != ';' => '.',
        (Point: false, Comma: false) => Letter(publisher.DecimalMark),
        _ => null,
    };

    private (bool Point, bool Comma) MarksSeen()
    {
        var (point, comma) = (false, false);
        for (var row = 1; row < cells.RowCount; row++)
        {
            foreach (var column in columns)
            {
                var cell = cells.Cell(row, column);
                if ((point ? cell.Contains(',') : cell.ContainsAny('.', ',')) && !IsEitherWay(cell))
                {
                    var mark = MarkOf(cell);
                    (point, comma) = (point || mark == '.', comma || mark == ',');
                }
            }
        }

        return (point, comma);
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex EitherWay();

    [GeneratedRegex(
        @"^[-+\u2212]?([0-9]*|[1-9][0-9]{0,2}((,[0-9]{3})+|(['\u2019 \u00A0\u202F\u2009][0-9]{3})+))(\.[0-9]*)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(
        @"^[-+\u2212]?([0-9]*|[1-9][0-9]{0,2}((\.[0-9]{3})+|(['\u2019 \u00A0\u202F\u2009][0-9]{3})+))(,[0-9]*)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex WithComma();
}
