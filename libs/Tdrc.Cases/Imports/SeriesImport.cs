namespace Tdrc.Cases;

/// <summary>What was understood of one column.</summary>
/// <param name="Source">Its name in the file.</param>
/// <param name="Filled">How many values were filled into short gaps.</param>
/// <param name="Gaps">Those that remain.</param>
public sealed record ImportedColumn(string Name, string Source, double MinMw, double MeanMw, double MaxMw, int Filled,
    IReadOnlyList<SeriesGap> Gaps);

/// <param name="Times">How the times were read, in words.</param>
public sealed record ImportedSeries(
    TimeSeries Series, string Times, IReadOnlyList<ImportedColumn> Columns, IReadOnlyList<InputProblem> Notes);

/// <summary>Reads series out of a CSV file or a workbook, as a publisher has it.</summary>
public static class SeriesImport
{
    public static ImportedSeries Read(string path, SeriesImportOptions options)
    {
        var report = new InputReport();
        var sheet = Open(path, options, report);
        var times = new SheetTimes(sheet);
        var layout = times.Find(options.TimeColumn is { } timeColumn ? sheet.Choose(timeColumn, "--time-column") : null, options.TimeMarks);
        var chosen = Choose(sheet, times, layout, options);
        var names = NamesFor(chosen, options);
        var scales = ScalesFor(chosen, options);
        ValueColumn[] values = [.. chosen.Zip(scales, (column, scale) => new ValueColumn(column, UnitOf(sheet, column, scale, report)))];
        var table = new SeriesTable(sheet, layout, values, [.. options.Where.Select(where => FilterOf(sheet, where))], report);
        var columns = table.ReadMw((_, column, mw) => scales[column] == 1 ? mw : Math.Round(mw * scales[column], 9));
        report.ThrowIfAny();

        var timeline = table.Timeline!;
        string[] sources = [.. chosen.Select(column => column.Label)];
        if (options.Sum)
        {
            sources = [string.Join(" + ", sources)];
            columns = [[.. timeline.Slots.Select((_, slot) => Math.Round(columns.Sum(column => column[slot]), 9))]];
        }

        int[] filled =
            [.. columns.Select(column => SeriesGaps.Fill(column, (int)Math.Min(options.FillGaps / timeline.Step, int.MaxValue)))];
        var series = Trimmed(path, timeline, names, sources, columns);
        ImportedColumn[] described = [.. names.Select((_, at) => Describe(series, at, sources[at], filled[at]))];
        NoteLikelyMistakes(table, layout, described, options, report);
        return new ImportedSeries(series, layout.Describe(sheet.Conventions), described, report.Notes);
    }

    /// <summary>The command that rewrites a case's file in place, for a message.</summary>
    internal static string Command(string path, IEnumerable<(string Column, string As)> columns, string flags)
    {
        var chosen = columns.Select(one => $" --column {Spelling.ShellWord(one.Column)} --as {Spelling.ShellWord(one.As)}");
        return $"`tdrc import series {Spelling.ShellWord(path)}{string.Concat(chosen)}{flags} --out {Spelling.ShellWord(path)}`";
    }

    private static SeriesSheet Open(string path, SeriesImportOptions options, InputReport report)
    {
        var conventions = options.Conventions with { IsFromFlags = true };
        var bytes = TextFile.ReadBytes(path, InputLimits.TableBytes);
        if (Workbook.IsOne(bytes.Span))
        {
            return SeriesSheet.Of(path, Workbook.ReadText(path, bytes, options.Sheet, report), options.Columns, conventions);
        }

        return options.Sheet is null
            ? SeriesSheet.Of(path, CsvTable.Decode(path, bytes, conventions, report, out _), options.Columns, conventions)
            : throw new InputException("--sheet", "", $"{path} is not a workbook");
    }

    private static List<SheetColumn> Choose(SeriesSheet sheet, SheetTimes times, TimeLayout layout, SeriesImportOptions options)
    {
        if (options.Columns.Count == 0)
        {
            var candidates = times.ValueColumns(layout);
            return candidates.Count == 1 ? candidates : throw new InputException(sheet.Path, sheet.HeaderPlace, candidates.Count == 0
                ? $"no column holds numbers; its columns are {SeriesSheet.List(sheet.Columns)}"
                : $"several columns hold values: {SeriesSheet.List(candidates)}; choose with --column NAME");
        }

        var chosen = options.Columns.Select(name => sheet.Choose(name, "--column")).ToList();
        return chosen.Intersect(times.ColumnsOf(layout)).FirstOrDefault() is { } timed
            ? throw new InputException("--column", "", $"{Spelling.Quote(timed.Label)} holds the times, and not values")
            : chosen;
    }

    private static string[] NamesFor(List<SheetColumn> chosen, SeriesImportOptions options)
    {
        // A name that still said kW would have the values divided a second time.
        static string OwnName(SheetColumn column) =>
            ColumnUnit.In(column.Name) is { } unit && unit != ColumnUnit.Mw ? $"{ColumnUnit.Without(column.Label)} (MW)".Trim()
                : column.Label;

        var count = options.Sum ? 1 : chosen.Count;
        string[] unnamed = options.Sum ? ["sum_mw"] : [.. chosen.Select(OwnName)];
        string[] names = options.Names.Count > 0 ? [.. options.Names.Select(name => name.Trim())] : unnamed;
        if (names.Length != count)
        {
            throw new InputException(
                "--as", "", $"there are {names.Length} name(s) for {count} column(s); give one for each, or --sum and one");
        }

        var keys = new HashSet<string> { Timeline.Column, "" };
        return Array.Find(names, name => name.Any(char.IsControl) || !keys.Add(Spelling.Key(name))) is { } unusable
            ? throw new InputException("--as", "", $"{Spelling.Quote(unusable)} is empty, taken or not on one line; choose another name")
            : names;
    }

    private static double[] ScalesFor(List<SheetColumn> chosen, SeriesImportOptions options)
    {
        if (options.Scales.Any(scale => scale == 0 || !(Math.Abs(scale) <= InputLimits.Magnitude)))
        {
            throw new InputException("--scale", "", "must be a number other than 0");
        }

        return options.Scales.Count == chosen.Count ? [.. options.Scales]
            : options.Scales.Count <= 1 ? [.. chosen.Select(_ => options.Scales is [var all] ? all : 1)]
            : throw new InputException(
                "--scale", "", $"there are {options.Scales.Count} for {chosen.Count} column(s); give one, or one for each");
    }

    private static ColumnUnit UnitOf(SeriesSheet sheet, SheetColumn column, double scale, InputReport report)
    {
        if (ColumnUnit.NamesAnotherQuantity(column.Name) && scale == 1)
        {
            report.Note(sheet.Path, $"column {column.Label}", "does not look like power, but its numbers are written as MW");
        }

        // renewables.ninja gives capacity factors as the kW of a plant of 1 kW.
        var unit = ColumnUnit.In(column.Name);
        if (unit is null && sheet.TitleSays(column) is { } stated
            && sheet.CellsOf(column).Any(cell => Figure.TryParse(cell, out var value) && value > 1))
        {
            unit = ColumnUnit.In(stated);
        }

        if (unit is { IsEnergy: false, MwFactor: not 1 } && unit.MwFactor == scale)
        {
            report.Note(sheet.Path, $"column {column.Label}",
                $"--scale is taken as the change from {unit.Symbol} to MW, which is made once");
            return ColumnUnit.Mw;
        }

        return unit ?? ColumnUnit.Mw;
    }

    private static RowFilter FilterOf(SeriesSheet sheet, string where) =>
        where.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var text]
        ? new RowFilter(sheet.Choose(name, "--where"), text)
        : throw new InputException("--where", "", $"{Spelling.Quote(where)} is not COLUMN=TEXT");

    /// <summary>Without the rows at either end that have no value at all.</summary>
    private static TimeSeries Trimmed(string path, Timeline timeline, string[] names, string[] sources, double[][] columns)
    {
        if (Array.FindIndex(columns, column => Array.TrueForAll(column, double.IsNaN)) is >= 0 and var empty)
        {
            throw new InputException(path, $"column {sources[empty]}", "holds no value");
        }

        var first = columns.Min(column => Array.FindIndex(column, mw => !double.IsNaN(mw)));
        var last = columns.Max(column => Array.FindLastIndex(column, mw => !double.IsNaN(mw)));
        return new TimeSeries(timeline.TimeOf(first), timeline.Step, names, Array.ConvertAll(columns, column => column[first..(last + 1)]));
    }

    private static ImportedColumn Describe(TimeSeries series, int column, string source, int filled)
    {
        var known = Array.FindAll(series.Column(column).ToArray(), mw => !double.IsNaN(mw));
        return new ImportedColumn(
            series.Names[column], source, known.Min(), Math.Round(known.Average(), 6), known.Max(), filled, SeriesGaps.Of(series, column));
    }

    private static void NoteLikelyMistakes(
        SeriesTable table, TimeLayout layout, ImportedColumn[] columns, SeriesImportOptions options, InputReport report)
    {
        var path = table.Table.Path;
        if (table.LooksHourEnding)
        {
            report.Note(path, $"column {layout.Column}",
                "the times run from 01:00 to 24:00, which looks like hour-ending; if so, give --time-marks end");
        }

        if (Array.IndexOf(table.Timeline!.Slots, null) is >= 0 and var slot && table.LocalHint(slot) is { Length: > 0 } hint)
        {
            report.Note(path, "", $"the hour from {TimeText.Format(table.Timeline.TimeOf(slot))} has no row{hint}");
        }

        foreach (var column in columns)
        {
            if (column is { MinMw: >= 0, MaxMw: > 0 and <= 1 } && options.Scales.Count == 0)
            {
                report.Note(path, $"column {column.Source}",
                    "never passes 1; if these are capacity factors, give the capacity in MW as --scale");
            }

            if (column.MinMw < -0.05 * Math.Abs(column.MaxMw))
            {
                report.Note(path, $"column {column.Source}",
                    $"goes down to {column.MinMw.Short()} MW; if that marks a missing value, empty those cells");
            }
        }
    }
}
