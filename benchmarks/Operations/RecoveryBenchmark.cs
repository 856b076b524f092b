using System.Text.Json;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Each grid's two worst trips at night and at the peak, and then six disturbances in a row.</summary>
internal static class RecoveryBenchmark
{
    private const double LimitMinutes = 30;

    private const string SixDisturbances = """
        minute,kind,target,size,duration_minutes
        67,unit-trip,largest,,240
        187,line-trip,most-loaded,,70
        307,wind-collapse,,0.8,70
        427,load-step,,150,40
        547,rtu-outage,rtu2,,30
        667,line-trip,90,,70

        """;

    /// <param name="options">Passed on to <c>tdrc simulate</c>, such as <c>--direct</c>.</param>
    /// <returns>Whether all targets are met.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] options)
    {
        var met = true;
        foreach (var (grid, day) in new[] { (ReferenceData.PathOf("cases/sg126"), "2012-10-01"), ("demo", "2024-10-01") })
        {
            foreach (var trip in new[] { "unit-trip,largest", "line-trip,most-loaded" })
            {
                foreach (var hour in new[] { "00", "14" })
                {
                    string[] arguments = [grid, "--start", $"{day}T{hour}:00Z", "--hours", "4.5", .. options];
                    met &= await RunAsync(output, $"minute,kind,target\n187,{trip}\n", arguments);
                }
            }

            met &= await RunAsync(output, SixDisturbances, [grid, "--start", $"{day}T04:00Z", "--hours", "14", .. options]);
        }

        return met;
    }

    private static async Task<bool> RunAsync(TextWriter output, string scenario, string[] arguments)
    {
        using var folder = new TempFolder();
        var run = await Simulations.RunAsync([.. arguments, "--scenario", folder.Write("scenario.csv", scenario)]);
        output.WriteLine(Invariant($"{run.GetProperty("case")}: nadir {run.Number("frequency_min_hz"):F2} Hz, ")
            + Invariant($"{run.Number("shed_mwh"):F1} MWh shed, longest overload {run.Number("longest_overload_minutes"):F1} min, ")
            + Invariant($"{run.Number("commands_confirmed")} of {run.Number("commands_sent")} commands confirmed"));
        var met = true;
        var recoveries = run.GetProperty("disturbances").EnumerateArray()
            .SelectMany(onset => new[] { onset, onset.GetProperty("after_end") }).Where(each => each.ValueKind != JsonValueKind.Null);
        foreach (var recovery in recoveries)
        {
            var frequencyMinutes = recovery.Number("frequency_restored_minutes");
            var flowMinutes = recovery.Number("flows_restored_minutes");
            output.WriteLine(Invariant($"  {recovery.GetProperty("time")} {recovery.GetProperty("description")} ")
                + Invariant($"Frequency back in {frequencyMinutes:F0} min, flows in {flowMinutes:F0} min."));
            met &= frequencyMinutes <= LimitMinutes && flowMinutes <= LimitMinutes;
        }

        return met;
    }
}
