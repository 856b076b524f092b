using System.Text.RegularExpressions;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Large fleets, short periods and a grid with flat costs. Each must have an answer in 15 s, and stay under 2 GiB.</summary>
internal static partial class FleetBenchmark
{
    /// <summary>A third party's Gurobi run puts each optimum between the last two.</summary>
    private static readonly (string Name, double Gap, int Seconds, double Bound, double Cost)[] Instances =
    [
        ("ca_2014-09-01_reserves_3", 0.001, 10, 48404.47, 48409.12),
        ("ferc_2015-01-01_hw", 0.001, 40, 41482399.55, 41483157.10),
        ("rts_gmlc_2020-07-06", 0.0025, 60, 3728825.77, 3729194.92),
        ("rts_gmlc_2020-01-27", 0.0025, 60, 1230407.98, 1230475.37),
        ("rts_gmlc_2020-12-23", 0.0025, 60, 2707260.27, 2707458.25),
    ];

    /// <summary>Only the first played a part in tuning.</summary>
    private static readonly string[] QuarterHourDays = ["2024-10-01", "2024-04-22", "2024-07-15", "2024-09-03", "2024-11-12"];

    public static async Task<bool> RunAsync(CommandRuns runs, TextWriter output)
    {
        (string Name, string[] Arguments)[] inputs =
        [
            .. Instances.Select(one => (one.Name, Arguments(one.Name, one.Gap, one.Seconds))),
            .. QuarterHourDays.Select(day =>
                ($"demo {day} at 15 minutes", new[] { "demo", "--day", day, "--set", "period_minutes=15", "--time-limit", "30" })),
            ("demo with its model cached", ["demo", "--day", QuarterHourDays[0], "--time-limit", "15"]),
            ("flat costs", [await FlatCaseAsync(runs), "--day", "2024-03-15", "--time-limit", "15"]),
        ];
        List<CommandRun> done = [];
        foreach (var (name, arguments) in inputs)
        {
            done.Add(await runs.CurrentAsync(name, arguments));
        }

        var met = done.All(run => run is { AnswerSeconds: <= 15, PeakMib: < 2048 })
            && done.Skip(Instances.Length).Take(QuarterHourDays.Length).All(run => run is { IsOptimal: true, Seconds: <= 30 })
            && Instances.Zip(done).All(pair => pair.Second.IsOptimal && pair.Second.AgreesWith(pair.First.Bound, pair.First.Cost));
        foreach (var (one, hybrid) in Instances[..2].Zip(done))
        {
            var extensive =
                await runs.CurrentAsync($"{one.Name} extensive", [.. Arguments(one.Name, one.Gap, 50), "--algorithm", "extensive"]);
            await output.WriteLineAsync(Invariant($"{one.Name}: {extensive.Seconds / hybrid.Seconds:0.0} times faster (target 5)."));
            met &= extensive.Seconds >= 5 * hybrid.Seconds;
        }

        foreach (var (name, arguments) in inputs)
        {
            await runs.ReleasedAsync(name, arguments);
        }

        return met;
    }

    private static string[] Arguments(string instance, double gap, int seconds) =>
        [ReferenceData.PathOf($"pglib-uc/{instance}.json"), "--gap", Invariant($"{gap}"), "--time-limit", Invariant($"{seconds}")];

    /// <summary>The 1,354-bus network with every unit at 1 $/MWh, as MATPOWER ships it, in a folder that both builds read.</summary>
    private static async Task<string> FlatCaseAsync(CommandRuns runs)
    {
        var (path, caseFolder) = (Path.Combine(runs.Folder, "flat.m"), Path.Combine(runs.Folder, "flat"));
        if (!Directory.Exists(caseFolder))
        {
            var text = await File.ReadAllTextAsync(ReferenceData.PathOf("networks/pglib_opf_case1354_pegase.m"));
            await File.WriteAllTextAsync(
                path, CostRows().Replace(text, rows => string.Concat(Enumerable.Repeat("\n2 0 0 3 0 1 0;", rows.Value.Count(';')))));
            await runs.ImportAsReleasedAsync(path, caseFolder);
        }

        return caseFolder;
    }

    [GeneratedRegex(@"(?<=mpc\.gencost = \[)[^\]]*")]
    private static partial Regex CostRows();
}
