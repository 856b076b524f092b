namespace Tdrc.Cases;

/// <summary>An outlook as a folder of files. docs/cases.md is the reference for them.</summary>
public static class OutlookFolder
{
    internal const string Forecast = "forecast.csv";
    internal const string Sigma = "sigma.csv";
    internal const string Band = "band.csv";
    internal const string Scenarios = "scenarios.csv";

    /// <summary>Farms come out in the case's order, and probabilities add up to 1.</summary>
    public static Outlook Read(string folder, GridCase grid)
    {
        var report = new InputReport();
        var outlook = TryRead(folder, grid.Farms, grid.Settings, report);
        report.ThrowIfAny();
        return outlook!;
    }

    /// <summary>Reads on after a problem, so that the report holds them all.</summary>
    /// <returns>Null if there was a problem.</returns>
    internal static Outlook? TryRead(string folder, IReadOnlyList<Farm> farms, StudySettings settings, InputReport report)
    {
        if (!Directory.Exists(folder))
        {
            report.Fail(folder, "", File.Exists(folder) ? "is a file, but an outlook is a folder" : "outlook folder not found");
            return null;
        }

        return new OutlookReader(folder, farms, settings, report).Read();
    }

    /// <summary>Replaces any outlook in the folder, and leaves other files alone.</summary>
    public static void Write(Outlook outlook, IReadOnlyList<Farm> farms, string folder)
    {
        OutputFolder.Create(folder);
        string[] ids = [.. farms.Select(farm => farm.Id)];
        var periods = Enumerable.Range(0, outlook.PeriodCount);
        IEnumerable<CsvValue[]> ByFarm(IReadOnlyList<IReadOnlyList<double>> mw, params CsvValue[] first) =>
            periods.Select(period => (CsvValue[])[.. first, outlook.TimeOf(period), .. mw.Select(farm => farm[period])]);

        Replace(folder, Forecast, [Timeline.Column, .. ids], ByFarm(outlook.ForecastMw));

        IReadOnlyList<double>[] loadSigma = outlook.LoadSigmaMw is null ? [] : [outlook.LoadSigmaMw];
        var sigmaRows = outlook.SigmaMw is { } sigma ? ByFarm([.. sigma, .. loadSigma]) : null;
        Replace(folder, Sigma, [Timeline.Column, .. ids, .. loadSigma.Select(_ => OutlookReader.LoadError)], sigmaRows);

        var bandRows = outlook.Band is { } band
            ? periods.Select(t => (CsvValue[])[outlook.TimeOf(t), band.LowMw[t], band.HighMw[t], band.GammaLsl, band.GammaWpcl, band.Name])
            : null;
        Replace(folder, Band, [.. OutlookReader.BandColumns, OutlookReader.BandName], bandRows);

        string[] loadError = outlook.Scenarios.Any(scenario => scenario.LoadErrorMw is not null) ? [OutlookReader.LoadError] : [];
        var scenarioRows = outlook.Scenarios.SelectMany(one => ByFarm(
            [.. one.WindMw, .. loadError.Select(_ => one.LoadErrorMw ?? new double[outlook.PeriodCount])], one.Name, one.Probability));
        Replace(folder, Scenarios, ["scenario", "probability", Timeline.Column, .. ids, .. loadError], scenarioRows);
    }

    /// <param name="rows">Null removes the file, which an earlier outlook may have left.</param>
    private static void Replace(string folder, string name, string[] header, IEnumerable<CsvValue[]>? rows)
    {
        if (rows is null)
        {
            File.Delete(Path.Combine(folder, name));
            return;
        }

        using var csv = new CsvOutput(Path.Combine(folder, name));
        csv.Row([.. header]);
        foreach (var row in rows)
        {
            csv.Row(row);
        }
    }
}
