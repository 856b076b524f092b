namespace Tdrc.Cases;

/// <summary>
/// A year of five-minute wind power, and an hourly provider's forecast of it. A farm's wind speed is the sum of weather systems that
/// cross the map from the west, regional weather that neighbours share, and gusts of its own; season and time of day scale it.
/// </summary>
internal sealed class SyntheticWind
{
    private const int StepsPerHour = 12;
    private const int StepsPerDay = 24 * StepsPerHour;
    private const int Steps = SyntheticYear.Days * StepsPerDay;
    private const double FrontKmPerStep = 3.5;
    private const double RegionKm = 70;

    private readonly Dice _dice;
    private readonly double _eastEdgeKm;
    private readonly double[] _systems;
    private readonly double[] _providerError;
    private readonly (Site Centre, double[] Weather)[] _regions;
    private readonly double[] _climate;

    private SyntheticWind(IReadOnlyList<Site> sites, Dice dice)
    {
        _dice = dice;
        _eastEdgeKm = sites.Max(site => site.EastKm);
        _systems = dice.Drift(Steps + (int)(_eastEdgeKm / FrontKmPerStep) + 1, lagSteps: 14 * StepsPerHour);
        _providerError = dice.Drift(Steps / StepsPerHour, lagSteps: 4);
        _regions = [.. dice.Shuffled(sites).Take(8).Select(centre => (centre, dice.Drift(Steps, lagSteps: 3 * StepsPerHour)))];
        _climate = new double[Steps];
        for (var step = 0; step < Steps; step++)
        {
            // Windier in winter, and in the afternoon.
            var days = (double)step / StepsPerDay;
            _climate[step] =
                (1 + (0.09 * SyntheticYear.Wave((days - 20) / SyntheticYear.Days))) * (1 + (0.08 * SyntheticYear.Wave(days - 0.65)));
        }
    }

    /// <param name="sites">Where each farm stands; no coordinate is negative.</param>
    public static (TimeSeries Wind, TimeSeries Forecast) Generate(IReadOnlyList<Farm> farms, IReadOnlyList<Site> sites, Dice dice)
    {
        var weather = farms.Count == 0 ? null : new SyntheticWind(sites, dice);
        var power = farms.Zip(sites, (farm, site) => weather!.Power(farm.CapacityMw, site)).ToList();
        string[] ids = [.. farms.Select(farm => farm.Id)];
        return (
            new TimeSeries(SyntheticYear.Start, TimeSpan.FromHours(1) / StepsPerHour, ids, [.. power.Select(farm => farm.ActualMw)]),
            new TimeSeries(SyntheticYear.Start, TimeSpan.FromHours(1), ids, [.. power.Select(farm => farm.ForecastMw)]));
    }

    /// <summary>A farm's output as a share of capacity: cut-in at 3 m/s, rated at 13, and storm shutdown from 23 to 27.</summary>
    private static double PowerCurve(double metresPerSecond)
    {
        var rise = Math.Clamp((metresPerSecond - 3) / 10, 0, 1);
        return 0.97 * rise * rise * (3 - (2 * rise)) * Math.Clamp((27 - metresPerSecond) / 4, 0, 1);
    }

    /// <summary>Skews a standard normal value into the shape of wind speeds, with a mean near 1.</summary>
    private static double Skewed(double normal) => (0.98 + (0.19 * normal)) * (0.98 + (0.19 * normal));

    private (double[] ActualMw, double[] ForecastMw) Power(double capacityMw, Site site)
    {
        var meanSpeed = _dice.Between(6.6, 7.6);
        var lead = (int)((_eastEdgeKm - site.EastKm) / FrontKmPerStep);
        var regional = Regional(site);
        var (local, ownError) = (_dice.Drift(Steps, lagSteps: 7), _dice.Drift(Steps / StepsPerHour, lagSteps: 3));
        var (actualMw, forecastMw) = (new double[Steps], new double[Steps / StepsPerHour]);
        var perMw = capacityMw < 10 ? 1000.0 : 10.0;
        double Mw(int step, double normal) =>
            Math.Floor(perMw * capacityMw * PowerCurve(meanSpeed * _climate[step] * Skewed(normal))) / perMw;

        var gust = 0.0;
        for (var step = 0; step < Steps; step++)
        {
            gust = (0.7 * gust) + (0.045 * _dice.Normal());
            actualMw[step] = Mw(step, (0.8 * _systems[step + lead]) + (0.53 * regional[step]) + (0.26 * local[step]) + gust);
        }

        // The provider sees the large systems, part of the regional weather and nothing local, and makes errors of its own.
        for (var hour = 0; hour < forecastMw.Length; hour++)
        {
            var step = (hour * StepsPerHour) + (StepsPerHour / 2);
            var error = (0.2 * _providerError[hour]) + (0.15 * ownError[hour]);
            forecastMw[hour] = Mw(step, (0.76 * _systems[step + lead]) + (0.3 * regional[step]) + error);
        }

        return (actualMw, forecastMw);
    }

    /// <summary>The regions' weather, weighted by nearness, with variance 1.</summary>
    private double[] Regional(Site site)
    {
        double[] weights = [.. _regions.Select(region => site.KmTo(region.Centre) / RegionKm).Select(far => 1 / (1 + (far * far)))];
        var norm = Math.Sqrt(weights.Sum(weight => weight * weight));
        var sum = new double[Steps];
        foreach (var ((_, weather), weight) in _regions.Zip(weights, (region, weight) => (region, weight / norm)))
        {
            for (var step = 0; step < sum.Length; step++)
            {
                sum[step] += weight * weather[step];
            }
        }

        return sum;
    }
}
