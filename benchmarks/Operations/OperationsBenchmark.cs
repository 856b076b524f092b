using System.Diagnostics;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>An undisturbed day of each grid through the whole chain.</summary>
internal static class OperationsBenchmark
{
    private const double MostOverloadMinutes = 15;

    /// <param name="options">Passed on to <c>tdrc simulate</c>.</param>
    /// <returns>Whether all targets are met.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] options)
    {
        var met = true;
        foreach (var (grid, day) in new[] { (ReferenceData.PathOf("cases/sg126"), "2012-10-01"), ("demo", "2024-10-01") })
        {
            var clock = Stopwatch.StartNew();
            var run = await Simulations.RunAsync([grid, "--start", day, "--hours", "24", .. options]);
            var (leastHz, mostHz) = (run.Number("frequency_min_hz"), run.Number("frequency_max_hz"));
            var (sent, confirmed) = (run.Number("commands_sent"), run.Number("commands_confirmed"));
            var shedMwh = run.Number("shed_mwh");
            var overloadMinutes = run.Number("longest_overload_minutes");
            output.WriteLine(Invariant($"{run.GetProperty("case")}, {day} in {clock.Elapsed.TotalSeconds:F0} s: {shedMwh:F1} MWh shed, ")
                + Invariant($"{leastHz:F3} to {mostHz:F3} Hz, {confirmed} of {sent} commands confirmed, ")
                + Invariant($"longest overload {overloadMinutes:F1} min, ")
                + Invariant($"{run.Number("minutes_outside_voltage_limits"):F1} min outside voltage limits"));
            met &= shedMwh == 0 && leastHz >= 49.8 && mostHz <= 50.2 && confirmed == sent && overloadMinutes <= MostOverloadMinutes;
        }

        return met;
    }
}
