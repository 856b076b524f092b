using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>A column that puts power into a bus, or with sign -1 takes it out.</summary>
internal readonly record struct Injection(int Bus, int Column, int Sign = 1);

/// <summary>A limit that binds. It adds its dual times its shift factor to each bus's price.</summary>
internal sealed record PricedLimit(LineLimit Limit, double Dual, double[] Factors);

/// <summary>The balance (11) and the line limits (19, 20) of one dispatch, in either stage. Limits come as they are violated.</summary>
internal sealed class NetworkRows
{
    private const double ToleranceMw = 1e-6;

    // The worst few as a rule relieve the others, and each row is dense.
    private const int LimitsAtOnce = 8;

    private readonly LinearModel _model;
    private readonly Grid _grid;
    private readonly Injection[] _injections;
    private readonly int[] _balanceRows;
    private readonly Dictionary<LineLimit, (int Row, double[] Factors, double RoomMw)> _limits = [];
    private double[] _loadMw;
    private bool _hasAllRatings;

    public NetworkRows(LinearModel model, Grid grid, Injection[] injections, double[] loadMw)
    {
        (_model, _grid, _injections, _loadMw) = (model, grid, injections, loadMw);
        var byZone = injections.ToLookup(injection => grid.ZoneOf[injection.Bus], injection => new Term(injection.Column, injection.Sign));
        _balanceRows = [.. ZoneLoadsMw().Select((zoneMw, zone) => model.AddEqual(zoneMw, [.. byZone[zone]]))];
    }

    /// <summary>By branch, in the intact grid.</summary>
    public required double[] RatingMw { get; init; }

    /// <summary>Whether the N-1 limits apply, if the grid has any.</summary>
    public bool IsSecured { get; init; }

    /// <summary>Gives the column by which a limit may be exceeded, or <see cref="LinearModel.Absent"/>.</summary>
    public required Func<LineLimit, int> Overload { get; init; }

    public void SetLoad(double[] loadMw)
    {
        if (loadMw == _loadMw)
        {
            return;
        }

        _loadMw = loadMw;
        foreach (var (row, zoneMw) in _balanceRows.Zip(ZoneLoadsMw()))
        {
            _model.SetRowBounds(row, zoneMw, zoneMw);
        }

        foreach (var (row, factors, roomMw) in _limits.Values)
        {
            _model.SetRowBounds(row, double.NegativeInfinity, roomMw + LoadFlowMw(factors));
        }
    }

    public double[] FlowsMw(double[] values)
    {
        var netMw = Array.ConvertAll(_loadMw, mw => -mw);
        foreach (var (bus, column, sign) in _injections)
        {
            netMw[bus] += sign * values[column];
        }

        return _grid.Dc.FlowsMw(netMw);
    }

    /// <summary>Adds the limits that these values violate most.</summary>
    /// <returns>How many were added.</returns>
    public int AddViolated(double[] values) =>
        Add(Missing(values, 1).Where(loading => loading.ExcessMw > ToleranceMw)
            .OrderByDescending(loading => loading.ExcessMw).Take(LimitsAtOnce));

    /// <summary>Adds the limits that these values load above a share of the rating.</summary>
    public int AddNear(double[] values, double share) => Add(Missing(values, share));

    /// <summary>Adds these branches' ratings in the intact grid, both ways.</summary>
    public void AddRatings(IEnumerable<int> branches) => Add(
        from branch in branches
        from limit in (LineLimit[])[new(branch, 1), new(branch, -1)]
        select new Loading(limit, 0, RatingMw[branch]));

    /// <summary>Adds every rating of the intact grid at once.</summary>
    public void AddAllRatings()
    {
        AngleRows.Add(_model, _grid, _injections, _loadMw, RatingMw, Overload);
        _hasAllRatings = true;
    }

    /// <summary>By bus, what one more MW of load costs in these rows; and the part of their dual objective that no load touches.</summary>
    public (double[] ByBus, double Constant) Prices(double[] duals)
    {
        var (prices, constant) = (BalancePrices(duals), 0.0);
        foreach (var (row, factors, roomMw) in _limits.Values.Where(limit => duals[limit.Row] < 0))
        {
            constant += duals[row] * roomMw;
            for (var bus = 0; bus < prices.Length; bus++)
            {
                prices[bus] += duals[row] * factors[bus];
            }
        }

        return (prices, constant);
    }

    /// <summary>By bus, the part of those prices that is its zone's balance.</summary>
    public double[] BalancePrices(double[] duals) => Array.ConvertAll(_grid.ZoneOf, zone => duals[_balanceRows[zone]]);

    /// <summary>The limits that make up the rest.</summary>
    public IEnumerable<PricedLimit> PricedLimits(double[] duals) => _limits
        .Where(limit => duals[limit.Value.Row] < 0)
        .Select(limit => new PricedLimit(limit.Key, duals[limit.Value.Row], limit.Value.Factors));

    private IEnumerable<Loading> Missing(double[] values, double share)
    {
        var flowMw = FlowsMw(values);
        return (_hasAllRatings ? [] : _grid.Loadings(flowMw, RatingMw, share))
            .Concat(IsSecured ? _grid.OutageLoadings(flowMw, share) : [])
            .Where(loading => !_limits.ContainsKey(loading.Limit));
    }

    private int Add(IEnumerable<Loading> loadings)
    {
        var before = _limits.Count;
        foreach (var (limit, _, ratingMw) in loadings.ToList())
        {
            var (factors, offsetMw) = _grid.FlowOf(limit);
            var flow = _injections.Select(injection => new Term(injection.Column, injection.Sign * factors[injection.Bus]));
            var row = _model.AddAtMost(ratingMw - offsetMw + LoadFlowMw(factors), [.. flow, (Overload(limit), -1)]);
            _limits[limit] = (row, factors, ratingMw - offsetMw);
        }

        return _limits.Count - before;
    }

    private double LoadFlowMw(double[] factors)
    {
        var flowMw = 0.0;
        for (var bus = 0; bus < factors.Length; bus++)
        {
            flowMw += factors[bus] * _loadMw[bus];
        }

        return flowMw;
    }

    private double[] ZoneLoadsMw()
    {
        var zoneMw = new double[_grid.ZoneCount];
        foreach (var (bus, mw) in _loadMw.Index())
        {
            zoneMw[_grid.ZoneOf[bus]] += mw;
        }

        return zoneMw;
    }
}
