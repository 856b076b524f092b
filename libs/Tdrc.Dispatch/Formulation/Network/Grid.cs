using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Dispatch;

/// <summary>One direction of a branch's rating: in the intact grid, or after the loss of another branch.</summary>
/// <param name="Sign">1 for flow from the from-bus, -1 for flow towards it.</param>
internal readonly record struct LineLimit(int Branch, int Sign, int? Lost = null);

/// <param name="FlowMw">In the limit's direction.</param>
internal readonly record struct Loading(LineLimit Limit, double FlowMw, double RatingMw)
{
    public double ExcessMw => FlowMw - RatingMw;
}

/// <summary>The DC network as the dispatch sees it. A zone is what must balance: an island, or an isolated bus.</summary>
internal sealed class Grid
{
    /// <summary>N-1 security keeps a factor for each pair of branches: 800 MB at this many.</summary>
    private const int MostSecuredBranches = 10_000;

    private readonly Dictionary<int, double[]> _outageFactors = [];

    public Grid(Network network, bool secure)
    {
        if (secure && network.Branches.Count > MostSecuredBranches)
        {
            throw new InputException("setting security", "", FormattableString.Invariant(
                $"n-1 takes at most {MostSecuredBranches:N0} branches, and the network has {network.Branches.Count:N0}; ")
                + "reduce the network, or solve it with --set security=none.");
        }

        Dc = new DcModel(network);
        var zones = Dc.Islands.Count;
        ZoneOf = Arrays.Of(BusCount, bus => Dc.Islands.IslandOf(bus) == Islands.None ? zones++ : Dc.Islands.IslandOf(bus));
        ZoneCount = zones;
        LiveBranches = [.. Enumerable.Range(0, network.Branches.Count).Where(Dc.Islands.IsLive)];
        UnsecuredBranches = secure ? [.. LiveBranches.Where(Dc.Islands.Splits)] : [];
        if (secure)
        {
            _outageFactors = LiveBranches.Except(UnsecuredBranches).ToDictionary(lost => lost, Dc.OutageFactors);
        }
    }

    public DcModel Dc { get; }

    public Network Network => Dc.Network;

    public int BusCount => Network.Buses.Count;

    public int[] ZoneOf { get; }

    public int ZoneCount { get; }

    public int[] LiveBranches { get; }

    public int[] UnsecuredBranches { get; }

    /// <summary>The flow in the limit's direction is the offset plus these factors, by bus, times the net injections.</summary>
    public (double[] Factors, double OffsetMw) FlowOf(LineLimit limit)
    {
        var own = Dc.ShiftFactors(limit.Branch);
        var (share, lost) = limit.Lost is { } branch ? (_outageFactors[branch][limit.Branch], branch) : (0, limit.Branch);
        var other = Dc.ShiftFactors(lost);
        return (
            Arrays.Of(BusCount, bus => limit.Sign * (own[bus] + (share * other[bus]))),
            limit.Sign * (Dc.OffsetsMw[limit.Branch] + (share * Dc.OffsetsMw[lost])));
    }

    /// <summary>The branches of the intact grid whose flow is above a share of their rating.</summary>
    public IEnumerable<Loading> Loadings(double[] flowMw, double[] ratingsMw, double share, double[]? deratedMw = null)
    {
        foreach (var branch in LiveBranches)
        {
            var ratingMw = ratingsMw[branch] - (deratedMw?[branch] ?? 0);
            if (Math.Abs(flowMw[branch]) > share * ratingMw)
            {
                yield return new Loading(new LineLimit(branch, flowMw[branch] < 0 ? -1 : 1), Math.Abs(flowMw[branch]), ratingMw);
            }
        }
    }

    /// <summary>
    /// Under N-1 security, each branch after the loss that is worst for it, if that loads it above a share of its rating.
    /// </summary>
    public IEnumerable<Loading> OutageLoadings(double[] flowMw, double share)
    {
        if (_outageFactors.Count == 0)
        {
            return [];
        }

        var (worstMw, worstLoss) = (new double[flowMw.Length], new int[flowMw.Length]);
        foreach (var (lost, factors) in _outageFactors)
        {
            for (var branch = 0; branch < flowMw.Length; branch++)
            {
                var afterMw = flowMw[branch] + (factors[branch] * flowMw[lost]);
                if (Math.Abs(afterMw) > Math.Abs(worstMw[branch]))
                {
                    (worstMw[branch], worstLoss[branch]) = (afterMw, lost);
                }
            }
        }

        return LiveBranches
            .Where(branch => Math.Abs(worstMw[branch]) > share * Network.Branches[branch].EmergencyRatingMw)
            .Select(branch => new LineLimit(branch, Math.Sign(worstMw[branch]), worstLoss[branch]))
            .Select(limit => new Loading(limit, Math.Abs(worstMw[limit.Branch]), Network.Branches[limit.Branch].EmergencyRatingMw));
    }
}
