using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

/// <summary>A unit or a farm that the first state may move.</summary>
internal sealed class Source(int index, bool isFarm, int bus, double minMw, double maxMw, double preferredMw)
{
    public int Index { get; } = index;

    public bool IsFarm { get; } = isFarm;

    public int Bus { get; } = bus;

    public double MinMw { get; } = minMw;

    public double MaxMw { get; } = maxMw;

    public double Mw { get; set; } = preferredMw;

    private double PreferredMw { get; } = preferredMw;

    /// <summary>The price of one more MW after a move. A unit's lies within ±1, so wind is the last to give way.</summary>
    public double PriceAfter(double moveMw) => IsFarm ? -2 : (Mw + moveMw - PreferredMw) / Math.Max(1, MaxMw);
}

/// <summary>
/// Keeps sources near their preferred outputs and branches within their ratings, with a convex penalty on both. Each step moves power
/// between the two sources whose prices differ most, so the balance holds throughout and no solver is needed.
/// </summary>
internal sealed class OverloadRelief
{
    private const double TargetLoading = 0.9;
    private const double PenaltyPerLoading = 300;
    private const double PriceTolerance = 0.01;
    private const int MaxMoves = 1500;

    private readonly List<Source> _sources;
    private readonly double[] _flowMw;
    private readonly double[] _limitMw;
    private readonly double[] _weight;

    // By source, then rated branch.
    private readonly double[][] _factors;

    private OverloadRelief(DcModel model, FlowResult flow, List<Source> sources)
    {
        var branches = model.Network.Branches;
        int[] rated = [.. Enumerable.Range(0, branches.Count).Where(index => double.IsFinite(branches[index].RatingMw))];
        _sources = sources;
        _flowMw = [.. rated.Select(index => Math.MaxMagnitude(flow.FromMw[index], -flow.ToMw[index]))];
        _weight = [.. rated.Select(index => PenaltyPerLoading / branches[index].RatingMw)];
        _factors = [.. sources.Select(source =>
        {
            // A solve for each source, where rows of shift factors would take one for each branch and stay in memory.
            var injectionMw = new double[model.Network.Buses.Count];
            injectionMw[source.Bus] = 1;
            var flowsMw = model.FlowsMw(injectionMw);
            return Array.ConvertAll(rated, index => flowsMw[index] - model.OffsetsMw[index]);
        })];

        // The MW that fit beside the Mvar which the branch already carries.
        _limitMw = [.. rated.Select((index, place) => Math.Sqrt(Math.Max(
            0, Math.Pow(TargetLoading * branches[index].RatingMw, 2) - Math.Pow(flow.Mva(index), 2) + Math.Pow(_flowMw[place], 2))))];
    }

    public static void Run(DcModel model, FlowResult flow, List<Source> sources)
    {
        var relief = new OverloadRelief(model, flow, sources);
        var moves = 0;
        while (moves < MaxMoves && relief.TryMove())
        {
            moves++;
        }
    }

    private bool TryMove()
    {
        int[] over = [.. Enumerable.Range(0, _flowMw.Length).Where(branch => Math.Abs(_flowMw[branch]) > _limitMw[branch])];
        var (up, upPrice, down, downPrice) = (-1, double.PositiveInfinity, -1, double.NegativeInfinity);
        foreach (var (index, source) in _sources.Index())
        {
            var price = source.PriceAfter(0);
            foreach (var branch in over)
            {
                price += _factors[index][branch] * BranchPrice(branch, _flowMw[branch]);
            }

            (up, upPrice) = price < upPrice && source.Mw < source.MaxMw - 1e-9 ? (index, price) : (up, upPrice);
            (down, downPrice) = price > downPrice && source.Mw > source.MinMw + 1e-9 ? (index, price) : (down, downPrice);
        }

        if (downPrice - upPrice < PriceTolerance)
        {
            return false;
        }

        var moveMw = BestMoveMw(up, down);
        _sources[up].Mw += moveMw;
        _sources[down].Mw -= moveMw;
        for (var branch = 0; branch < _flowMw.Length; branch++)
        {
            _flowMw[branch] += moveMw * (_factors[up][branch] - _factors[down][branch]);
        }

        return true;
    }

    private double BestMoveMw(int up, int down)
    {
        var (lowMw, highMw) = (0.0, Math.Min(_sources[up].MaxMw - _sources[up].Mw, _sources[down].Mw - _sources[down].MinMw));
        var (upFactors, downFactors) = (_factors[up], _factors[down]);
        for (var halving = 0; halving < 18; halving++)
        {
            var moveMw = (lowMw + highMw) / 2;
            var slope = _sources[up].PriceAfter(moveMw) - _sources[down].PriceAfter(-moveMw);
            for (var branch = 0; branch < _flowMw.Length; branch++)
            {
                var factor = upFactors[branch] - downFactors[branch];
                slope += factor * BranchPrice(branch, _flowMw[branch] + (factor * moveMw));
            }

            (lowMw, highMw) = slope < 0 ? (moveMw, highMw) : (lowMw, moveMw);
        }

        return highMw;
    }

    private double BranchPrice(int branch, double flowMw) =>
        _weight[branch] * (flowMw - double.ClampNative(flowMw, -_limitMw[branch], _limitMw[branch]));
}
