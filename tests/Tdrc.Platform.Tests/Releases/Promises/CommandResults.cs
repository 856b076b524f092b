using System.Net;
using System.Text.Json;
using Tdrc.Iec104;

namespace Tdrc.Platform.Tests.Releases;

/// <summary>The JSON keys that each command prints, and the files and columns that it writes, from one run on a small case.</summary>
internal static class CommandResults
{
    private const string Day = "2024-01-17";

    private const string UnitCommitmentInstance = """
        {
            "Parameters": {"Version": "0.4", "Time horizon (h)": 1},
            "Buses": {"A": {"Load (MW)": 0}, "B": {"Load (MW)": 50}},
            "Generators": {"G": {"Bus": "A", "Production cost curve (MW)": [0, 100], "Production cost curve ($)": [0, 1000],
                "Initial status (h)": 5, "Initial power (MW)": 50}},
            "Transmission lines": {"AB": {"Source bus": "A", "Target bus": "B", "Susceptance (S)": 10}},
            "Storage units": {"S": {"Bus": "B", "Maximum level (MWh)": 10, "Charge cost ($/MW)": 1, "Discharge cost ($/MW)": 1,
                "Maximum charge rate (MW)": 5, "Maximum discharge rate (MW)": 5}}
        }
        """;

    public static async Task<List<string>> AllAsync(string caseFolder, TempFolder folder)
    {
        await using var station = new Iec104Server(
            [new Station(1, [new StationPoint(1, TypeId.ShortFloat)], [], TimeProvider.System)],
            new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0) });
        var network = folder.Write("network.m", await File.ReadAllTextAsync(Path.Combine(caseFolder, "network.m")) + """
            mpc.gen = [1 0 0 100 -100 1 100 1 300 0];
            mpc.gencost = [2 0 0 2 10 0];
            """);
        var trip = folder.Write("trip.csv", "minute,kind,target,size,duration_minutes\n5,line-trip,1,,5\n");
        var meters = folder.Write(
            "meters.csv", "kind,element,value,sigma\nv_pu,1,1,0.01\np_mw,3,-200,1\nq_mvar,3,-40,1\np_from_mw,2,133,1\n");
        var withStore = WithStore(caseFolder, folder);
        var instance = folder.Write("instance.json", UnitCommitmentInstance);
        string Out(string name) => folder.Combine($"out/{name}");
        (string Name, string[] Arguments)[] runs =
        [
            ("solve", [caseFolder, "--day", Day, "--out", Out("solve")]),
            ("solve", [withStore, "--day", Day, "--evaluate", "10", "--out", Out("solve-storage")]),
            ("solve", [instance, "--out", Out("solve-instance")]),
            ("compare", [caseFolder, "--from", Day, "--to", Day, "--hours", "1", "--policy", "tdrc", "--policy", "fixed:20",
                "--out", Out("compare")]),
            ("study", [caseFolder, "--day", Day, "--vary", "beta=0.5,0.6", "--out", Out("study")]),
            ("forecast", [caseFolder, "--day", Day, "--out", Out("forecast")]),
            ("backtest", [caseFolder, "--from", Day, "--to", Day, "--out", Out("backtest")]),
            ("simulate", [caseFolder, "--start", Day, "--hours", "1", "--direct", "--scenario", trip, "--out", Out("simulate")]),
            ("check", [caseFolder]),
            ("flow", [network]),
            ("opf", [network]),
            ("estimate", [network, meters]),
            ("import series", [Path.Combine(caseFolder, "load.csv"), "--column", "load_mw", "--out", Out("series.csv")]),
            ("init", [Out("init"), "--from", network]),
            ("setup", [folder.Combine("secrets")]),
            ("iec104 decode", ["68 19 00 00 00 00 24 01 03 00 01 00 e8 03 00 cd cc 47 42 80 dc 05 00 0c 0e 07 18"]),
            ("iec104 poll", [$"{station.Endpoint}"]),
        ];
        List<string> names = [];
        foreach (var (name, arguments) in runs)
        {
            var result = await TdrcCommand.RunAsync([.. name.Split(' '), .. arguments, "--json"]);
            Assert.True(result.ExitCode == 0, $"{name}: {result.Error}");
            names.AddRange(Keys($"json {name}: ", JsonElement.Parse(result.Output)));
        }

        var written = Directory.GetFiles(Out(""), "*", SearchOption.AllDirectories);
        return [.. names, .. written.SelectMany(path => Content(Path.GetRelativePath(Out(""), path).Replace('\\', '/'), path))];
    }

    /// <summary>The path of each key, at any depth.</summary>
    public static IEnumerable<string> Keys(string path, JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object =>
            json.EnumerateObject().SelectMany(key => Keys($"{path}.{key.Name}", key.Value).Append($"{path}.{key.Name}")),
        JsonValueKind.Array => json.EnumerateArray().SelectMany(item => Keys($"{path}[]", item)),
        _ => [],
    };

    private static string WithStore(string caseFolder, TempFolder folder)
    {
        foreach (var file in Directory.GetFiles(caseFolder))
        {
            folder.Write($"with-store/{Path.GetFileName(file)}", File.ReadAllText(file));
        }

        return Path.GetDirectoryName(folder.Write("with-store/storage.csv", "id,bus,power_mw,energy_mwh\nBattery,3,20,40\n"))!;
    }

    private static IEnumerable<string> Content(string name, string path) => Path.GetExtension(path) switch
    {
        ".csv" => File.ReadLines(path).First().Split(',').Select(column => $"file {name}: {column}"),

        // A piece is named by a fingerprint, which changes with each release.
        ".json" when name.Contains("/pieces/", StringComparison.Ordinal) =>
            Keys($"file {name[..name.LastIndexOf('/')]}/KEY.json: ", JsonElement.Parse(File.ReadAllText(path))),

        // A plan leaves out the fields that are at their defaults, and its message has them all.
        ".json" when !name.Contains("/plan-", StringComparison.Ordinal) =>
            Keys($"file {name}: ", JsonElement.Parse(File.ReadAllText(path))),
        _ => [$"file {name}"],
    };
}
