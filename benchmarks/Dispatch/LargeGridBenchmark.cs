using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The 1,354-bus network with its own costs, to a gap of 0.5% in five minutes.</summary>
internal static class LargeGridBenchmark
{
    public static bool Run(TextWriter output)
    {
        var grid = MatpowerImport.Read(ReferenceData.PathOf("networks/pglib_opf_case1354_pegase.m"), farmCount: 30).Grid;
        var day = new DateTimeOffset(2024, 3, 15, 0, 0, 0, TimeSpan.Zero);
        var outlook = new DayOutlooks(grid, day, new Terminal(TextWriter.Null, TextWriter.Null)).For(grid.Settings, CancellationToken.None);
        var run = Measurement.Of(
            DispatchProblem.For(grid, outlook), new SolveOptions { Gap = 0.005, TimeLimit = TimeSpan.FromMinutes(5), Prices = false });
        output.WriteLine(Invariant($"{EnumText.Of(run.Status)}: cost {run.Cost:N0}, bound {run.Bound:N0}, gap {100 * run.Gap:0.00}%, ")
            + Invariant($"{run.Seconds:0} s wall, {run.CpuSeconds:0} s CPU, {run.PeakMib:0} MiB"));
        return run is { IsOptimal: true, PeakMib: < 4096 };
    }
}
