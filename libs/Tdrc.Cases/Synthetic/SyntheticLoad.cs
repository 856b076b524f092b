namespace Tdrc.Cases;

/// <summary>A year of hourly system load: a daily curve, lighter weekends, winter and summer peaks, and spells of weather.</summary>
internal static class SyntheticLoad
{
    /// <summary>A plan made on the wind record's last day still needs load for its whole horizon.</summary>
    private const int ExtraDays = 3;

    private static readonly double[] WinterDay =
    [
        0.72, 0.69, 0.675, 0.67, 0.68, 0.72, 0.80, 0.88, 0.92, 0.93, 0.93, 0.925,
        0.915, 0.905, 0.90, 0.91, 0.945, 0.99, 1.00, 0.98, 0.94, 0.89, 0.83, 0.77,
    ];

    private static readonly double[] SummerDay =
    [
        0.74, 0.705, 0.685, 0.675, 0.68, 0.70, 0.755, 0.82, 0.875, 0.915, 0.945, 0.97,
        0.985, 0.995, 1.00, 0.995, 0.985, 0.97, 0.95, 0.93, 0.915, 0.89, 0.84, 0.785,
    ];

    public static TimeSeries Generate(double peakMw, Dice dice)
    {
        var shape = new double[(SyntheticYear.Days + ExtraDays) * 24];
        var (weather, noise) = (dice.Drift(shape.Length, lagSteps: 40), dice.Drift(shape.Length, lagSteps: 1.5));
        for (var hour = 0; hour < shape.Length; hour++)
        {
            var yearsFromMidwinter = ((hour / 24.0) - 18) / SyntheticYear.Days;
            var winter = (1 + SyntheticYear.Wave(yearsFromMidwinter)) / 2;
            var daily = (winter * WinterDay[hour % 24]) + ((1 - winter) * SummerDay[hour % 24]);

            // A weekend lowers the day's rise and leaves the night much as it is.
            var rise = SyntheticYear.Start.AddHours(hour - 3).DayOfWeek switch
            {
                DayOfWeek.Saturday => 0.75,
                DayOfWeek.Sunday => 0.65,
                _ => 1,
            };
            var season = 1 + (0.04 * SyntheticYear.Wave(2 * yearsFromMidwinter)) + (0.03 * winter);
            shape[hour] = (0.67 + (rise * (daily - 0.67))) * season * (1 + (0.015 * weather[hour]) + (0.003 * noise[hour]));
        }

        var highest = shape.Max();
        double[] loadMw = [.. shape.Select(level => Math.Round(level / highest * peakMw, peakMw < 100 ? 4 : 1))];
        return new TimeSeries(SyntheticYear.Start, TimeSpan.FromHours(1), [SeriesFile.LoadColumn], [loadMw]);
    }
}
