namespace Tdrc.Cases;

/// <summary>Writes an imported series, as a rule into a case. What the file held before is kept beside it.</summary>
public static class SeriesOutput
{
    /// <summary>What the case around a file says of its files, with "key=value" settings laid over that.</summary>
    /// <param name="overrides">By the flag to blame.</param>
    public static FileConventions ConventionsFor(string path, IEnumerable<(string Flag, string Setting)> overrides)
    {
        var (study, report) = (Beside(path, CaseFolder.Study), new InputReport());
        var settings = File.Exists(study) ? StudyFile.Read(study, report) : new StudySettings();
        report.ThrowIfAny();
        return overrides.Aggregate(settings, (sofar, one) => StudyKeys.Apply(sofar, [one.Setting], one.Flag)).Files;
    }

    /// <summary>The name that a case looks for in a file of this name, if there is only one.</summary>
    public static string? OnlyColumnOf(string path) => Path.GetFileName(path) == CaseFolder.SystemLoad ? SeriesFile.LoadColumn : null;

    /// <param name="keepOthers">Whether the file's other columns stay.</param>
    /// <returns>Notes for the user.</returns>
    public static IReadOnlyList<InputProblem> Write(TimeSeries series, string path, bool keepOthers)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
        {
            throw new InputException(path, "", "is a folder; name the file to write, such as load.csv in it");
        }

        var report = new InputReport();
        series = keepOthers && File.Exists(path) ? Merged(ReadOthers(path, series), series, path) : series;
        OutputFolder.Create(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var fresh = FreeName(path, ".new");
        try
        {
            SeriesFile.Write(series, series.Names, fresh);
            if (File.Exists(path))
            {
                var backup = FreeName(path, ".bak");
                File.Copy(path, backup);
                report.Note(path, "", $"what it held before is now in {Path.GetFileName(backup)}");
            }

            File.Move(fresh, path, overwrite: true);
        }
        finally
        {
            File.Delete(fresh);
        }

        if (Path.GetFileName(path) == CaseFolder.Wind && Beside(path, CaseFolder.ProviderForecast) is var forecast && File.Exists(forecast))
        {
            report.Note(forecast, "", "is unchanged; replace or delete it unless it forecasts the new wind");
        }

        return report.Notes;
    }

    private static string Beside(string path, string name) => Path.Combine(Path.GetDirectoryName(path) ?? "", name);

    private static string FreeName(string path, string ending) =>
        Enumerable.Range(1, int.MaxValue).Select(count => count == 1 ? path + ending : $"{path}{ending}{count}")
            .First(name => !Path.Exists(name));

    private static TimeSeries? ReadOthers(string path, TimeSeries series)
    {
        var conventions = ConventionsFor(path, []);
        var sheet = SeriesSheet.Read(path, [], conventions, new InputReport());
        var times = new SheetTimes(sheet);
        var replaced = series.Names.Select(Spelling.Key).ToHashSet();
        string[] others =
        [
            .. times.ValueColumns(times.Find())
                .Where(column => !replaced.Contains(column.Key) && !replaced.Contains(Spelling.Key(ColumnUnit.Without(column.Name))))
                .Select(column => column.Label),
        ];
        return others.Length == 0 ? null
            : SeriesImport.Read(path, new SeriesImportOptions { Columns = others, Conventions = conventions }).Series;
    }

    /// <summary>Over the span of both, at a step that fits both.</summary>
    private static TimeSeries Merged(TimeSeries? old, TimeSeries added, string path)
    {
        if (old is null)
        {
            return added;
        }

        TimeSeries[] both = [old, added];
        var start = both.Min(series => series.Start);
        var step = TimeSpan.FromTicks(RowSteps.CommonStep([old.Step.Ticks, added.Step.Ticks, (old.Start - added.Start).Ticks]));
        var rows = (both.Max(series => series.End) - start) / step;
        if (step < TimeSpan.FromMinutes(1) || rows > InputLimits.Rows || rows * (old.Names.Count + added.Names.Count) > InputLimits.Cells)
        {
            throw new InputException(path, "", "with the new columns it would pass the limits on a series' step and size; leave out --add");
        }

        double ValueAt(TimeSeries series, int column, DateTimeOffset time) =>
            time >= series.Start && time < series.End ? series.Column(column)[series.RowAt(time)] : double.NaN;
        double[][] columns = [.. both.SelectMany(series => series.Names.Select((_, column) =>
            Enumerable.Range(0, (int)rows).Select(row => ValueAt(series, column, start.AddTicks(step.Ticks * row))).ToArray()))];
        return new TimeSeries(start, step, [.. old.Names, .. added.Names], columns);
    }
}
