using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>What an AC flow teaches the DC model about the states near it.</summary>
/// <param name="LimitMw">By branch, the DC flow at which it carries what schedules keep to in MVA.</param>
/// <param name="LargestUnitMw">The highest output of any unit or store.</param>
internal sealed record NetworkView(FlowResult Flow, double DemandMw, double[] LimitMw, double LargestUnitMw)
{
    /// <summary>Below this share of a rating, moving MW no longer helps a line that Mvar fill.</summary>
    private const double LeastShare = 0.3;

    /// <summary>The units that checks have found these states to need for their Mvar.</summary>
    public IReadOnlyList<int> Support { get; init; } = [];

    /// <param name="conditions">By bus, what gave the flow.</param>
    public static NetworkView Of(
        IReadOnlyList<BusCondition> conditions, FlowResult flow, DcModel dc, Ratings ratings, double demandMw, IEnumerable<double> unitMw)
    {
        // As the DC model sees them, each bus also takes the losses around it.
        var dcMw = dc.FlowsMw([.. conditions.Select((bus, index) => bus.Mw + flow.SlackMw[index] - flow.BusLossesMw[index])]);
        double[] limitMw = [.. dcMw.Select((mw, branch) =>
        {
            var allowedMva = ratings.ScheduledMva(branch);
            var atEitherEndMw = Math.Min(
                LimitAt(flow.FromMw[branch], flow.FromMvar[branch], mw, allowedMva),
                LimitAt(-flow.ToMw[branch], flow.ToMvar[branch], mw, allowedMva));
            return Math.Max(atEitherEndMw, LeastShare * allowedMva);
        })];
        return new NetworkView(flow, demandMw, limitMw, unitMw.DefaultIfEmpty().Max());
    }

    /// <summary>By bus, in step with the demand.</summary>
    public double LossesMw(int bus, double demandMw) => Flow.BusLossesMw[bus] * (DemandMw > 0 ? demandMw / DemandMw : 1);

    public NetworkView NoLooserThan(NetworkView other) => this with { LimitMw = [.. LimitMw.Zip(other.LimitMw, Math.Min)] };

    // What the Mvar leave of the rating, less the MW by which AC passes DC.
    private static double LimitAt(double mw, double mvar, double dcMw, double allowedMva) =>
        Math.Sqrt(Math.Max(0, (allowedMva * allowedMva) - (mvar * mvar))) - (Math.Sign(dcMw) * (mw - dcMw));
}
