namespace Tdrc.Operations;

/// <summary>A unit, farm or store that holds its bus's voltage.</summary>
/// <param name="Kind">The order that gives it a set point.</param>
/// <param name="Bus">An index.</param>
internal sealed record VoltageSource(OrderKind Kind, int Index, int Bus, double? SetPointPu, bool TakesOrders)
{
    /// <summary>Units, then stores, then farms: at one bus, the first kind's set point holds.</summary>
    public static IEnumerable<VoltageSource> AllOf(NetworkAnalysis now, Func<int, bool> unitRuns)
    {
        var (grid, state) = (now.Grid, now.State);
        VoltageSource Of(OrderKind kind, int index, int busId, InverterState inverter) =>
            new(kind, index, grid.Network.IndexOf(busId), inverter.VoltagePu, inverter is { TakesVoltageOrders: true, IsHeld: false });

        var units = state.Units.Select((unit, index) => new VoltageSource(
            OrderKind.UnitVoltage, index, grid.Network.IndexOf(grid.Units[index].Bus), unit.VoltagePu,
            unit is { TakesVoltageOrders: true, IsHeld: false }));
        var stores = state.Stores.Select((store, index) => Of(OrderKind.StoreVoltage, index, grid.Stores[index].Bus, store));
        var farms = state.Farms.Select((farm, index) => Of(OrderKind.FarmVoltage, index, grid.Farms[index].Bus, farm));
        return [.. units.Where(unit => unitRuns(unit.Index)), .. stores.Where(store => !state.Stores[store.Index].IsTripped), .. farms];
    }
}
