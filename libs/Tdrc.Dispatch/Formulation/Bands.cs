using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.Dispatch;

internal static class Bands
{
    /// <summary>The outlook's own band, or else the paper's from its sigmas, or else none.</summary>
    public static WindBand? Of(Outlook outlook, StudySettings settings)
    {
        if (outlook.Band is { } given)
        {
            RequireLevel("gamma_lsl", settings.GammaLsl, given.GammaLsl);
            RequireLevel("gamma_wpcl", settings.GammaWpcl, given.GammaWpcl);
            return given;
        }

        if (outlook.SigmaMw is not { } sigmaMw)
        {
            return null;
        }

        double[] Edge(double quantile) => Arrays.Of(outlook.PeriodCount, t =>
        {
            var variance = sigmaMw.Sum(farm => farm[t] * farm[t]) + Math.Pow(outlook.LoadSigmaMw?[t] ?? 0, 2);
            return outlook.ForecastMw.Sum(farm => farm[t]) + (Normal.InvCDF(0, 1, quantile) * Math.Sqrt(variance));
        });

        return new WindBand("independent", settings.GammaLsl, settings.GammaWpcl, Edge(settings.GammaLsl), Edge(1 - settings.GammaWpcl));
    }

    private static void RequireLevel(string key, double asked, double made)
    {
        if (Math.Abs(asked - made) > 1e-9)
        {
            throw new InputException(
                key, "",
                FormattableString.Invariant($"{asked} was asked for, but the outlook's band was made for {made}; forecast it again"));
        }
    }
}
