using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Testing;
using Tdrc.Wind;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The time to train on a year of <c>sg126</c>, and to make outlooks of 1,000 samples and 7 scenarios from the model.</summary>
internal static class WindSpeedBenchmark
{
    private const double TargetTrainingSeconds = 30;
    private const double TargetOutlookSeconds = 1;
    private const int Outlooks = 24;

    /// <returns>Whether the targets are met.</returns>
    public static bool Run(TextWriter output)
    {
        var grid = CaseFolder.Load(ReferenceData.PathOf("cases/sg126"));
        var hour = TimeSpan.FromHours(1);
        var history = grid.Wind.CompletedBy(grid.Wind.End - (Outlooks * hour));
        var watch = Stopwatch.StartNew();
        var model = WindModel.Train(grid.Farms, history, null, CancellationToken.None);
        var trainingSeconds = watch.Elapsed.TotalSeconds;
        var forecaster = new WindForecaster(grid.Farms, history, null, model);
        var firstSeconds = Time(hour, 24);

        List<(double DayAhead, double Redispatch)> seconds = [];
        while (forecaster.ObservedUntil < grid.Wind.End)
        {
            forecaster.Observe(grid.Wind.CompletedBy(forecaster.ObservedUntil + hour));
            seconds.Add((Time(hour, 24), Time(hour / 4, 4)));
        }

        double[] dayAhead = [.. seconds.Select(one => one.DayAhead).Order()];
        double[] redispatch = [.. seconds.Select(one => one.Redispatch).Order()];
        output.WriteLine(Invariant($"Training: {trainingSeconds:F1} s, and {firstSeconds:F1} s for the first outlook, which calibrates"));
        output.WriteLine(Invariant($"  (target for the two together: {TargetTrainingSeconds} s)"));
        output.WriteLine(
            Invariant($"24 hours: median {dayAhead[Outlooks / 2]:F3} s, slowest {dayAhead[^1]:F3} s (target: {TargetOutlookSeconds} s)"));
        output.WriteLine(Invariant($"4 x 15 minutes: median {redispatch[Outlooks / 2]:F3} s, slowest {redispatch[^1]:F3} s"));
        return trainingSeconds + firstSeconds <= TargetTrainingSeconds && dayAhead[^1] <= TargetOutlookSeconds;

        double Time(TimeSpan period, int count)
        {
            watch.Restart();
            forecaster.Issue(forecaster.ObservedUntil, period, count, grid.Settings with { Samples = 1000, Clusters = 7 });
            return watch.Elapsed.TotalSeconds;
        }
    }
}
