namespace Tdrc.Cases.Tests;

/// <summary>A sound case folder that tests then change. Its network is 1 -- 2 -- 7, with load at 2 and 7.</summary>
internal sealed class TinyCase : IDisposable
{
    public const string Network = """
        function mpc = tiny
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
          1 3 0 0 0 0 1 1 0 138 1 1.1 0.9;
          2 1 30 5 0 0 1 1 0 138 1 1.1 0.9;
          7 1 90 9 0 0 1 1 0 138 1 1.1 0.9;
        ];
        mpc.gen = [
          1 120 0 80 -80 1.02 100 1 200 20;
        ];
        mpc.branch = [
          1 2 0.01 0.1 0.02 150 0 0 0 0 1;
          2 7 0.01 0.2 0.02 0 0 0 0.98 0 1;
        ];

        """;

    private readonly TempFolder _folder = new();

    public TinyCase() => With("network.m", Network)
        .With("units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost\nCoal,1,20,200,18.5\nPeaker,7,0,50,70\n")
        .With("farms.csv", "id,bus,capacity_mw\nNorth,2,40\n")
        .With("load.csv", "time,load_mw\n2024-03-07T00:00Z,100\n2024-03-07T01:00Z,120\n")
        .With("wind.csv", "time,North\n2024-03-07T00:00Z,10\n2024-03-07T01:00Z,12.5\n");

    public string Path => _folder.Path;

    public string PathOf(string name) => _folder.Combine(name);

    public TinyCase With(string name, string text)
    {
        _folder.Write(name, text);
        return this;
    }

    public GridCase Load(params string[] overrides) => CaseFolder.Load(Path, overrides);

    /// <summary>The problems of the case and its outlooks, with paths from the case's folder.</summary>
    public string[] Problems(params string[] overrides) => Lines(CaseCheck.Run(Path, overrides, []).Problems);

    public string[] Notes() => Lines(CaseCheck.Run(Path, [], []).Notes);

    public void Dispose() => _folder.Dispose();

    private string[] Lines(IEnumerable<InputProblem> found) =>
        [.. found.Select(one => $"{one}".Replace('\\', '/').Replace($"{Path.Replace('\\', '/')}/", ""))];
}
