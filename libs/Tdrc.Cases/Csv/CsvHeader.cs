namespace Tdrc.Cases;

/// <summary>A table's header: where it is, what separates its cells, and what they say.</summary>
internal sealed record CsvHeader(int Position, int Line, char Delimiter, IReadOnlyList<string> Names)
{
    private const int MaxTitleLines = 100;

    public string Listed => Spelling.List(Names);

    /// <summary>The line and delimiter that show most of the wanted names; a title above it shows none.</summary>
    public static CsvHeader? Find(string text, IReadOnlySet<string> wantedKeys)
    {
        CsvHeader? best = null;
        var bestScore = (Matches: 0, Width: 0);
        for (int at = 0, line = 1; at < text.Length && line <= MaxTitleLines && bestScore.Matches < wantedKeys.Count; line++)
        {
            var end = text.IndexOf('\n', at) is >= 0 and var lineFeed ? lineFeed : text.Length;
            foreach (var delimiter in ",;\t|")
            {
                var cells = new CsvCells(text, delimiter);
                if (cells.Split(at, end, line) is not null || cells.RowCount == 0)
                {
                    continue;
                }

                var names = cells.Names(0);
                var keys = names.Where(name => name.Length <= 4 * InputLimits.IdLength).Select(Spelling.Key);
                var score = (Matches: keys.Distinct().Count(wantedKeys.Contains), Width: names.Length);
                if (best is null || score.Matches > bestScore.Matches
                    || (score.Matches == bestScore.Matches && best.Line == line && score.Width > bestScore.Width))
                {
                    (best, bestScore) = (new CsvHeader(at, line, delimiter, names), score);
                }
            }

            at = end + 1;
        }

        return best;
    }

    /// <summary>The position of each wanted column that is there. Reports those that are missing, repeated or mistyped.</summary>
    public Dictionary<string, int> Match(string path, IReadOnlyList<string> required, IReadOnlyList<string> optional, InputReport report)
    {
        var wantedByKey = required.Concat(optional).DistinctBy(Spelling.Key).ToDictionary(Spelling.Key);
        var columns = new Dictionary<string, int>();
        var others = new List<string>();
        foreach (var (position, name) in Names.Index().Where(column => column.Item.Length > 0))
        {
            if (!wantedByKey.TryGetValue(Spelling.Key(name), out var wanted))
            {
                others.Add(name);
            }
            else if (!columns.TryAdd(wanted, position))
            {
                report.Fail(path, $"line {Line}, column {wanted}", $"is named twice, in cells {columns[wanted] + 1} and {position + 1}");
            }
        }

        foreach (var (count, name) in required.Where(name => !columns.ContainsKey(name)).Index())
        {
            var hint = count < 20 && Spelling.Nearest(name, others, Math.Clamp(name.Length / 2, 1, 3)) is { } typed && others.Remove(typed)
                ? Spelling.UnitChange(typed, name) ?? $"; did you mean {Spelling.Quote(name)} for {Spelling.Quote(typed)}?"
                : $"; its columns are {Listed}";
            report.Fail(path, $"line {Line}", $"the header has no column {Spelling.Quote(name)}{hint}");
        }

        // Ignoring a mistyped optional column would silently put its default in place of the user's values.
        foreach (var name in optional.Where(name => name.Length >= 6 && char.IsLetter(name[0]) && !columns.ContainsKey(name)))
        {
            if (Spelling.Nearest(name, others, name.Length >= 10 ? 2 : 1) is { } typed && others.Remove(typed))
            {
                var hint = Spelling.UnitChange(typed, name) ?? $"; did you mean {Spelling.Quote(name)}?";
                report.Fail(path, $"line {Line}", $"unknown column {Spelling.Quote(typed)}{hint}");
            }
        }

        if (others.Count > 0)
        {
            report.Note(path, $"line {Line}", $"columns not used: {Spelling.List(others)}");
        }

        return columns;
    }
}
