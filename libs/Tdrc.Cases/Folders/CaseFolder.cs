namespace Tdrc.Cases;

/// <summary>A case as a folder of files. docs/cases.md is the reference for them.</summary>
public static class CaseFolder
{
    internal const string NetworkFile = "network.m";
    internal const string Units = "units.csv";
    internal const string Farms = "farms.csv";
    internal const string SystemLoad = "load.csv";
    internal const string Wind = "wind.csv";
    internal const string ProviderForecast = "wind-forecast.csv";
    internal const string Study = "study.json";

    internal static string[] FileNames { get; } = [NetworkFile, Units, Farms, SystemLoad, Wind, ProviderForecast, Study];

    /// <param name="pathOrDemo">A folder, or "demo" for the built-in grid.</param>
    /// <param name="overrides">"key=value" settings that win over <c>study.json</c>.</param>
    public static GridCase Load(string pathOrDemo, params IEnumerable<string> overrides)
    {
        var report = new InputReport();
        var grid = TryLoad(pathOrDemo, overrides, report);
        report.ThrowIfAny();
        return grid!;
    }

    /// <summary>Reads on after a problem, so that the report holds them all.</summary>
    /// <returns>Null if there was a problem.</returns>
    public static GridCase? TryLoad(string pathOrDemo, IEnumerable<string> overrides, InputReport report)
    {
        if (pathOrDemo == DemoGrid.Name)
        {
            return Demo(overrides, report);
        }

        if (!Directory.Exists(pathOrDemo))
        {
            var cause = File.Exists(pathOrDemo)
                ? "is a file, but a case is a folder; `tdrc init DIR --from FILE.m` starts one from a MATPOWER file"
                : "case folder not found; give a folder, or `demo` for the built-in grid";
            report.Fail(pathOrDemo, "", cause);
            return null;
        }

        return new CaseReader(pathOrDemo, report).Read([.. overrides]);
    }

    /// <summary>Refuses a folder that already holds any of a case's files, so that none is lost or mixed in.</summary>
    public static void Write(GridCase grid, string folder)
    {
        string In(string name) => Path.Combine(folder, name);

        if (FileNames.FirstOrDefault(name => Path.Exists(In(name))) is { } existing)
        {
            throw new InputException(folder, "", $"already holds {existing}; choose a new folder");
        }

        OutputFolder.Create(folder);
        string[] farmIds = [.. grid.Farms.Select(farm => farm.Id)];
        MatpowerFile.Write(grid.Network, In(NetworkFile));
        UnitsFile.Write(grid.Units, In(Units));
        FarmsFile.Write(grid.Farms, In(Farms));
        SeriesFile.Write(grid.Load, [SeriesFile.LoadColumn], In(SystemLoad));
        SeriesFile.Write(grid.Wind, farmIds, In(Wind));
        if (grid.ProviderForecast is { } forecast)
        {
            SeriesFile.Write(forecast, farmIds, In(ProviderForecast));
        }

        StudyFile.Write(grid.Settings with { Synthetic = grid.IsSynthetic }, In(Study));
    }

    private static GridCase? Demo(IEnumerable<string> overrides, InputReport report)
    {
        var settings = StudyKeys.Apply(DemoGrid.Settings, overrides, "--set", report);
        StudyKeys.CheckTogether(settings, "--set", report);
        if (File.Exists(Path.Combine(DemoGrid.Name, NetworkFile)))
        {
            report.Note(DemoGrid.Name, "", "is the built-in grid; write ./demo for the folder of that name");
        }

        return report.ProblemCount > 0 ? null : DemoGrid.Create() with { Settings = settings, Notes = report.Notes };
    }
}
