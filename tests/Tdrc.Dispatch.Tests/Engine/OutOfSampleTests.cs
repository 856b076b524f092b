using MathNet.Numerics.Statistics;
using Tdrc.Cases;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

public sealed class OutOfSampleTests
{
    private static readonly SolveOptions Options = new() { Threads = 2 };

    // Cheap ── 80 MW ── Dear, farm and 120 MW of load
    // Cheap fills the line, and also sells the 20 MW of reserve that the band asks for each way. The upward 20 cannot get through.
    private static readonly DispatchProblem Pocket = new()
    {
        Network = Network(2, new Branch(1, 2, 0, 0.1, RatingMw: 80)),
        Units =
        [
            Unit("Cheap", 1, 0, 200, 10) with { ReserveUpCostPerMwh = 1, ReserveDownCostPerMwh = 1 },
            Unit("Dear", 2, 0, 100, 30) with { ReserveUpCostPerMwh = 5, ReserveDownCostPerMwh = 5 },
        ],
        Farms = [new Farm("W", 2, 200)],
        LoadMw = [[0], [120]],
        Settings = new StudySettings { Beta = 0.8 },
        Outlook = new Outlook
        {
            Start = Start,
            Period = TimeSpan.FromHours(1),
            PeriodCount = 1,
            ForecastMw = [[40]],
            Band = new WindBand("given", 0.025, 0.05, [20], [75]),
            Scenarios = [Wind(40)],
        },
    };

    [Fact]
    public void It_tells_reserve_behind_a_full_line_from_wind_outside_the_band()
    {
        var fared = Evaluate(Pocket, [Wind(10), Wind(30), Wind(40), Wind(65), Wind(100)]);

        // 30 and 10 MW are shed at $1,000, and 5 and 40 MW curtailed at $50; only the 40 leave less than 80% of the wind.
        double[] penalties = [30_000, 10_000, 0, 250, 2_000];
        Assert.Equal(840, fared.PromisedCost, 1e-4);
        Assert.Equal(840 + penalties.Mean(), fared.ExpectedCost, 1e-2);
        Assert.Equal(penalties.StandardDeviation() / Math.Sqrt(5), fared.StandardError, 1e-2);
        var period = Assert.Single(fared.Periods);
        Assert.Equal((0.4, 0.2, 0.2), (period.ShedChance, period.ShedInsideBandChance, period.BelowBandChance));
        Assert.Equal((0.4, 0.2, 0.2), (period.CurtailChance, period.BelowBetaChance, period.AboveBandChance));
        Assert.Equal((0, 0), (period.BelowBetaInsideBandChance, period.InfeasibleChance));
        AssertMw([8, 9], [period.ExpectedShedMw, period.ExpectedCurtailedMw]);
    }

    [Fact]
    public void A_promise_is_broken_only_by_more_than_luck()
    {
        OutOfSample WithShedding(int count) => Evaluate(Pocket, Enumerable.Range(0, 200).Select(i => Wind(i < count ? 39.9 : 40)));

        // At a true 2.5%, ten or more of 200 come with a chance of 3.0%, and eleven or more with 1.3%.
        Assert.Empty(WithShedding(10).PeriodsOverShedRisk);
        Assert.Equal([0], WithShedding(11).PeriodsOverShedRisk);
        Assert.Empty(WithShedding(11).PeriodsOverCurtailRisk);
        Assert.Equal((true, false), (WithShedding(2).KeepsCost, WithShedding(50).KeepsCost));
    }

    [Fact]
    public void A_sample_that_no_dispatch_can_meet_is_counted_and_priced()
    {
        // Cheap cannot fall below 60 MW, and the load falls to 50.
        var fared = Evaluate(Pocket, [Wind(40), Wind(40) with { LoadErrorMw = [-70] }]);

        Assert.Equal((0.5, 0.5), (fared.Periods[0].InfeasibleChance, fared.Periods[0].AboveBandChance));
        Assert.Equal(840 + (((10 * 5000) + (40 * 50)) / 2.0), fared.ExpectedCost, 1e-2);
    }

    [Fact]
    public void Free_curtailment_is_counted_only_where_it_is_needed()
    {
        var problem = Pocket with { Settings = Pocket.Settings with { CurtailCostPerMwh = 0 } };

        var fared = Evaluate(problem, [Wind(50), Wind(70)]);

        Assert.Equal(fared.PromisedCost, fared.ExpectedCost, 1e-4);
        AssertMw([0.5, 5], [fared.Periods[0].CurtailChance, fared.Periods[0].ExpectedCurtailedMw]);
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData(340.0, 450.0)]
    [InlineData(290.0, 500.0)]
    public void Samples_of_a_fixed_outlook_leave_its_band_as_often_as_it_says(double? lowMw, double? highMw)
    {
        var outlook = Pocket.Outlook with
        {
            ForecastMw = [[100], [100], [100], [100]],
            SigmaMw = [[10], [10], [10], [10]],
            LoadSigmaMw = [8],
            Band = lowMw is { } low && highMw is { } high ? new WindBand("given", 0.025, 0.05, [low], [high]) : null,
        };
        var problem = Pocket with { Farms = Arrays.Of(4, farm => new Farm($"W{farm}", 2, 200)), Outlook = outlook };
        var band = Bands.Of(outlook, problem.Settings)!;

        double[] netMw =
            [.. StatedWind.Samples(problem, 1, "").Take(20_000).Select(one => one.WindMw.Sum(mw => mw[0]) - one.LoadErrorMw![0])];

        Assert.InRange(netMw.Count(mw => mw < band.LowMw[0]) / 20_000.0, 0.021, 0.029);
        Assert.InRange(netMw.Count(mw => mw > band.HighMw[0]) / 20_000.0, 0.044, 0.056);
    }

    [Fact]
    public void An_outlook_with_no_sigmas_gives_no_samples() =>
        Assert.Contains("sigma.csv", Assert.Throws<InputException>(() => StatedWind.Samples(Pocket, 1, "--evaluate")).Message);

    private static WindScenario Wind(double mw) => new("s", 1, [[mw]]);

    private static OutOfSample Evaluate(DispatchProblem problem, IEnumerable<WindScenario> samples) =>
        OutOfSample.Evaluate(problem, problem.Optimum(), samples, Options, TestContext.Current.CancellationToken);
}
