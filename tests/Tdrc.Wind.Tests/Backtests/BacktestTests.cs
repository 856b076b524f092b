using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class BacktestTests
{
    [Fact]
    public void Nothing_after_the_issue_time_can_change_a_forecast()
    {
        var changed = Hourly.With((farm, time, mw) => time >= Day(17) ? Farms[farm].CapacityMw - mw : mw);
        var (real, other) = (Run(Hourly), Run(changed));
        Assert.Equal(Issued(real, 0..48), Issued(other, 0..48));
        Assert.NotEqual(real.Band.Outcomes[24].ActualMw, other.Band.Outcomes[24].ActualMw);
        Assert.NotEqual(Issued(real, 48..), Issued(other, 48..));

        static BacktestResult Run(TimeSeries wind) => new Backtest(Day(16), Day(19)).Run(Case(wind), null, Cancellation);

        static double[] Issued(BacktestResult result, Range periods) =>
            [.. result.Comparison.SelectMany(band => band.Outcomes.Take(periods))
                .SelectMany(one => new[] { one.ForecastMw, one.LowMw, one.HighMw })];
    }

    [Fact]
    public void A_lead_scores_the_row_that_ends_then_against_the_last_completed_row()
    {
        // Each farm climbs by a thousandth of its capacity a row, so persistence is out by three thousandths at three rows.
        var ramp = Make(2, TimeSpan.FromMinutes(5)).With((farm, time, _) => Farms[farm].CapacityMw * (time - Start).TotalMinutes / 5000);
        var gapped = ramp.With((farm, time, mw) => farm == 1 && time == Day(1).AddMinutes(40) ? double.NaN : mw);
        var result = new Backtest(Day(1), Day(2), TimeSpan.FromMinutes(15)).Run(Case(gapped), null, Cancellation);
        Assert.Equal(96, result.Issues);
        Assert.Equal(95, result.Band.Outcomes.Count);
        Assert.Equal(Day(1).AddMinutes(10), result.Band.Outcomes[0].Time);
        Assert.Equal(0.003, result.Errors.PersistenceRmse, 1e-9);
        Assert.Equal(0.003, result.Errors.Rmse, 1e-6);
        Assert.Contains(result.Notes, note => note.StartsWith("96 forecasts are persistence", StringComparison.Ordinal));
        Assert.Contains(result.Notes, note => note.StartsWith("1 periods lack", StringComparison.Ordinal));
    }

    [Fact]
    public void The_interval_score_is_the_width_plus_each_miss_over_its_gamma()
    {
        ForecastOutcome[] outcomes =
            [new(Day(0), 50, 40, 60, 38), new(Day(4), 50, 40, 60, 61), new(Day(8), 50, 30, 70, 50), new(Day(12), 50, 30, 70, 70)];
        var score = BandScoring.Score("any", 0.1, 0.05, outcomes);
        Assert.Equal(30, score.MeanWidthMw);
        Assert.Equal(30 + (((2 / 0.1) + (1 / 0.05)) / 4), score.IntervalScore, 1e-12);
        Assert.Equal((0.25, 0.25), (score.Below.Observed, score.Above.Observed));
    }

    [Fact]
    public void Misses_that_come_in_a_run_give_a_wider_interval_than_scattered_ones()
    {
        var (scattered, run) = (Rate(hour => hour % 24 == 0), Rate(hour => hour < 100));
        Assert.Equal(scattered.Observed, run.Observed);
        Assert.False(scattered.Holds);
        Assert.True(run.Holds);

        static MissRate Rate(Func<int, bool> isMiss) => BandScoring.Score(
            "any",
            0.02,
            0.02,
            [.. Enumerable.Range(0, 2400).Select(hour => new ForecastOutcome(Start.AddHours(hour), 1, 1, 2, isMiss(hour) ? 0 : 1))]).Below;
    }
}
