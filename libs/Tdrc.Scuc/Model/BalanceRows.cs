using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>Columns, by period, that put power into a bus, or with sign -1 take it out.</summary>
internal sealed record Injection(int Bus, int[] Columns, int Sign = 1);

/// <summary>The balance of each island, and the line limits, which are added as they are violated.</summary>
internal sealed class BalanceRows
{
    private const double ToleranceMw = 1e-5;

    /// <summary>The worst few in a period as a rule relieve the others, and each row is dense.</summary>
    private const int LimitsAtOnce = 10;

    private readonly LinearModel _model;
    private readonly ScucInstance _instance;
    private readonly Injection[] _injections;
    private readonly Dictionary<(int Island, int Period), int> _balances = [];
    private readonly Dictionary<FlowLimit, int> _limits = [];
    private readonly Dictionary<(int Line, int Period), int> _overflows = [];

    public BalanceRows(LinearModel model, ScucInstance instance, Injection[] injections)
    {
        _model = model;
        _instance = instance;
        _injections = injections;
        Grid = new LineGrid(instance);
        var byIsland = injections.ToLookup(injection => Grid.IslandOf[injection.Bus]);
        foreach (var buses in Enumerable.Range(0, instance.Buses.Count).GroupBy(bus => Grid.IslandOf[bus]))
        {
            for (var t = 0; t < instance.PeriodCount; t++)
            {
                Term[] terms = [.. byIsland[buses.Key].Select(injection => new Term(injection.Columns[t], injection.Sign))];
                _balances[(buses.Key, t)] = model.AddEqual(buses.Sum(bus => instance.Buses[bus].LoadMw[t]), terms);
            }
        }
    }

    public LineGrid Grid { get; }

    /// <returns>By line, then period.</returns>
    public double[][] FlowsMw(double[] values) => Grid.FlowsMw([.. Enumerable.Range(0, _instance.PeriodCount).Select(t =>
    {
        double[] netMw = [.. _instance.Buses.Select(bus => -bus.LoadMw[t])];
        foreach (var (bus, columns, sign) in _injections)
        {
            netMw[bus] += sign * values.At(columns[t]);
        }

        return netMw;
    })]);

    /// <summary>Adds the limits that these values pass by most, beyond the overflow that they pay for.</summary>
    /// <returns>How many were added.</returns>
    public int AddViolated(double[] values)
    {
        double UnpaidMw(Loading loading) =>
            loading.ExcessMw - values.At(_overflows.GetValueOrDefault((loading.Limit.Line, loading.Limit.Period), LinearModel.Absent));

        return Add(Missing(values).Where(loading => UnpaidMw(loading) > ToleranceMw).GroupBy(loading => loading.Limit.Period)
            .SelectMany(period => period.OrderByDescending(UnpaidMw).Take(LimitsAtOnce)));
    }

    /// <summary>Adds limits that these values come near, for a MILP, which cannot ask for them as it goes.</summary>
    public void AddNear(double[] values, double share) => Add(Missing(values)
        .Where(loading => loading.ExcessMw > -share * Grid.LimitMw(loading.Limit)).GroupBy(loading => loading.Limit.Period)
        .SelectMany(period => period.OrderByDescending(loading => loading.ExcessMw).Take(LimitsAtOnce)));

    /// <summary>Adds the limits that these values reach, which have a say in the prices.</summary>
    public void AddBinding(double[] values) => Add(Missing(values).Where(loading => loading.ExcessMw > -ToleranceMw));

    /// <summary>Makes the rows that exist hold for a period's own load and this much more at each bus.</summary>
    public void SetExtraLoad(int t, double[] extraMw)
    {
        double[] loadMw = [.. _instance.Buses.Zip(extraMw, (bus, mw) => bus.LoadMw[t] + mw)];
        foreach (var island in loadMw.Index().GroupBy(bus => Grid.IslandOf[bus.Index], bus => bus.Item))
        {
            _model.SetRowBounds(_balances[(island.Key, t)], island.Sum(), island.Sum());
        }

        foreach (var (limit, row) in _limits.Where(limit => limit.Key.Period == t))
        {
            var loadFlowMw = Grid.Factors(limit).Zip(loadMw, (factor, mw) => factor * mw).Sum();
            _model.SetRowBounds(row, double.NegativeInfinity, Grid.LimitMw(limit) + loadFlowMw);
        }
    }

    /// <returns>By bus, then period.</returns>
    public double[][] Prices(double[] duals)
    {
        double[][] prices = [.. Grid.IslandOf.Select(
            island => Enumerable.Range(0, _instance.PeriodCount).Select(t => duals[_balances[(island, t)]]).ToArray())];
        foreach (var (limit, row) in _limits.Where(limit => duals.At(limit.Value) != 0))
        {
            foreach (var (bus, factor) in Grid.Factors(limit).Index())
            {
                prices[bus][limit.Period] += duals[row] * factor;
            }
        }

        return prices;
    }

    private IEnumerable<Loading> Missing(double[] values) => Grid.Worst(FlowsMw(values)).SelectMany(line => line)
        .Where(loading => double.IsFinite(loading.ExcessMw) && !_limits.ContainsKey(loading.Limit));

    private int Add(IEnumerable<Loading> loadings)
    {
        var limits = loadings.Select(loading => loading.Limit).ToList();
        foreach (var limit in limits)
        {
            var (line, t) = (limit.Line, limit.Period);
            if (!_overflows.TryGetValue((line, t), out var overflow))
            {
                overflow = _overflows[(line, t)] = _model.AddColumn(0, double.PositiveInfinity, _instance.Lines[line].OverflowPenalty[t]);
            }

            var factors = Grid.Factors(limit);
            var loadFlowMw = _instance.Buses.Select((bus, index) => factors[index] * bus.LoadMw[t]).Sum();
            var flow = _injections.Select(injection => new Term(injection.Columns[t], injection.Sign * factors[injection.Bus]));
            _limits[limit] = _model.AddAtMost(Grid.LimitMw(limit) + loadFlowMw, [.. flow, (overflow, -1)]);
        }

        return limits.Count;
    }
}
