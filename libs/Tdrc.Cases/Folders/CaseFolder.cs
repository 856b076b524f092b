namespace Tdrc.Cases;

/// <summary>A case as a folder of files. docs/cases.md is the reference for them.</summary>
public static class CaseFolder
{
    internal const string NetworkFile = "network.m";
    internal const string Units = "units.csv";
    internal const string Farms = "farms.csv";
    internal const string Storage = "storage.csv";
    internal const string SystemLoad = "load.csv";
    internal const string BusLoad = "bus-load.csv";
    internal const string Wind = "wind.csv";
    internal const string ProviderForecast = "wind-forecast.csv";
    internal const string Positions = "positions.csv";
    internal const string Study = "study.json";

    internal static string[] FileNames { get; } =
        [NetworkFile, Units, Farms, Storage, SystemLoad, BusLoad, Wind, ProviderForecast, Positions, Study, .. UnitDetailFiles.Names];

    /// <param name="pathOrDemo">A folder, or the name of one of the <see cref="BuiltInGrids"/>.</param>
    /// <param name="overrides">"key=value" settings that win over <c>study.json</c>.</param>
    public static GridCase Load(string pathOrDemo, params IEnumerable<string> overrides)
    {
        var report = new InputReport();
        var grid = new CaseReader(pathOrDemo, report).Read([.. overrides]);
        report.ThrowIfAny();
        return grid!;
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
        PositionsFile.Write(grid.Positions, In(Positions));
        UnitsFile.Write(grid.Units, In(Units));
        UnitDetailFiles.Write(grid.Units, folder);
        FarmsFile.Write(grid.Farms, In(Farms));
        StorageFile.Write(grid.Stores, In(Storage));
        SeriesFile.Write(SeriesGaps.Opened(grid.Load, grid.LoadGaps), [SeriesFile.LoadColumn], In(SystemLoad));
        SeriesFile.Write(grid.BusLoad, grid.BusLoad?.Names ?? [], In(BusLoad));
        SeriesFile.Write(grid.Wind, farmIds, In(Wind));
        SeriesFile.Write(grid.ProviderForecast, farmIds, In(ProviderForecast));

        StudyFile.Write(grid.Settings with { Synthetic = grid.IsSynthetic }, In(Study));
    }
}
