using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Single days of the 126-bus grid in closed loop, each beside the same day under an earlier build.</summary>
internal static class DaysBenchmark
{
    private const int Seed = 1;
    private const int DaysInSet = 15;
    private const double MostOverloadMinutes = 15;
    private const double MostEmergencyShare = 0.1;
    private const double LeastSaving = 0.01;

    /// <summary>The year's highest loads less wind, and two more calm peaks.</summary>
    private static readonly string[] CalmPeaks = ["2012-07-20", "2012-08-12", "2012-04-03", "2012-09-01"];

    /// <param name="arguments">The earlier build's <c>tdrc</c>, and then any of the sets "tuning", "held-back" and "calm-peaks".</param>
    /// <returns>Whether all targets are met.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] arguments)
    {
        // The days that have a forecast model, in an order that every runtime gives alike.
        string[] drawn = [.. Enumerable.Range(0, 334)
            .Select(day => new DateOnly(2012, 2, 1).AddDays(day).ToString("O", CultureInfo.InvariantCulture)).Except(CalmPeaks)
            .OrderBy(
                day => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(Invariant($"{Seed}:{day}")))), StringComparer.Ordinal)];
        var sets = new Dictionary<string, string[]>
        {
            ["tuning"] = drawn[..DaysInSet],
            ["held-back"] = drawn[DaysInSet..(2 * DaysInSet)],
            ["calm-peaks"] = CalmPeaks,
        };
        if (arguments is not [var earlier, .. var names] || !File.Exists(earlier) || !names.All(sets.ContainsKey))
        {
            output.WriteLine($"Give the path of an earlier build's tdrc, and then any of: {string.Join(", ", sets.Keys)}.");
            return false;
        }

        var met = true;
        foreach (var name in names.Length > 0 ? names : [.. sets.Keys])
        {
            met &= await RunSetAsync(output, earlier, name, sets[name]);
        }

        return met;
    }

    private static async Task<bool> RunSetAsync(TextWriter output, string earlier, string name, string[] days)
    {
        List<(JsonElement Now, JsonElement Before)> runs = [];
        foreach (var day in days)
        {
            string[] arguments = [ReferenceData.PathOf("cases/sg126"), "--start", day, "--hours", "24", "--direct"];
            runs.Add((await Simulations.RunAsync(arguments), await Simulations.RunOtherAsync(earlier, arguments)));
            Report(output, day, [runs[^1]]);
        }

        return Report(output, name, runs);
    }

    private static bool Report(TextWriter output, string name, List<(JsonElement Now, JsonElement Before)> runs)
    {
        double Sum(string key) => runs.Sum(run => run.Now.Number(key));
        double SumBefore(string key) => runs.Sum(run => run.Before.Number(key));
        var saving = 1 - (Sum("cost") / SumBefore("cost"));
        var overloadMinutes = runs.Max(run => run.Now.Number("longest_overload_minutes"));
        output.WriteLine(Invariant($"{name}: {100 * saving:F2}% cheaper, {Sum("shed_mwh"):F1} MWh shed ({SumBefore("shed_mwh"):F1}), ")
            + Invariant($"{Sum("emergency_starts")} of {Sum("starts")} starts in an emergency ")
            + Invariant($"({SumBefore("emergency_starts")} of {SumBefore("starts")}), longest overload {overloadMinutes:F1} min ")
            + Invariant($"({runs.Max(run => run.Before.Number("longest_overload_minutes")):F1}), ")
            + Invariant($"{Sum("minutes_outside_voltage_limits"):F1} min outside voltage limits"));
        return saving >= LeastSaving && Sum("shed_mwh") == 0 && Sum("emergency_starts") <= MostEmergencyShare * Sum("starts")
            && overloadMinutes <= MostOverloadMinutes && Sum("minutes_outside_voltage_limits") == 0;
    }
}
