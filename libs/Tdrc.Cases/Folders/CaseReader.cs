namespace Tdrc.Cases;

/// <summary>Reads each file of a case folder, whatever is wrong with the others.</summary>
internal sealed class CaseReader(string folder, InputReport report)
{
    public GridCase? Read(IReadOnlyList<string> overrides)
    {
        var settings = Optional(CaseFolder.Study, path => StudyFile.Read(path, report)) ?? new StudySettings();
        settings = StudyKeys.Apply(settings, overrides, "--set", report);
        StudyKeys.CheckTogether(settings, overrides.Count > 0 ? "--set" : In(CaseFolder.Study), report);
        var files = settings.Files;

        var network = Required(CaseFolder.NetworkFile, ReadNetwork);
        var units = Required(CaseFolder.Units, path => UnitsFile.Read(path, network, files, report));
        var farms = Required(CaseFolder.Farms, path => FarmsFile.Read(path, network, files, report));
        var load = Required(CaseFolder.SystemLoad, path => SeriesFile.ReadLoad(path, files, report));
        var wind = farms is [] && load is not null
            ? new TimeSeries(load.Start, load.Step, [], Array.Empty<double[]>())
            : Required(CaseFolder.Wind, path => SeriesFile.ReadWind(path, farms ?? [], files, report));
        var forecast = farms is [] ? null : Optional(CaseFolder.ProviderForecast, path => SeriesFile.ReadWind(path, farms ?? [], files, report));
        if (report.ProblemCount > 0 || network is null || units is null || farms is null || load is null || wind is null)
        {
            return null;
        }

        return new GridCase
        {
            Name = new DirectoryInfo(folder).Name,
            IsSynthetic = settings.Synthetic,
            Network = network,
            Units = units,
            Farms = farms,
            Load = load,
            Wind = wind,
            ProviderForecast = forecast,
            Settings = settings,
            Notes = report.Notes,
        };
    }

    private Network? ReadNetwork(string path)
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

        if (network.Buses.Where(bus => bus.Type != BusType.Isolated).Sum(bus => bus.LoadMw) <= 0)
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
