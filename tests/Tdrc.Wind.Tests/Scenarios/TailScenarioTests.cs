using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class TailScenarioTests
{
    private static readonly StudySettings Tails = new() { Scenarios = ScenarioKind.Tails, Clusters = 7 };

    [Fact]
    public void A_tail_reaches_the_bands_edge_in_opposite_patterns_and_its_outermost_stratum_goes_beyond()
    {
        // The totals are 1 to 100 MW, and come from one farm or the other in turn.
        var samples = Enumerable.Range(1, 100).Select(mw => new PeriodWind(mw % 2 == 0 ? [mw, 0] : [0, mw], 0, 0.01));

        var scenarios = new TailScenarios([100, 100], LowMw: 3, HighMw: 96).From(samples, 5);

        Assert.Equal([0.84, 0.01, 0.06, 0.03, 0.06], scenarios.Select(one => Math.Round(one.Probability, 9)));
        Assert.Equal([49.5, 1, 3, 99, 96], scenarios.Select(one => Math.Round(one.NetMw, 9)));
        Assert.Equal([0, 1, 3, 0], scenarios[1..3].SelectMany(one => one.WindMw).Select(mw => Math.Round(mw, 9)));
    }

    [Theory]
    [InlineData(1, 1000)]
    [InlineData(2, 1)]
    [InlineData(3, 10)]
    [InlineData(70, 100)]
    public void Any_count_of_samples_gives_the_clusters_within_capacity(int clusters, int samples)
    {
        var scenarios = Forecaster(Day(130), Model).Next(3, Tails with { Clusters = clusters, Samples = samples }).Scenarios;

        Assert.Equal(clusters, scenarios.Count);
        Assert.Equal(1, scenarios.Sum(one => one.Probability), 1e-12);
        Assert.All(scenarios.SelectMany(one => one.WindMw.Zip(Farms)), farm =>
            Assert.All(farm.First, mw => Assert.InRange(mw, 0, farm.Second.CapacityMw)));
    }

    [Fact]
    public void Tails_change_only_the_scenarios_and_span_the_band_with_the_loads_error()
    {
        var load = new TimeSeries(Day(130), Hour, ["load_mw"], [[.. Enumerable.Repeat(1000.0, 25)]]);
        var forecaster = new WindForecaster(Farms, Hourly.CompletedBy(Day(130)), null, Model) { Load = load };
        var settings = Tails with { LoadErrorShare = 0.005, GammaLsl = 0.1, GammaWpcl = 0.1 };

        var tails = forecaster.Next(24, settings);
        var typical = forecaster.Next(24, settings with { Scenarios = ScenarioKind.Typical });

        Assert.Equal((typical with { Scenarios = [] }).Numbers(), (tails with { Scenarios = [] }).Numbers());
        Assert.All(Enumerable.Range(0, 24), t =>
        {
            double[] netMw = [.. tails.Scenarios.Select(one => one.WindMw.Sum(mw => mw[t]) - one.LoadErrorMw![t])];
            Assert.Equal(4, netMw.Count(mw => mw <= tails.Band!.LowMw[t] + 1e-6));
            Assert.Equal(2, netMw.Count(mw => mw >= tails.Band!.HighMw[t] - 1e-6));
        });
    }

    [Fact]
    public void Samples_follow_their_seed_and_hold_the_typical_scenarios()
    {
        var forecaster = Forecaster(Day(130), Model);
        double[] FirstMw(int seed) => [.. forecaster.Samples(Day(130), Hour, 6, new StudySettings { Seed = seed }, Cancellation)
            .Take(20_000).Select(one => one.WindMw[0][5])];

        Assert.Equal(FirstMw(1), FirstMw(1));
        Assert.NotEqual(FirstMw(1), FirstMw(2));
        Assert.Superset(forecaster.Next(6).Scenarios.Select(one => one.WindMw[0][5]).ToHashSet(), FirstMw(2).ToHashSet());
    }
}
