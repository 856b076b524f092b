namespace Tdrc.Cases;

/// <summary>Picks one series out of a file that stacks several, such as one area's rows.</summary>
internal sealed record RowFilter(SheetColumn Column, string Text)
{
    /// <summary>The rows that pass every filter. Refuses them if they still hold several series.</summary>
    public static IReadOnlyList<CsvRow> Apply(SeriesSheet sheet, CsvTable table, TimeLayout layout, IReadOnlyList<RowFilter> filters)
    {
        var rows = table.Rows;
        foreach (var (column, text) in filters)
        {
            var all = rows;
            rows = [.. all.Where(row => row.CellAt(column.Position).Equals(text, StringComparison.OrdinalIgnoreCase))];
            if (rows.Count == 0)
            {
                throw new InputException(
                    "--where", "",
                    $"no row has {Spelling.Quote(text)} in {Spelling.Quote(column.Label)}, which holds "
                    + $"{Spelling.List(Texts(all, column))}");
            }
        }

        var byTexts = sheet.Columns.Where(column => !table.Has(column.Label) && sheet.KindOf(column) == CellKind.Text)
            .Select(column => (Column: column, Texts: Texts(rows, column))).Where(one => one.Texts.Count > 1).ToList();
        var timeCount = byTexts.Count == 0 ? rows.Count : rows.Select(layout.TextOf).Distinct().Count();
        if (rows.Count >= 1.5 * timeCount && rows.Count > 0)
        {
            var (column, texts) = byTexts.MinBy(one => Math.Abs(one.Texts.Count - ((double)rows.Count / timeCount)));
            throw new InputException(
                sheet.Path, $"column {column.Label}", $"the file has rows for each of {Spelling.List(texts)}; choose one with "
                + $"`tdrc import series` and --where {Spelling.ShellWord($"{column.Label}={texts[0]}")}");
        }

        return rows;
    }

    private static List<string> Texts(IEnumerable<CsvRow> rows, SheetColumn column) =>
        [.. rows.Select(row => row.CellAt(column.Position).ToString()).Distinct()];
}
