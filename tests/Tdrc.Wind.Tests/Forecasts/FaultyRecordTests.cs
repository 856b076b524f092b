using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class FaultyRecordTests
{
    private static readonly DateTimeOffset Now = Day(131);

    [Theory]
    [InlineData(double.NaN, "Farm East was missing or flagged for 12 h")]
    [InlineData(9999, "Farm East was out of range for 12 h")]
    [InlineData(-999, "Farm East was out of range for 12 h")]
    [InlineData(77, "Farm East was stuck at one value for 7 h")]
    public void A_faulty_farm_is_named_and_widens_the_band(double mwRead, string note)
    {
        var faulty = Hourly.With((farm, time, mw) => farm == 2 && time >= Now.AddHours(-12) ? mwRead : mw);
        var issued = Issue(Forecaster(Now, Model, faulty), new LiveWind(Now, [Last(0), Last(1), mwRead]));
        var sound = Issue(Forecaster(Now, Model), new LiveWind(Now, [Last(0), Last(1), Last(2)]));
        Assert.Empty(sound.Notes);
        Assert.StartsWith(note, Assert.Single(issued.Notes));
        Assert.All(issued.Outlook.Numbers(), value => Assert.InRange(value, 0, 300));
        Assert.True(issued.Outlook.WidthMw(0) > 1.5 * sound.Outlook.WidthMw(0));

        static double Last(int farm) => Hourly.MeanMw(farm, Now - Hour, Hour);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(150)]
    public void A_long_calm_or_gale_is_not_a_stuck_sensor(double mwRead)
    {
        var steady = Hourly.With((farm, time, mw) => farm == 2 && time >= Now.AddHours(-20) ? mwRead : mw);
        var issued = Issue(Forecaster(Now, null, steady));
        Assert.DoesNotContain(issued.Notes, note => note.Contains("East", StringComparison.Ordinal));
        Assert.Equal(mwRead, issued.Outlook.ForecastMw[2][0], 1e-3);
    }

    [Fact]
    public void After_a_silence_the_forecast_reaches_on_from_the_last_wind_heard()
    {
        var silent = Hourly.With((_, time, mw) => time >= Now.AddHours(-10) ? double.NaN : mw);
        var issued = Issue(Forecaster(Now, Model, silent));
        var fromThen = Forecaster(Now.AddHours(-10), Model).Next(11);
        Assert.Contains(issued.Notes, note => note.StartsWith("The history has no wind after 2024-05-10 14:00", StringComparison.Ordinal));
        Assert.Equal(fromThen.ForecastMw[0][10], issued.Outlook.ForecastMw[0][0]);
        Assert.Equal(fromThen.WidthMw(10), issued.Outlook.WidthMw(0), tolerance: 5);
    }

    [Fact]
    public void A_new_farm_borrows_from_the_others()
    {
        var history = Hourly.CompletedBy(Day(30)).With((farm, time, mw) => farm == 1 && time < Day(28) ? double.NaN : mw);
        var issued = Issue(new WindForecaster(Farms, history, null, Train(history)));
        Assert.StartsWith("Farm Middle has only 2 days of history", Assert.Single(issued.Notes));
        Assert.Equal(Hourly.MeanMw(1, Day(30), Hour), issued.Outlook.ForecastMw[1][0], tolerance: 12);
        Assert.InRange(issued.Outlook.SigmaMw![1][5], 4, 20);
    }

    [Fact]
    public void Wind_that_never_blows_trains_a_model_that_says_so()
    {
        var history = Hourly.CompletedBy(Day(15)).With((_, _, _) => 0);
        var outlook = new WindForecaster(Farms, history, null, Train(history)).Next(24);
        Assert.All(outlook.ForecastMw.SelectMany(mw => mw).Concat(outlook.Band!.HighMw), mw => Assert.InRange(mw, 0, 0.01));
        Assert.Equal(1, Assert.Single(outlook.Scenarios).Probability, 1e-9);
    }

    [Fact]
    public void With_too_little_history_there_is_persistence_and_a_cautious_band_that_holds()
    {
        Assert.Null(WindModel.Train(Farms, Hourly.CompletedBy(Day(13.9)), null, Cancellation));
        var forecaster = Forecaster(Day(0), null);
        var (misses, periods) = (0, 0);
        for (var now = Day(0); now < Day(13); now += 6 * Hour)
        {
            forecaster.Observe(Hourly.CompletedBy(now));
            var issued = Issue(forecaster);
            Assert.True(issued.IsFallback);
            Assert.Contains(issued.Notes, note => note.Contains("cautious defaults", StringComparison.Ordinal));
            var band = issued.Outlook.Band!;
            periods += band.LowMw.Count;
            misses += band.LowMw
                .Where((lowMw, t) => Hourly.TotalMw(now + (t * Hour), Hour) is var mw && (mw < lowMw || mw > band.HighMw[t])).Count();
        }

        Assert.Equal(Hourly.MeanMw(0, forecaster.ObservedUntil - Hour, Hour), forecaster.Next(6).ForecastMw[0][5], 1e-3);
        Assert.InRange((double)misses / periods, 0, 0.075);
    }

    [Fact]
    public void With_no_history_the_live_wind_goes_on()
    {
        var outlook = WindForecaster.WithoutHistory(Farms, Now)
            .Issue(Now, TimeSpan.FromMinutes(15), 4, new StudySettings(), new LiveWind(Now.AddSeconds(-2), [80, 40, 120]), Cancellation)
                .Outlook;
        Assert.Equal(80, outlook.ForecastMw[0][0], tolerance: 1);
        Assert.InRange(outlook.Band!.LowMw[0], 190, 235);
        Assert.True(outlook.WidthMw(3) > outlook.WidthMw(0));
    }

    [Fact]
    public void A_case_with_no_farms_has_one_empty_scenario()
    {
        var issued = Issue(WindForecaster.WithoutHistory([], Now));
        Assert.Empty(issued.Notes);
        Assert.False(issued.IsFallback);
        Assert.All(issued.Outlook.Band!.HighMw, mw => Assert.Equal(0, mw));
        Assert.Equal(1, Assert.Single(issued.Outlook.Scenarios).Probability, 1e-9);
    }

    private static IssuedOutlook Issue(WindForecaster forecaster, LiveWind? live = null) =>
        forecaster.Issue(forecaster.ObservedUntil, Hour, 6, new StudySettings { Samples = 50 }, live, Cancellation);
}
