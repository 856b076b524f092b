using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;

namespace Tdrc.Ems;

/// <summary>
/// A stored outlook's band at other risk levels. The forecaster is asked for both bands now, and each stored edge moves by their ratio at
/// its lead time. The forecast and the scenarios stay as stored, so two plans differ by their risk levels and nothing else.
/// </summary>
internal static class BandLevels
{
    private const double TrifleMw = 1e-3;

    /// <param name="problem">With the settings that are wanted.</param>
    /// <exception cref="NoOutlookException">The forecaster does not answer.</exception>
    public static async Task<Outlook> OutlookForAsync(
        DispatchProblem problem, IOutlooks outlooks, DateTimeOffset now, CancellationToken cancellation)
    {
        var (stored, wanted) = (problem.Outlook, problem.Settings);
        var band = stored.Band! with { GammaLsl = wanted.GammaLsl, GammaWpcl = wanted.GammaWpcl };
        if (band == stored.Band || problem.Farms.Count == 0)
        {
            return stored with { Band = band };
        }

        var horizon = Timeframe.From(now, stored.Period, stored.Period) with { PeriodCount = stored.PeriodCount };
        var made = wanted with { GammaLsl = stored.Band.GammaLsl, GammaWpcl = stored.Band.GammaWpcl };
        var before = (await outlooks.GetAsync(horizon, made, cancellation)).Outlook;
        var after = (await outlooks.GetAsync(horizon, wanted, cancellation)).Outlook;
        var capacityMw = problem.Farms.Sum(farm => farm.CapacityMw);

        double[] Moved(Func<WindBand, IReadOnlyList<double>> edge) => [.. horizon.Periods.Select(t =>
        {
            double OffsetMw(Outlook outlook) => edge(outlook.Band!)[t] - ForecastMw(outlook, t);
            var ratio = Math.Abs(OffsetMw(before)) > TrifleMw ? OffsetMw(after) / OffsetMw(before) : 1;

            // With the load's error in it, a band reaches beyond what the farms can give.
            var edgeMw = ForecastMw(stored, t) + (ratio * OffsetMw(stored));
            return stored.LoadSigmaMw is null ? Math.Clamp(edgeMw, 0, capacityMw) : edgeMw;
        })];

        return stored with
        {
            Band = band with
            {
                LowMw = wanted.GammaLsl == made.GammaLsl ? band.LowMw : Moved(each => each.LowMw),
                HighMw = wanted.GammaWpcl == made.GammaWpcl ? band.HighMw : Moved(each => each.HighMw),
            },
        };
    }

    private static double ForecastMw(Outlook outlook, int t) => outlook.ForecastMw.Sum(farm => farm[t]);
}
