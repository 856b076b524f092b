using Tdrc.Cases;

namespace Tdrc.Operations;

public enum OrderKind
{
    /// <summary>MW.</summary>
    UnitSetPoint,

    /// <summary>The voltage in pu that the unit holds at its bus.</summary>
    UnitVoltage,

    /// <summary>1 starts, 0 stops.</summary>
    UnitRun,

    /// <summary>The most MW that the farm may give.</summary>
    FarmCap,

    /// <summary>The MW of load to keep disconnected.</summary>
    BusShed,

    /// <summary>MW, negative to charge.</summary>
    StoreSetPoint,

    /// <summary>As <see cref="UnitVoltage"/>.</summary>
    FarmVoltage,

    /// <summary>As <see cref="UnitVoltage"/>.</summary>
    StoreVoltage,
}

/// <param name="Index">The unit, farm, store or bus in the case's order, from 0.</param>
public sealed record Order(OrderKind Kind, int Index, double Value)
{
    internal string Describe(GridCase grid) => Kind switch
    {
        OrderKind.UnitSetPoint => $"the set point of unit {grid.Units[Index].Id}",
        OrderKind.UnitVoltage => $"the voltage of unit {grid.Units[Index].Id}",
        OrderKind.UnitRun => $"the {(Value == 1 ? "start" : "stop")} of unit {grid.Units[Index].Id}",
        OrderKind.FarmCap => $"the cap of farm {grid.Farms[Index].Id}",
        OrderKind.StoreSetPoint => $"the set point of store {grid.Stores[Index].Id}",
        OrderKind.FarmVoltage => $"the voltage of farm {grid.Farms[Index].Id}",
        OrderKind.StoreVoltage => $"the voltage of store {grid.Stores[Index].Id}",
        _ => $"the shedding at bus {grid.Network.Buses[Index].Id}",
    };
}
