using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>The orders that carry out a decision. What the field already follows is not ordered again.</summary>
internal sealed class Orders(NetworkAnalysis now)
{
    private const double DeadBandMw = 0.05;
    private const double DeadBandPu = 2e-4;

    /// <summary>A farm dispatched this close to what it has gets no cap.</summary>
    private const double CurtailmentMw = 0.1;

    private GridCase Grid => now.Grid;

    private GridState State => now.State;

    /// <summary>The cap that leaves a farm this much of what it has.</summary>
    public static double CapMw(Farm farm, double usedMw, double availableMw) =>
        usedMw < availableMw - CurtailmentMw ? Math.Clamp(usedMw, 0, farm.CapacityMw) : farm.CapacityMw;

    /// <summary>By bus. Shedding does not begin for less than the dead band.</summary>
    public double[] WorthShedding(IReadOnlyList<double> shedMw) =>
        [.. State.Buses.Zip(shedMw, (bus, mw) => bus.ShedMw > 0 || mw > DeadBandMw ? mw : 0)];

    public IEnumerable<Order> Shedding(IReadOnlyList<double> shedMw) =>
        from bus in State.Buses.Index()
        where bus.Item is { IsHeld: false, DemandMw: > 0 } && !now.IsCutOff(bus.Index)
        let wantedMw = Math.Min(shedMw[bus.Index], bus.Item.DemandMw)
        where Math.Abs(wantedMw - bus.Item.ShedMw) > DeadBandMw || (wantedMw == 0 && bus.Item.ShedMw > 0)
        select new Order(OrderKind.BusShed, bus.Index, wantedMw);

    public IEnumerable<Order> Caps(IEnumerable<double> capMw) =>
        capMw.SelectMany((mw, farm) => State.Farms[farm].IsHeld ? [] : Change(OrderKind.FarmCap, farm, State.Farms[farm].LimitMw, mw));

    public IEnumerable<Order> Flexibles(IEnumerable<double> outputMw) =>
        from each in Grid.Plants.Where(plant => plant.IsFlexible).Zip(State.Flexibles, outputMw)
        where !each.Second.IsHeld
        from order in Change(Order.SetPointOf(each.First), each.First.Index, each.Second.TargetMw, each.Third)
        select order;

    /// <summary>All that runs or is to start gets its bus's voltage in this flow. A unit that is stopping then gives no Mvar.</summary>
    public IEnumerable<Order> Voltages(FlowResult flow, IReadOnlyList<UnitOrder> units) =>
        from source in VoltageSource.AllOf(now, unit => State.Units[unit].Status.IsSynchronised || units[unit].Run == true)
        let limits = Grid.Network.Buses[source.Bus]
        where source.TakesOrders && flow.Converged && flow.VoltagePu[source.Bus] > 0 && limits.MaxVoltagePu > limits.MinVoltagePu
        let wantedPu = Math.Clamp(flow.VoltagePu[source.Bus], limits.MinVoltagePu, limits.MaxVoltagePu)
        where Math.Abs(wantedPu - source.SetPointPu ?? double.PositiveInfinity) > DeadBandPu
        select new Order(source.Kind, source.Index, wantedPu);

    public IEnumerable<Order> Units(IReadOnlyList<UnitOrder> units) => units.SelectMany((order, unit) => (Order[])
    [
        .. order.SetPointMw is { } mw ? Change(OrderKind.UnitSetPoint, unit, State.Units[unit].TargetMw, mw) : [],
        .. order.Run is { } run ? [new Order(OrderKind.UnitRun, unit, run ? 1 : 0)] : Array.Empty<Order>(),
    ]);

    /// <summary>A later period of an earlier re-dispatch, for when there is no new one. It starts, stops and sheds nothing.</summary>
    public IReadOnlyList<Order> Continuing(Operation earlier, int period)
    {
        var schedule = earlier.Result.Schedule!;
        UnitOrder[] units = [.. Grid.Units.Select((unit, index) => new UnitOrder(
            Run: null,
            State.Units[index].Status is { IsCommitted: true, IsHeld: false }
                ? Math.Clamp(schedule.Units[index].OutputMw[period], unit.MinMw, unit.MaxMw)
                : null,
            IsOffPlan: false))];
        var capMw = Grid.Farms.Select((farm, index) =>
            CapMw(farm, schedule.Farms[index].ScheduledMw[period], earlier.Problem.Outlook.ForecastMw[index][period]));
        var flexibleMw = schedule.Plants.Skip(units.Length).Select(plant => plant.OutputMw[period]);
        return [.. Caps(capMw), .. Flexibles(flexibleMw), .. Units(units)];
    }

    private static Order[] Change(OrderKind kind, int index, double? presentMw, double wantedMw) =>
        Math.Abs(wantedMw - presentMw ?? double.PositiveInfinity) <= DeadBandMw ? [] : [new Order(kind, index, wantedMw)];
}
