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
    public static Outlook? TryRead(string folder, IReadOnlyList<Farm> farms, StudySettings settings, InputReport report)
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
        Replace(folder, Sigma, [Timeline.Column, .. ids], outlook.SigmaMw is { } sigma ? ByFarm(sigma) : null);
        Replace(folder, Band, [.. OutlookReader.BandColumns, OutlookReader.BandName], outlook.Band is not { } band ? null : periods.Select(
            period => new CsvValue[] { outlook.TimeOf(period), band.LowMw[period], band.HighMw[period], band.GammaLsl, band.GammaWpcl, band.Name }));
        Replace(folder, Scenarios, ["scenario", "probability", Timeline.Column, .. ids], outlook.Scenarios.SelectMany(
            scenario => ByFarm(scenario.WindMw, scenario.Name, scenario.Probability)));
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
