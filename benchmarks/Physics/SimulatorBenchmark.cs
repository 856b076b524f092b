using Tdrc.Cases;
using Tdrc.Simulation;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The processor time of a simulated day of the 126-bus grid, with no EMS and its meters read once a minute.</summary>
internal static class SimulatorBenchmark
{
    private const int Days = 3;
    private const double TargetSeconds = 3;

    /// <returns>Whether the target is met.</returns>
    public static bool Run(TextWriter output)
    {
        var grid = CaseFolder.Load(ReferenceData.PathOf("cases/sg126"));
        var start = new DateTimeOffset(2012, 10, 1, 0, 0, 0, TimeSpan.Zero);
        var began = Environment.CpuUsage.TotalTime;
        var simulator = new GridSimulator(grid, start);
        for (var minute = 1; minute <= Days * 24 * 60; minute++)
        {
            simulator.AdvanceTo(start.AddMinutes(minute));
            simulator.Measure();
        }

        var seconds = (Environment.CpuUsage.TotalTime - began).TotalSeconds / Days;
        var totals = simulator.Totals;
        output.WriteLine(Invariant($"Simulator: {seconds:F2} CPU-seconds a day (target: {TargetSeconds})"));
        output.WriteLine(Invariant($"  losses {totals.LossesMwh / totals.ServedMwh:P1}, {totals.SecondsWithoutAcSolution} s in DC"));
        return seconds <= TargetSeconds;
    }
}
