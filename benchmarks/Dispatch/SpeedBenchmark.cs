using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The seeded days to a gap of 1e-4: beside another build, and beside the other algorithms.</summary>
internal static class SpeedBenchmark
{
    private const string DayLimitSeconds = "60";
    private const string BaselineLimitSeconds = "30";

    public static async Task<bool> BesideReleasedAsync(CommandRuns runs, TextWriter output)
    {
        SeededDays.WriteOutlooks(ReferenceData.PathOf("cases"), runs.Folder);
        List<(SeededDay Day, CommandRun Now, CommandRun Before)> days = [];
        foreach (var day in SeededDays.All)
        {
            var arguments = Arguments(runs, day, DayLimitSeconds);
            days.Add((day, await runs.CurrentAsync(day.Name, arguments), await runs.ReleasedAsync(day.Name, arguments)));
        }

        var met = days.All(day => day.Now.IsOptimal && day.Now.AgreesWith(day.Before.Bound, day.Before.Cost));
        foreach (var set in days.GroupBy(day => day.Day.IsTuning ? "Tuning" : "Untuned"))
        {
            var gain = GeometricMean(set.Select(day => day.Before.Seconds / day.Now.Seconds));
            var cpuGain = GeometricMean(set.Select(day => day.Before.CpuSeconds / day.Now.CpuSeconds));
            var (slowest, slowestBefore) = (set.Max(day => day.Now.Seconds), set.Max(day => day.Before.Seconds));
            await output.WriteLineAsync(
                Invariant($"{set.Key} days: {GeometricMean(set.Select(day => day.Now.Seconds)):0.00} s in geometric mean, ")
                + Invariant($"{gain:0.0} times faster (target 2) and {cpuGain:0.0} in CPU; ")
                + Invariant($"slowest {slowest:0.0} s against {slowestBefore:0.0} (target 4 times)."));
            met &= gain >= 2 && slowestBefore >= 4 * slowest;
        }

        return met;
    }

    /// <summary>On each case's first two untuned days. A baseline that is stopped counts as its time so far.</summary>
    public static async Task<bool> BesideBaselinesAsync(CommandRuns runs, TextWriter output)
    {
        SeededDays.WriteOutlooks(ReferenceData.PathOf("cases"), runs.Folder);
        var agree = true;
        foreach (var algorithm in (string[])["ccg-lazy", "ccg", "extensive"])
        {
            List<double> gains = [];
            foreach (var day in SeededDays.All.Where(day => !day.IsTuning).GroupBy(day => day.Case).SelectMany(days => days.Take(2)))
            {
                var hybrid = await runs.CurrentAsync(day.Name, Arguments(runs, day, DayLimitSeconds));
                var baseline = await runs.CurrentAsync(
                    $"{day.Name} {algorithm}", [.. Arguments(runs, day, BaselineLimitSeconds), "--algorithm", algorithm]);
                gains.Add(baseline.Seconds / hybrid.Seconds);
                agree &= hybrid.AgreesWith(baseline.Bound, baseline.Cost);
            }

            await output.WriteLineAsync(Invariant($"hps over {algorithm}: {GeometricMean(gains):0.0} times in geometric mean."));
        }

        return agree;
    }

    private static string[] Arguments(CommandRuns runs, SeededDay day, string limitSeconds) =>
        [ReferenceData.PathOf($"cases/{day.Case}"), "--outlook", Path.Combine(runs.Folder, day.Name), "--time-limit", limitSeconds];

    private static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));
}
