using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>Finds the branches whose status is worth a second fit, the other way round.</summary>
internal static class BreakerSuspects
{
    private const double LeastResidual = 3;

    /// <returns>The most doubtful first.</returns>
    public static IEnumerable<int> In(Network network, Fit fit, Row[] rows)
    {
        var sites = fit.Model.Sites;
        var largestResidual = new double?[sites.Count];
        var showsPower = new bool[sites.Count];
        foreach (var (row, result) in rows.Zip(fit.Results))
        {
            if (!row.IsRejected && row.Source != MeasurementSource.Forecast)
            {
                largestResidual[row.Site] = Math.Max(largestResidual[row.Site] ?? 0, result.NormalisedResidual);
                showsPower[row.Site] |= row.ShowsPower;
            }
        }

        // The larger of two, or the one that there is.
        static double? Larger(double? one, double? other) => one > other ? one : other ?? one;
        double? AtBus(int end) =>
            Larger(largestResidual[sites.Injection(sites.BusOf(end))], largestResidual[MeterSites.Voltage(sites.BusOf(end))]);

        double Doubt(int branch)
        {
            var (from, to) = (sites.FromEnd(branch), sites.ToEnd(branch));
            if (Larger(largestResidual[from], largestResidual[to]) is not { } own)
            {
                // With no meter of its own, a wrong status unbalances both of its buses.
                return Math.Min(AtBus(from) ?? AtBus(to) ?? 0, AtBus(to) ?? AtBus(from) ?? 0);
            }

            var ownMetersAgree = fit.Model.Closed[branch] == (showsPower[from] || showsPower[to]);
            return ownMetersAgree ? 0 : Math.Max(own, Larger(AtBus(from), AtBus(to)) ?? 0);
        }

        return from branch in network.Branches.Index()
               where branch.Item is not { ResistancePu: 0, ReactancePu: 0 }
               let doubt = Doubt(branch.Index)
               where doubt > LeastResidual
               orderby doubt descending
               select branch.Index;
    }
}
