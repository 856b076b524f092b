namespace Tdrc.Cases;

/// <summary>Reads each file of an outlook folder, whatever is wrong with the others.</summary>
internal sealed class OutlookReader(string folder, IReadOnlyList<Farm> farms, StudySettings settings, InputReport report)
{
    public const string BandName = "band";

    /// <summary>In a scenario, the load's error; in <c>sigma.csv</c>, that error's standard deviation.</summary>
    public const string LoadError = "load_error_mw";

    /// <summary>How far a probability that was rounded to two decimals can be off.</summary>
    private const double Rounding = 0.005;

    private const double MaxTotalError = 0.03;

    private readonly string[] _ids = [.. farms.Select(farm => farm.Id)];

    /// <summary>The forecast's times, which the other files must have too.</summary>
    private Timeline? _periods;

    public static string[] BandColumns { get; } = [Timeline.Column, "low_mw", "high_mw", "gamma_lsl", "gamma_wpcl"];

    public Outlook? Read()
    {
        var before = report.ProblemCount;
        var forecast = report.Try(ReadForecast);
        var hasBand = Path.Exists(In(OutlookFolder.Band));
        var band = hasBand ? report.Try(ReadBand) : null;
        var sigma = !hasBand || Path.Exists(In(OutlookFolder.Sigma)) ? report.Try(ReadSigma) : null;
        var scenarios = report.Try(ReadScenarios);
        return report.ProblemCount > before || _periods is null || forecast is null || scenarios is null ? null : new Outlook
        {
            Start = _periods.Start,
            Period = _periods.Step,
            PeriodCount = _periods.Slots.Length,
            ForecastMw = forecast,
            SigmaMw = sigma?[..farms.Count],
            LoadSigmaMw = sigma?.ElementAtOrDefault(farms.Count),
            Band = band,
            Scenarios = scenarios,
        };
    }

    private double[][] ReadForecast()
    {
        var table = Table(OutlookFolder.Forecast, [Timeline.Column, .. _ids]);
        FleetRows.CheckCount(table, InputLimits.Periods);
        _periods = Periods(table, table.Rows, "");
        var power = new FarmPower(table, allowGaps: false);
        var mw = SeriesFile.Values(table, table.Rows, _periods, farms.Count, (row, farm, _) => power.Read(row, farms[farm]));
        power.NoteClamped();
        return mw;
    }

    /// <summary>A column for each farm, and one more if the load has one.</summary>
    private double[][] ReadSigma()
    {
        var table = Table(OutlookFolder.Sigma, [Timeline.Column, .. _ids], LoadError);
        string[] names = table.Has(LoadError) ? [.. _ids, LoadError] : _ids;
        return SeriesFile.Values(table, table.Rows, Periods(table, table.Rows, ""), names.Length, (row, at, _) => row.Number(names[at], 0));
    }

    private WindBand? ReadBand()
    {
        var table = Table(OutlookFolder.Band, BandColumns, BandName);
        var periods = Periods(table, table.Rows, "");
        var edges = SeriesFile.Values(table, table.Rows, periods, 2, (row, edge, _) => row.Number(BandColumns[1 + edge]));
        foreach (var period in Enumerable.Range(0, edges[0].Length).Where(period => edges[0][period] > edges[1][period]))
        {
            (periods?.Slots[period] ?? table.Rows[period]).Fail("low_mw", "is above high_mw");
        }

        return table.Rows.Count == 0 ? null : new WindBand(
            table.Rows[0].OptionalText(BandName) ?? OutlookFolder.Band,
            SharedProbability(table.Rows, "gamma_lsl"),
            SharedProbability(table.Rows, "gamma_wpcl"),
            edges[0],
            edges[1]);
    }

    private List<WindScenario> ReadScenarios()
    {
        var table = Table(OutlookFolder.Scenarios, ["scenario", "probability", Timeline.Column, .. _ids], LoadError);
        var groups = table.Rows.GroupBy(row => row.Text("scenario")).Where(rows => rows.Key.Length > 0).ToList();
        if (table.Has("scenario") && groups.Count is 0 or > InputLimits.Scenarios)
        {
            throw new InputException(table.Path, "", $"has {groups.Count} scenarios, but needs 1 to {InputLimits.Scenarios}");
        }

        var power = new FarmPower(table, allowGaps: false);
        var scenarios = new List<WindScenario>();
        foreach (var group in groups)
        {
            CsvRow[] rows = [.. group];
            var periods = Periods(table, rows, $"scenario {Spelling.Quote(group.Key)} ");
            var mw = SeriesFile.Values(table, rows, periods, farms.Count, (row, farm, _) => power.Read(row, farms[farm]));
            var loadErrorMw = table.Has(LoadError)
                ? SeriesFile.Values(table, rows, periods, 1, (row, _, _) => row.Number(LoadError))[0]
                : null;
            scenarios.Add(new WindScenario(group.Key, SharedProbability(rows, "probability"), mw) { LoadErrorMw = loadErrorMw });
        }

        power.NoteClamped();
        var total = scenarios.Sum(scenario => scenario.Probability);
        if (scenarios.Count > 0 && Math.Abs(total - 1) > Math.Min(Rounding * scenarios.Count, MaxTotalError) + 1e-9)
        {
            report.Fail(table.Path, "column probability", $"the scenarios' probabilities add up to {Math.Round(total, 6).Text()}, not 1");
        }

        return Math.Abs(total - 1) < 1e-12 ? scenarios : [.. scenarios.Select(one => one with { Probability = one.Probability / total })];
    }

    /// <summary>A probability that each of the rows repeats.</summary>
    private static double SharedProbability(IReadOnlyList<CsvRow> rows, string column)
    {
        var first = rows[0].Number(column, 0, 1);
        foreach (var row in rows.Skip(1).Where(row => Math.Abs(row.Number(column, 0, 1) - first) > 1e-9))
        {
            row.Fail(column, $"differs from the {first.Text()} on line {rows[0].Line}");
        }

        return first;
    }

    private Timeline? Periods(CsvTable table, IReadOnlyList<CsvRow> rows, string subject)
    {
        var timeline = new TimelineReader(table, new TimeLayout(Timeline.Column), isRecord: false)
            .Read(rows, TimeSpan.FromMinutes(settings.PeriodMinutes));
        if (timeline is not null && _periods is not null && !timeline.HasTimesOf(_periods))
        {
            rows[0].Fail(Timeline.Column, $"{subject}has {timeline}, but {OutlookFolder.Forecast} has {_periods}");
        }

        return timeline;
    }

    private string In(string name) => Path.Combine(folder, name);

    private CsvTable Table(string name, string[] required, params string[] optional) =>
        CsvTable.Read(In(name), required, optional, report, settings.Files);
}
