using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Every re-dispatch of a simulated day of the 126-bus grid, from its snapshot to its orders.</summary>
internal static class RedispatchBenchmark
{
    private const double TargetMs = 200;

    /// <returns>Whether the target is met.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        // With a folder for its plans, the run also works out the prices, as the service does.
        using var folder = new TempFolder();
        var day = await Simulations.RunAsync(
            ReferenceData.PathOf("cases/sg126"), "--start", "2012-10-01", "--hours", "24", "--direct", "--out", folder.Path);
        var (medianMs, p95Ms) = (day.Number("redispatch_median_ms"), day.Number("redispatch_p95_ms"));
        output.WriteLine(
            Invariant($"{day.Number("redispatches")} re-dispatches: median {medianMs:F0} ms (target: {TargetMs}), p95 {p95Ms:F0} ms"));
        return medianMs <= TargetMs;
    }
}
