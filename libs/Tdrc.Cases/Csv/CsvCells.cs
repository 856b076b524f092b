namespace Tdrc.Cases;

/// <summary>
/// CSV text split by RFC 4180. Cells are ranges of the text, so that a year of five-minute rows makes no strings.
/// Blank rows and comment rows are dropped.
/// </summary>
internal sealed class CsvCells(string text, char delimiter)
{
    // A cell ends one character before the next entry starts; each row has one more entry than cells.
    private readonly List<int> _starts = [];
    private readonly List<(int FirstCell, int Count, int Line)> _rows = [];

    public char Delimiter => delimiter;

    public int RowCount => _rows.Count;

    public int LineOf(int row) => _rows[row].Line;

    public int WidthOf(int row) => _rows[row].Count;

    /// <summary>Trimmed and without its quotes; empty past the row's end.</summary>
    public ReadOnlySpan<char> Cell(int row, int column)
    {
        var (first, count, _) = _rows[row];
        if (column >= count)
        {
            return [];
        }

        var cell = text.AsSpan(_starts[first + column]..(_starts[first + column + 1] - 1)).Trim();
        if (cell is ['"', .. var inner, '"'])
        {
            return (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner).Trim();
        }

        // ="007" is how spreadsheets are told to keep leading zeros.
        return cell is ['=', '"', .. var kept, '"'] ? kept : cell;
    }

    /// <summary>A row's cells as the names of columns.</summary>
    public string[] Names(int row) => [.. Enumerable.Range(0, WidthOf(row)).Select(column => CsvOutput.Unguard(Cell(row, column)))];

    /// <summary>Stands in for a header that is read elsewhere, or is not there.</summary>
    public void AddEmptyRow(int line) => _rows.Add((_starts.Count, 0, line));

    /// <summary>Adds the rows that start between two positions of the text.</summary>
    /// <param name="line">The line number at <paramref name="from"/>.</param>
    /// <returns>The first fault, after which nothing more is read.</returns>
    public (int Line, string Cause)? Split(int from, int to, int line)
    {
        for (var at = from; at < to; line++)
        {
            var (first, firstLine) = (_starts.Count, line);
            do
            {
                _starts.Add(at);
                at = EndOfCell(at, to, ref line) + 1;
                if (at == 0)
                {
                    return (line, "a quote opens here and is not closed at the end of a cell");
                }

                if (_starts.Count - first > InputLimits.Columns)
                {
                    return (line, $"more columns than the limit of {InputLimits.Columns}");
                }
            }
            while (at <= to && text[at - 1] != '\n');

            _starts.Add(at);
            _rows.Add((first, _starts.Count - first - 1, firstLine));
            if (IsBlank(RowCount - 1))
            {
                _rows.RemoveAt(RowCount - 1);
                _starts.RemoveRange(first, _starts.Count - first);
            }

            if (RowCount > InputLimits.Rows || _starts.Count - RowCount > InputLimits.Cells)
            {
                return (line, $"more than the limit of {InputLimits.Rows} rows or {InputLimits.Cells} cells");
            }
        }

        return null;
    }

    public bool IsEmptyFrom(int row, int column)
    {
        while (column < WidthOf(row) && Cell(row, column).IsEmpty)
        {
            column++;
        }

        return column >= WidthOf(row);
    }

    private bool IsBlank(int row) => Cell(row, 0) is [] or ['#', ..] && IsEmptyFrom(row, 1);

    /// <returns>The position of the delimiter or line end after the cell, or -1 for a broken quote.</returns>
    private int EndOfCell(int start, int to, ref int line)
    {
        var at = start;
        while (at < to && text[at] == ' ')
        {
            at++;
        }

        if (at == to || text[at] != '"')
        {
            return Next(at, to);
        }

        while (at < to && text[at] == '"')
        {
            at = text.IndexOf('"', at + 1, to - at - 1) + 1;
            if (at == 0)
            {
                return -1;
            }
        }

        var end = Next(at, to);
        if (!text.AsSpan(at..end).IsWhiteSpace())
        {
            return -1;
        }

        line += text.AsSpan(start..at).Count('\n');
        return end;
    }

    private int Next(int at, int to) => text.AsSpan(at..to).IndexOfAny(delimiter, '\n') is >= 0 and var offset ? at + offset : to;
}
