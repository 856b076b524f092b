namespace Tdrc.Cases;

/// <summary>
/// Solar power in the shape of <see cref="SyntheticWind"/>: a clear sky by season and time of day, under weather that all farms share and
/// clouds of their own.
/// </summary>
internal static class SyntheticSun
{
    private const int StepsPerHour = 12;
    private const int Steps = SyntheticYear.Days * 24 * StepsPerHour;

    /// <returns>By farm, five-minute power and an hourly forecast of it.</returns>
    public static List<(double[] ActualMw, double[] ForecastMw)> Generate(IReadOnlyList<Farm> farms, Dice dice)
    {
        var weather = dice.Drift(Steps, lagSteps: 10 * StepsPerHour);
        var providerError = dice.Drift(Steps / StepsPerHour, lagSteps: 4);
        return [.. farms.Select(farm =>
        {
            var clouds = dice.Drift(Steps, lagSteps: 4);
            double Mw(int step, double normal) =>
                Math.Floor(10 * farm.CapacityMw * ClearSky(step) * Math.Clamp(0.75 + (0.28 * normal), 0.12, 1)) / 10;

            double[] actualMw = [.. Enumerable.Range(0, Steps).Select(step => Mw(step, (0.9 * weather[step]) + (0.4 * clouds[step])))];
            double[] forecastMw = [.. providerError.Select((error, hour) =>
            {
                var step = (hour * StepsPerHour) + (StepsPerHour / 2);
                return Mw(step, (0.82 * weather[step]) + (0.25 * error));
            })];
            return (actualMw, forecastMw);
        })];
    }

    /// <summary>As a share of capacity. Days last from 8 hours in December to 16 in June.</summary>
    private static double ClearSky(int step)
    {
        var days = (step + 0.5) / (24 * StepsPerHour);
        var summer = SyntheticYear.Wave((days - 172) / SyntheticYear.Days);
        var fromNoon = 24 * (days - Math.Floor(days) - 0.5) / (6 + (2 * summer));
        var height = Math.Max(0, 1 - (fromNoon * fromNoon));
        return (0.72 + (0.2 * summer)) * height * Math.Sqrt(height);
    }
}
