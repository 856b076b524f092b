using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>An instance as a MILP, and the schedule that a solution of it stands for.</summary>
internal sealed class ScucModel
{
    private readonly ScucInstance _instance;
    private readonly StoreRows[] _stores;
    private readonly int[][] _profiled;
    private readonly int[][] _served;
    private readonly int[][] _shed;
    private readonly int[][] _shortfall;

    public ScucModel(ScucInstance instance)
    {
        _instance = instance;
        Units = [.. instance.ThermalUnits.Select(unit => new ThermalRows(Lp, unit))];
        _stores = [.. instance.Stores.Select(store => new StoreRows(Lp, store, instance.Period.TotalHours))];
        _profiled = Columns(instance.ProfiledUnits, (unit, t) => Lp.AddColumn(unit.MinMw[t], unit.MaxMw[t], unit.CostPerMw[t]));
        _served = Columns(instance.PriceSensitiveLoads, (load, t) => Lp.AddColumn(0, load.DemandMw[t], -load.RevenuePerMw[t]));
        _shed = Columns(instance.Buses, (bus, t) =>
            bus.LoadMw[t] > 0 ? Lp.AddColumn(0, bus.LoadMw[t], instance.ShedPenalty[t]) : LinearModel.Absent);
        _shortfall = Columns(instance.Reserves, (reserve, t) =>
            reserve.ShortfallPenalty is { } penalty ? Lp.AddColumn(0, reserve.AmountMw[t], penalty) : LinearModel.Absent);
        AddReserves();
        Balance = new BalanceRows(Lp, instance,
        [
            .. instance.ThermalUnits.Zip(Units, (unit, rows) => new Injection(unit.Bus, rows.Output)),
            .. instance.ProfiledUnits.Zip(_profiled, (unit, columns) => new Injection(unit.Bus, columns)),
            .. instance.Stores.Zip(_stores, (store, rows) => new Injection(store.Bus, rows.Discharge)),
            .. instance.Stores.Zip(_stores, (store, rows) => new Injection(store.Bus, rows.Charge, -1)),
            .. instance.PriceSensitiveLoads.Zip(_served, (load, columns) => new Injection(load.Bus, columns, -1)),
            .. _shed.Select((columns, bus) => new Injection(bus, columns)),
        ]);
    }

    public LinearModel Lp { get; } = new();

    public ThermalRows[] Units { get; }

    public BalanceRows Balance { get; }

    /// <param name="lp">An optimum with the binaries fixed, which passes no limit that it does not pay for.</param>
    /// <param name="prices">By bus, then period.</param>
    public ScucSchedule Read(Solution lp, double[][] prices)
    {
        double[] Values(int[] columns) => Array.ConvertAll(columns, lp.Values.At);
        double Cost(IEnumerable<int> columns) =>
            columns.Where(column => column != LinearModel.Absent).Sum(column => Lp.Columns[column].Cost * lp.Values[column]);
        double TableCost(IEnumerable<int[]> table) => Cost(table.SelectMany(columns => columns));

        var flowMw = Balance.FlowsMw(lp.Values);
        var overflowMw = Array.ConvertAll(
            Balance.Grid.Worst(flowMw), line => Array.ConvertAll(line, loading => loading.ExcessMw > 1e-5 ? loading.ExcessMw : 0));
        return new ScucSchedule
        {
            Costs = new ScucCosts(
                Production: Cost(Units.SelectMany(unit => unit.ProductionColumns)) + TableCost(_profiled),
                Startup: Cost(Units.SelectMany(unit => unit.StartupColumns)),
                Storage: TableCost(_stores.SelectMany(store => new[] { store.Charge, store.Discharge })),
                Shed: TableCost(_shed),
                ReserveShortfall: TableCost(_shortfall),
                Overflow: _instance.Lines.Zip(overflowMw, (line, mw) =>
                    mw.Zip(line.OverflowPenalty, (over, penalty) => over * penalty).Sum()).Sum(),
                Revenue: -TableCost(_served) + 0.0),
            ThermalUnits = [.. Units.Select(unit => new ThermalSchedule(
                Array.ConvertAll(Values(unit.On), on => on > 0.5),
                Values(unit.Output),
                unit.Reserves.ToDictionary(reserve => reserve.Key, IReadOnlyList<double> (reserve) => Values(reserve.Value))))],
            ProfiledMw = Array.ConvertAll(_profiled, Values),
            Stores = [.. _stores.Select(store => new StoreSchedule(Values(store.Charge), Values(store.Discharge), Values(store.Energy)))],
            ServedMw = Array.ConvertAll(_served, Values),
            ShedMw = Array.ConvertAll(_shed, Values),
            ShortfallMw = Array.ConvertAll(_shortfall, Values),
            FlowMw = flowMw,
            OverflowMw = overflowMw,
            EnergyPrices = prices,
            UnsecuredLines = Balance.Grid.Unsecured,
        };
    }

    private void AddReserves()
    {
        foreach (var (index, reserve) in _instance.Reserves.Index())
        {
            var holders = Units.Select(unit => unit.Reserves.GetValueOrDefault(index)).OfType<int[]>().ToList();
            for (var t = 0; t < _instance.PeriodCount; t++)
            {
                Lp.AddAtLeast(reserve.AmountMw[t], [.. holders.Select(columns => new Term(columns[t], 1)), (_shortfall[index][t], 1)]);
            }
        }
    }

    private int[][] Columns<T>(IEnumerable<T> elements, Func<T, int, int> add) =>
        [.. elements.Select(element => Enumerable.Range(0, _instance.PeriodCount).Select(t => add(element, t)).ToArray())];
}

internal static class SolutionValues
{
    /// <summary>0 for a column or a row that is absent, or newer than the solution.</summary>
    public static double At(this double[] values, int index) => index >= 0 && index < values.Length ? values[index] : 0;
}
