using System.Diagnostics;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Three undisturbed days of each grid through the whole chain, and then its two worst trips at night and at the peak.</summary>
internal static class OperationsBenchmark
{
    private const double LimitMinutes = 30;

    /// <param name="options">Passed on to <c>tdrc simulate</c>, such as <c>--direct</c>.</param>
    /// <returns>Whether all targets are met.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] options)
    {
        var met = true;
        foreach (var (grid, day) in new[] { (ReferenceData.PathOf("cases/sg126"), "2012-10-01"), ("demo", "2024-10-01") })
        {
            met &= await DaysAsync(output, [grid, "--start", day, "--hours", "72", .. options]);
            foreach (var trip in new[] { "unit-trip,largest", "line-trip,most-loaded" })
            {
                foreach (var hour in new[] { "00", "14" })
                {
                    met &= await TripAsync(output, trip, [grid, "--start", $"{day}T{hour}:00Z", "--hours", "4.5", .. options]);
                }
            }
        }

        return met;
    }

    /// <summary>The 8th of each month that has a forecast model, and the three days with the most load left over by the wind.</summary>
    public static async Task<bool> RunOtherDaysAsync(TextWriter output)
    {
        var met = true;
        foreach (var day in Enumerable.Range(2, 11).Select(month => Invariant($"{month:00}-08")).Concat(["07-20", "07-23", "08-12"]))
        {
            met &= await DaysAsync(output, [ReferenceData.PathOf("cases/sg126"), "--start", $"2012-{day}", "--hours", "24", "--direct"]);
        }

        return met;
    }

    private static async Task<bool> DaysAsync(TextWriter output, string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var run = await Simulations.RunAsync(arguments);
        var (leastHz, mostHz, shedMwh) = (run.Number("frequency_min_hz"), run.Number("frequency_max_hz"), run.Number("shed_mwh"));
        var (sent, confirmed, overloadMinutes) =
            (run.Number("commands_sent"), run.Number("commands_confirmed"), run.Number("longest_overload_minutes"));
        output.WriteLine(Invariant($"{run.GetProperty("case")}, {run.Number("hours")} hours from {run.GetProperty("start")} ")
            + Invariant($"in {clock.Elapsed.TotalSeconds:F0} s: {shedMwh:F1} MWh shed, ")
            + Invariant($"{leastHz:F3} to {mostHz:F3} Hz, {confirmed} of {sent} commands confirmed, ")
            + Invariant($"longest overload {overloadMinutes:F1} min"));
        return shedMwh == 0 && leastHz >= 49.8 && mostHz <= 50.2 && confirmed == sent && overloadMinutes <= LimitMinutes;
    }

    private static async Task<bool> TripAsync(TextWriter output, string trip, string[] arguments)
    {
        using var folder = new TempFolder();
        var run = await Simulations.RunAsync([.. arguments, "--scenario", folder.Write("trip.csv", $"minute,kind,target\n187,{trip}\n")]);
        var recovery = run.GetProperty("disturbances")[0];
        var (frequencyMinutes, flowMinutes) = (recovery.Number("frequency_restored_minutes"), recovery.Number("flows_restored_minutes"));
        output.WriteLine(Invariant(
            $"  {recovery.GetProperty("time")} {recovery.GetProperty("description")} Nadir {run.Number("frequency_min_hz"):F2} Hz; ")
            + Invariant($"frequency back in {frequencyMinutes:F0} min, flows in {flowMinutes:F0} min; ")
            + Invariant($"{run.Number("shed_mwh"):F1} MWh shed"));
        return frequencyMinutes <= LimitMinutes && flowMinutes <= LimitMinutes;
    }
}
