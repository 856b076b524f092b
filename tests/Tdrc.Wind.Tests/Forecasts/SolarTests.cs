using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class SolarTests
{
    private static readonly Farm[] Mixed = [Farms[0], Farms[1], Farms[2] with { Kind = FarmKind.Solar }];

    /// <summary>The third farm under a sun that is up from 06:00 to 18:00, with its wind turned into clouds.</summary>
    private static readonly TimeSeries Sunny = Hourly.With((farm, time, mw) =>
        farm == 2 ? Math.Max(0, Math.Sin(Math.PI * (time.Hour - 5.5) / 12)) * (150 - (0.7 * mw)) : mw);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Solar_power_is_forecast_by_day_and_is_nothing_at_night_in_any_scenario(bool trained)
    {
        var history = Sunny.CompletedBy(Day(60));
        var forecaster = new WindForecaster(Mixed, history, null, trained ? Train(history, farms: Mixed) : null);
        var (noonSquares, misses, days) = (0.0, 0, 40);
        for (var day = 60; day < 60 + days; day++)
        {
            forecaster.Observe(Sunny.CompletedBy(Day(day)));
            var outlook = forecaster.Next(24, new StudySettings { GammaLsl = 0.05, GammaWpcl = 0.05 });
            foreach (var night in new[] { 0, 4, 19, 23 })
            {
                Assert.Equal(0, outlook.ForecastMw[2][night] + outlook.SigmaMw![2][night], 1e-6);
                Assert.All(outlook.Scenarios, one => Assert.Equal(0, one.WindMw[2][night], 1e-6));
                Assert.InRange(outlook.Band!.HighMw[night], 0, 150.001);
            }

            Assert.True(outlook.Scenarios.Max(one => one.WindMw[2][12]) - outlook.Scenarios.Min(one => one.WindMw[2][12]) > 5);
            noonSquares += Math.Pow(outlook.ForecastMw[2][12] - Sunny.MeanMw(2, outlook.TimeOf(12), Hour), 2);
            misses += Enumerable.Range(0, 24).Count(t =>
                Sunny.TotalMw(outlook.TimeOf(t), Hour) is var mw && (mw < outlook.Band!.LowMw[t] || mw > outlook.Band.HighMw[t]));
        }

        // Noon's power is about 110 MW, and the clouds alone move it by 30.
        Assert.InRange(Math.Sqrt(noonSquares / days), 10, 40);
        Assert.InRange(misses / (24.0 * days), 0.01, 0.16);
    }
}
