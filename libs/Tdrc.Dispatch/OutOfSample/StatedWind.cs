using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>
/// Wind as a fixed outlook states it: normal errors of its sigmas, within each farm's capacity, and independent between periods. If it
/// has a band, the farms share one common factor, which is sized on each side so that their total reaches that edge at its risk level.
/// </summary>
public static class StatedWind
{
    /// <returns>Samples without end.</returns>
    /// <exception cref="InputException">The outlook has no sigmas.</exception>
    public static IEnumerable<WindScenario> Samples(DispatchProblem problem, int seed, string source)
    {
        var outlook = problem.Outlook;
        var sigmaMw = outlook.SigmaMw ?? throw new InputException(
            source, "", "the outlook does not say how far each farm may stray from its forecast, so there is nothing to draw from; "
            + "give an outlook with a sigma.csv, or forecast the wind with --day");
        return Draw(problem, Arrays.Of(outlook.PeriodCount, t => SpreadIn(outlook, [.. sigmaMw.Select(farm => farm[t])], t)), seed);
    }

    private static IEnumerable<WindScenario> Draw(DispatchProblem problem, Spread[] spreads, int seed)
    {
        var outlook = problem.Outlook;
        var normal = new Normal(0, 1, new Random(seed));
        while (true)
        {
            var common = Arrays.Of(outlook.PeriodCount, _ => normal.Sample());
            var windMw = Arrays.Of(problem.Farms.Count, outlook.PeriodCount, (farm, t) =>
            {
                var loading = common[t] < 0 ? spreads[t].LoadingBelow : spreads[t].LoadingAbove;
                var standard = (loading * common[t]) + (Math.Sqrt(Math.Max(0, 1 - (loading * loading))) * normal.Sample());
                return Math.Clamp(outlook.ForecastMw[farm][t] + (spreads[t].SigmaMw[farm] * standard), 0, problem.Farms[farm].CapacityMw);
            });
            yield return new WindScenario("sample", 1, windMw)
            {
                LoadErrorMw = outlook.LoadSigmaMw?.Select(mw => mw * normal.Sample()).ToArray(),
            };
        }
    }

    private static Spread SpreadIn(Outlook outlook, double[] sigmaMw, int t)
    {
        if (outlook.Band is not { } band)
        {
            return new Spread(sigmaMw, 0, 0);
        }

        var forecastMw = outlook.ForecastMw.Sum(farm => farm[t]);
        double WindVariance(double marginMw, double gamma) =>
            gamma >= 0.5 ? 0 : Math.Pow(Math.Max(0, marginMw) / Normal.InvCDF(0, 1, gamma), 2) - Math.Pow(outlook.LoadSigmaMw?[t] ?? 0, 2);

        return new Spread(
            sigmaMw,
            Loading(sigmaMw, WindVariance(forecastMw - band.LowMw[t], band.GammaLsl)),
            Loading(sigmaMw, WindVariance(band.HighMw[t] - forecastMw, band.GammaWpcl)));
    }

    /// <summary>The common factor's weight that gives the total this variance: 0 for independent farms, 1 for farms in step.</summary>
    private static double Loading(double[] sigmaMw, double variance)
    {
        var independent = sigmaMw.Sum(mw => mw * mw);
        var inStep = Math.Pow(sigmaMw.Sum(), 2);
        if (variance <= independent || inStep == 0)
        {
            return 0;
        }

        return Math.Sqrt(variance >= inStep ? variance / inStep : (variance - independent) / (inStep - independent));
    }

    /// <summary>One period's sigmas by farm, and the common factor's weight when it is below and above its mean.</summary>
    private sealed record Spread(double[] SigmaMw, double LoadingBelow, double LoadingAbove);
}
