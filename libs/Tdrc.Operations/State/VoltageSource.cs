namespace Tdrc.Operations;

/// <summary>A unit, farm or store that holds its bus's voltage.</summary>
/// <param name="Kind">The order that gives it a set point.</param>
/// <param name="Bus">An index.</param>
internal sealed record VoltageSource(OrderKind Kind, int Index, int Bus, double? SetPointPu, bool TakesOrders)
{
    /// <summary>Units first and farms last: at one bus, the first kind's set point holds.</summary>
    public static IEnumerable<VoltageSource> AllOf(NetworkAnalysis now, Func<int, bool> unitRuns) =>
        from pair in now.Grid.Plants.Zip(now.State.Plants, (plant, state) => (Plant: plant, State: state))
        where pair.State is UnitState ? unitRuns(pair.Plant.Index) : pair.State is not FlexibleState { IsTripped: true }
        orderby pair.State is FarmState
        select new VoltageSource(
            Order.VoltageOf(pair.Plant),
            pair.Plant.Index,
            now.Grid.Network.IndexOf(pair.Plant.Bus),
            pair.State is UnitState unit ? unit.VoltagePu : ((InverterState)pair.State).VoltagePu,
            pair.State is { TakesVoltageOrders: true, IsHeld: false });
}
