using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The PGLib-UC instances and the 1,354-bus network, each to a gap of 0.5% in five minutes.</summary>
internal static class FleetBenchmark
{
    private static readonly SolveOptions Options = new() { Gap = 0.005, TimeLimit = TimeSpan.FromMinutes(5), Prices = false };

    /// <summary>A third party's Gurobi run puts each optimum between these.</summary>
    private static readonly (string Name, double Bound, double Cost)[] Instances =
    [
        ("rts_gmlc_2020-01-27", 1230407.98, 1230475.37),
        ("rts_gmlc_2020-07-06", 3728825.77, 3729194.92),
        ("ca_2014-09-01_reserves_3", 48404.47, 48409.12),
    ];

    public static bool RunInstances(TextWriter output)
    {
        PrintHeadings(output);
        return !Array.ConvertAll(Instances, instance =>
        {
            var problem = DispatchProblem.For(PglibUcFile.Read(ReferenceData.PathOf($"pglib-uc/{instance.Name}.json")));
            var run = Measure(instance.Name, problem, output);
            return run.IsOptimal && run.Cost >= instance.Bound && run.Bound <= instance.Cost;
        }).Contains(false);
    }

    public static bool RunLargeGrid(TextWriter output)
    {
        var grid = MatpowerImport.Read(ReferenceData.PathOf("networks/pglib_opf_case1354_pegase.m"), farmCount: 30).Grid;
        var day = new DateTimeOffset(2024, 3, 15, 0, 0, 0, TimeSpan.Zero);
        var outlook = new DayOutlooks(grid, day, new Terminal(TextWriter.Null, TextWriter.Null)).For(grid.Settings, CancellationToken.None);
        PrintHeadings(output);
        return Measure(grid.Name, DispatchProblem.For(grid, outlook), output) is { IsOptimal: true, PeakMib: < 4096 };
    }

    private static void PrintHeadings(TextWriter output)
    {
        output.WriteLine("| Problem | Units | Periods | Status | Cost | Bound | Gap | Wall s | CPU s | Peak MiB |");
        output.WriteLine("|---|--:|--:|---|--:|--:|--:|--:|--:|--:|");
    }

    private static Measurement Measure(string name, DispatchProblem problem, TextWriter output)
    {
        var run = Measurement.Of(problem, Options);
        output.WriteLine(Invariant($"| {name} | {problem.Units.Count} | {problem.PeriodCount} | {EnumText.Of(run.Status)} | {run.Cost:N0} ")
            + Invariant($"| {run.Bound:N0} | {100 * run.Gap:0.00}% | {run.Seconds:0} | {run.CpuSeconds:0} | {run.PeakMib:0} |"));
        return run;
    }
}
