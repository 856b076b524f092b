using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class BandTests
{
    private static readonly StudySettings FivePercent = new() { GammaLsl = 0.05, GammaWpcl = 0.05 };

    [Fact]
    public void The_independent_band_is_the_papers_formula_and_the_gaussian_one_counts_the_covariance()
    {
        var forecaster = Forecaster(Day(120), Model);
        var settings = new StudySettings { GammaLsl = 0.005, GammaWpcl = 0.05, Band = BandKind.Independent };
        var independent = forecaster.Next(24, settings);
        var forecastMw = independent.ForecastMw.Sum(farm => farm[20]);
        var sigmaMw = Math.Sqrt(independent.SigmaMw!.Sum(farm => farm[20] * farm[20]));
        Assert.Equal("independent", independent.Band!.Name);
        Assert.Equal(forecastMw - (2.575829 * sigmaMw), independent.Band.LowMw[20], 1e-3);
        Assert.Equal(forecastMw + (1.644854 * sigmaMw), independent.Band.HighMw[20], 1e-3);

        // The farms' errors go together, but not wholly, so the total's sigma lies between the two ways of adding them.
        var gaussianSigmaMw = forecaster.Next(24, settings with { Band = BandKind.Gaussian }).WidthMw(20) / (2.575829 + 1.644854);
        Assert.InRange(gaussianSigmaMw, 1.3 * sigmaMw, independent.SigmaMw!.Sum(farm => farm[20]));
    }

    [Theory]
    [InlineData(1, 0.05, 0.005)]
    [InlineData(6, 0.025, 0.05)]
    public void The_calibrated_band_keeps_its_promise_on_wind_that_it_has_not_seen(int leadHours, double gammaLsl, double gammaWpcl)
    {
        var settings = new StudySettings { GammaLsl = gammaLsl, GammaWpcl = gammaWpcl };
        var outcomes = Forecaster(Day(400), Model).TrackRecord(leadHours * Hour, Day(121), settings, Cancellation);
        var score = BandScoring.Score("calibrated", gammaLsl, gammaWpcl, outcomes);
        Assert.InRange(score.Below.Observed, 0.6 * gammaLsl, (1.25 * gammaLsl) + 0.001);
        Assert.InRange(score.Above.Observed, 0.4 * gammaWpcl, (1.25 * gammaWpcl) + 0.001);
        Assert.All(outcomes, one => Assert.True(one.LowMw >= 0 && one.HighMw <= 300));
    }

    [Fact]
    public void The_track_record_is_what_was_issued_at_the_time()
    {
        var issued = Forecaster(Day(125), Model).Next(3);
        var recalled = Forecaster(Day(130), Model).TrackRecord(3 * Hour, issued.TimeOf(2), new StudySettings(), Cancellation)[0];
        Assert.Equal(issued.TimeOf(2), recalled.Time);
        Assert.Equal(issued.Band!.LowMw[2], recalled.LowMw, 1e-3);
        Assert.Equal(issued.Band.HighMw[2], recalled.HighMw, 1e-3);
        Assert.Equal(Hourly.TotalMw(recalled.Time, Hour), recalled.ActualMw, 1e-6);
    }

    [Fact]
    public void The_calibrated_band_corrects_itself_when_the_wind_turns_gusty_and_the_gaussian_one_does_not()
    {
        var forecaster = Forecaster(Day(400), Model, Make(400, Hour, day => day < 120 ? 1 : 4));
        Assert.InRange(MissRate(BandKind.Calibrated), 0.07, 0.125);
        Assert.InRange(MissRate(BandKind.Gaussian), 0.3, 1);

        double MissRate(BandKind band) => forecaster.TrackRecord(Hour, Day(150), FivePercent with { Band = band }, Cancellation)
            .Average(one => one.ActualMw < one.LowMw || one.ActualMw > one.HighMw ? 1.0 : 0);
    }

    [Fact]
    public void The_calibrated_band_is_narrow_in_steady_wind_and_near_calm()
    {
        var wind = Make(300, Hour, day => (int)(day / 5) % 2 == 0 ? 0.3 : 6);
        var outcomes = Forecaster(Day(300), null, wind).TrackRecord(Hour, Day(200), FivePercent, Cancellation);
        double WidthMw(Func<ForecastOutcome, bool> when) => outcomes.Where(when).Average(one => one.HighMw - one.LowMw);

        Assert.True(WidthMw(one => (one.Time - Start).TotalDays % 10 is > 1 and < 5)
            < 0.6 * WidthMw(one => (one.Time - Start).TotalDays % 10 > 6));
        Assert.True(WidthMw(one => one.ForecastMw < 20) < 0.6 * WidthMw(one => one.ForecastMw is > 120 and < 180));
    }

    [Fact]
    public void A_smaller_risk_never_gives_a_narrower_band()
    {
        var forecaster = Forecaster(Day(140), Model);
        var bands = new[] { 0.45, 0.2, 0.05, 0.025, 0.005, 1e-4, 1e-12 }
            .Select(gamma => forecaster.Next(24, new StudySettings { GammaLsl = gamma, GammaWpcl = gamma, Samples = 1 }).Band!).ToArray();
        foreach (var ((looser, tighter), t) in bands.Zip(bands.Skip(1)).SelectMany(pair => Enumerable.Range(0, 24).Select(t => (pair, t))))
        {
            Assert.InRange(tighter.LowMw[t], 0, looser.LowMw[t]);
            Assert.InRange(tighter.HighMw[t], looser.HighMw[t], 300);
        }
    }

    [Fact]
    public void With_a_load_error_the_band_holds_for_wind_less_that_error()
    {
        var forecaster = new WindForecaster(Farms, Hourly.CompletedBy(Day(120)), null, Model) { Load = Case(Hourly).Load };
        var settings = FivePercent with { LoadErrorShare = 0.015, Samples = 1, Clusters = 1 };
        var random = new Random(5);
        List<double> missed = [];
        for (var now = Day(120); now < Day(180); now += Hour)
        {
            forecaster.Observe(Hourly.CompletedBy(now));
            var horizon = forecaster.Forecast(now, Hour, 1, null, Cancellation);
            var (lowMw, highMw) = horizon.Band(horizon.Periods[0], settings, loadSigmaMw: 15);
            missed.Add(Hourly.TotalMw(now, Hour) - Normal.Sample(random, 0, 15) is var mw && (mw < lowMw || mw > highMw) ? 1 : 0);
        }

        Assert.InRange(missed.Mean(), 0.075, 0.125);
        Assert.Equal(15, forecaster.Next(1, settings).LoadSigmaMw![0], 1e-9);
        Assert.Null(forecaster.Next(1).LoadSigmaMw);
    }

    [Fact]
    public void With_no_farms_the_band_and_scenarios_are_the_loads_alone()
    {
        var settings = FivePercent with { LoadErrorShare = 0.02, Clusters = 20 };
        var outlook = WindForecaster.WithoutHistory([], Start, Case(Hourly).Load).Next(1, settings);
        Assert.Equal(-1.644854 * 20, outlook.Band!.LowMw[0], 1e-3);
        Assert.Equal(20, Math.Sqrt(outlook.Scenarios.Sum(one => one.Probability * Math.Pow(one.LoadErrorMw![0], 2))), tolerance: 3);
    }
}
