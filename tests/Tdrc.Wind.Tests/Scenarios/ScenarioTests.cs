using MathNet.Numerics.Statistics;
using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class ScenarioTests
{
    [Fact]
    public void The_same_seed_gives_the_same_scenarios_and_another_gives_others()
    {
        var forecaster = Forecaster(Day(130), Model);
        var settings = new StudySettings { Clusters = 7, Samples = 100 };
        var first = forecaster.Next(24, settings);
        Assert.NotEqual(first.Numbers(), forecaster.Next(24, settings with { Seed = 2 }).Numbers());
        Assert.Equal(first.Numbers(), forecaster.Next(24, settings).Numbers());
        Assert.Equal(7, first.Scenarios.Count);
        Assert.Equal(1, first.Scenarios.Sum(one => one.Probability), 1e-12);
        Assert.All(first.Scenarios, one => Assert.Equal(Math.Round(100 * one.Probability), 100 * one.Probability, 1e-9));
    }

    [Fact]
    public void Samples_stay_within_capacity_and_keep_the_errors_correlation()
    {
        var forecaster = Forecaster(Day(400), Model);
        var horizon = forecaster.Forecast(Day(400), Hour, 24, null, Cancellation);
        var samples = AnalogSampler.Draw(horizon, 5000, new Random(1));
        Assert.All(
            samples, sample => Assert.DoesNotContain(sample.Mw.Index(), mw => mw.Item < 0 || mw.Item > Farms[mw.Index / 24].CapacityMw));

        // West now and East four hours on share their weather; the same farm fifteen hours apart hardly does.
        Assert.InRange(Correlation.Pearson(Mw((0, 10)), Mw((2, 14))), 0.9, 1);
        Assert.InRange(Correlation.Pearson(Mw((0, 10)), Mw((2, 10))), 0.5, 0.85);
        Assert.InRange(Correlation.Pearson(Mw((0, 5)), Mw((0, 20))), 0.1, 0.45);

        var (lowMw, highMw) = horizon.Band(horizon.Periods[12], new StudySettings { GammaLsl = 0.1, GammaWpcl = 0.1 });
        var inside = samples.Where(one => one.Mw[12] + one.Mw[36] + one.Mw[60] is var mw && mw >= lowMw && mw <= highMw);
        Assert.InRange(inside.Sum(one => one.Probability), 0.72, 0.88);

        IEnumerable<double> Mw((int Farm, int Period) at) => samples.Select(sample => (double)sample.Mw[(at.Farm * 24) + at.Period]);
    }

    [Fact]
    public void Reduction_keeps_the_centre_of_each_cluster_with_the_clusters_probability()
    {
        float[][] points = [[0], [1], [2], [10], [11], [12], [100]];
        var kept = ScenarioReduction.Reduce(points, [0.1, 0.4, 0.1, 0.05, 0.2, 0.05, 0.1], 3);
        Assert.Equal([1, 6, 4], kept.Select(one => one.Index));
        Assert.Equal([0.6, 0.1, 0.3], kept.Select(one => Math.Round(one.Probability, 12)));
    }

    [Fact]
    public void Reduction_gives_no_scenario_twice()
    {
        var kept = ScenarioReduction.Reduce([[5, 5], [5, 5], [1, 2]], [0.25, 0.5, 0.25], 3);
        Assert.Equal([(0, 0.75), (2, 0.25)], kept);
    }
}
