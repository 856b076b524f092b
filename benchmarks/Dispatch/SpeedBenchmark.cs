using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Dispatch;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>
/// <c>hps</c> beside its baselines, one solve at a time. It takes over an hour, so each row is saved as it comes, and a second run on
/// the same file does only what is missing.
/// </summary>
internal static class SpeedBenchmark
{
    public static async Task<bool> RunAsync(string? rowsFile, TextWriter output)
    {
        var done = (File.Exists(rowsFile) ? await File.ReadAllLinesAsync(rowsFile) : [])
            .Select(line => JsonSerializer.Deserialize<Row>(line, Measurement.OneLine)!)
            .ToDictionary(row => row.Trial, row => row.Measurement);
        Trial[] trials =
        [
            .. Trial.SixDays.SelectMany(day => new[] { day, day with { Gap = 1e-3 }, day with { Algorithm = Algorithm.Ccg } }),
            .. from algorithm in (Algorithm[])[Algorithm.CcgLazy, Algorithm.Extensive, Algorithm.HpsPaper, Algorithm.Benders]
               from day in Trial.SixDays.Where(day => day.Day == "2012-03-07")
               select day with { Algorithm = algorithm },
        ];
        output.WriteLine("| Case | Day | Algorithm | Gap asked | Status | Cost | Gap | Wall s | CPU s | Peak MiB |");
        output.WriteLine("|---|---|---|--:|---|--:|--:|--:|--:|--:|");
        foreach (var trial in trials)
        {
            if (!done.TryGetValue(trial, out var run))
            {
                run = done[trial] = await Measurement.InOwnProcessAsync(trial);
                if (rowsFile is not null)
                {
                    await File.AppendAllLinesAsync(rowsFile, [JsonSerializer.Serialize(new Row(trial, run), Measurement.OneLine)]);
                }
            }

            output.WriteLine(
                Invariant($"| {trial.Case} | {trial.Day} | {EnumText.Of(trial.Algorithm)} | {trial.Gap:0e0} | {EnumText.Of(run.Status)} ")
                + Invariant($"| {run.Cost:N0} | {run.Gap:0.0e0} | {run.Seconds:0.0} | {run.CpuSeconds:0.0} | {run.PeakMib:0} |"));
        }

        return Judge(done, output);
    }

    private static bool Judge(Dictionary<Trial, Measurement> done, TextWriter output)
    {
        double[] gains = [.. Trial.SixDays.Select(day =>
            Math.Min(Measurement.CapSeconds, done[day with { Algorithm = Algorithm.Ccg }].Seconds) / done[day].Seconds)];
        var mean = Math.Exp(gains.Average(Math.Log));
        var roughSeconds = Trial.SixDays.Max(day => done[day with { Gap = 1e-3 }].Seconds);
        var peakMib = Trial.SixDays.Max(day => done[day].PeakMib);
        output.WriteLine(
            Invariant($"hps over ccg: {mean:0.0} times in geometric mean (target 10), {gains.Min():0.0} at least (target 4)."));
        output.WriteLine(
            Invariant($"Slowest day at gap 1e-3: {roughSeconds:0.0} s (target 5). Peak memory: {peakMib:0} MiB (target 1024)."));
        return Trial.SixDays.All(day => done[day].IsOptimal) && mean >= 10 && gains.Min() >= 4 && roughSeconds <= 5 && peakMib < 1024;
    }

    private sealed record Row(Trial Trial, Measurement Measurement);
}
