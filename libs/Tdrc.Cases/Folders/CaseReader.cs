namespace Tdrc.Cases;

/// <summary>Reads each file of a case folder, whatever is wrong with the others.</summary>
internal sealed class CaseReader(string folder, InputReport report)
{
    /// <summary>As far as they could be read, so that outlooks can be checked beside a broken case.</summary>
    public StudySettings Settings { get; private set; } = new();

    /// <inheritdoc cref="Settings"/>
    public IReadOnlyList<Farm>? Farms { get; private set; }

    /// <returns>Null if there was a problem.</returns>
    public GridCase? Read(IReadOnlyList<string> overrides)
    {
        var isDemo = BuiltInGrids.Has(folder);
        if (!isDemo && !Directory.Exists(folder))
        {
            report.Fail(folder, "", File.Exists(folder)
                ? "is a file, but a case is a folder; `tdrc init DIR --from FILE` starts one from a network file"
                : "case folder not found; give a folder, or `demo` or `demo-storage` for a built-in grid");
            return null;
        }

        Settings = isDemo ? DemoGrid.Settings : Optional(CaseFolder.Study, path => StudyFile.Read(path, report)) ?? Settings;
        Settings = StudyKeys.Apply(Settings, overrides, "--set", report);
        StudyKeys.CheckTogether(Settings, overrides.Count > 0 ? "--set" : In(CaseFolder.Study), report);
        var grid = isDemo ? ReadDemo() : ReadFiles(Settings.Files);
        return report.ProblemCount > 0 || grid is null ? null : grid with { Settings = Settings, Notes = [.. report.Notes] };
    }

    private GridCase ReadDemo()
    {
        if (File.Exists(In(CaseFolder.NetworkFile)))
        {
            report.Note(folder, "", $"is the built-in grid; write ./{folder} for the folder of that name");
        }

        var grid = BuiltInGrids.Create(folder);
        Farms = grid.Farms;
        return grid;
    }

    private GridCase? ReadFiles(FileConventions files)
    {
        var hasBusLoad = Path.Exists(In(CaseFolder.BusLoad));
        var network = Required(CaseFolder.NetworkFile, path => ReadNetwork(path, needsLoad: !hasBusLoad));
        var units = Required(CaseFolder.Units, path => UnitsFile.Read(path, network, files, report));
        units = units is null ? null : new UnitDetailFiles(folder, units, files, report).Read();
        Farms = Required(CaseFolder.Farms, path => FarmsFile.Read(path, network, files, report));
        var stores = Optional(CaseFolder.Storage, path => StorageFile.Read(path, network, files, report));
        var positions = Optional(CaseFolder.Positions, path => PositionsFile.Read(path, network, files, report));
        var busLoad = network is null ? null : Optional(CaseFolder.BusLoad, path => BusLoads.Read(path, network, files, report));
        var load = hasBusLoad && !Path.Exists(In(CaseFolder.SystemLoad))
            ? BusLoads.Total(busLoad)
            : Required(CaseFolder.SystemLoad, path => SeriesFile.ReadLoad(path, files, report));

        TimeSeries? ReadWind(string path) => SeriesFile.ReadWind(path, Farms ?? [], files, report);
        var wind = Farms is [] ? null : Required(CaseFolder.Wind, ReadWind);
        var forecast = Farms is [] ? null : Optional(CaseFolder.ProviderForecast, ReadWind);
        if (report.ProblemCount > 0 || network is null || units is null || Farms is null || load is null)
        {
            return null;
        }

        var grid = new GridCase
        {
            Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))),
            IsSynthetic = Settings.Synthetic,
            Network = network,
            Positions = positions ?? [],
            Units = units,
            Farms = Farms,
            Stores = stores ?? [],
            Load = load,
            BusLoad = busLoad,
            Wind = wind ?? new TimeSeries(load.Start, load.Step, [], Array.Empty<double[]>()),
            ProviderForecast = forecast,
        };
        BusLoads.CheckAgainstTotal(grid, In(CaseFolder.BusLoad), report);
        CaseReview.Note(grid, folder, report);
        SeriesGap[] gaps = [.. SeriesGaps.OfAll(load).Union(SeriesGaps.OfAll(busLoad)).OrderBy(gap => gap.From)];
        return gaps.Length == 0 ? grid : grid with
        {
            Load = SeriesGaps.Bridged(load),
            BusLoad = busLoad is null ? null : SeriesGaps.Bridged(busLoad),
            LoadGaps = gaps,
        };
    }

    private Network? ReadNetwork(string path, bool needsLoad)
    {
        var before = report.ProblemCount;
        var fields = MatpowerFields.Read(path, MatpowerFile.Fields, report);
        var network = MatpowerFile.Build(path, fields, report);
        if (network is null || report.ProblemCount > before)
        {
            return network;
        }

        foreach (var (row, _) in network.Branches.Index().Where(branch => branch.Item is { InService: true, ReactancePu: 0 }))
        {
            fields["branch"].Fail(row, "x", "is 0, but the dispatch's DC power flow needs a reactance");
        }

        if (needsLoad && network.Buses.Where(bus => bus.Type != BusType.Isolated).Sum(bus => bus.LoadMw) <= 0)
        {
            fields["bus"].Fail("has no load: its column Pd gives each bus's share of the system load");
        }

        return network;
    }

    private string In(string name) => Path.Combine(folder, name);

    private T? Required<T>(string name, Func<string, T?> read)
        where T : class => report.Try(() => read(In(name)));

    private T? Optional<T>(string name, Func<string, T?> read)
        where T : class => Path.Exists(In(name)) ? Required(name, read) : null;
}
