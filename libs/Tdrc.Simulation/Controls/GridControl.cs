namespace Tdrc.Simulation;

public enum ControlKind
{
    /// <summary>MW from 0 to the unit's maximum. A running unit goes no lower than its minimum.</summary>
    UnitSetPoint,

    /// <summary>1 starts, 0 stops.</summary>
    UnitRun,

    /// <summary>The most MW that the farm may give.</summary>
    FarmCap,

    /// <summary>The MW of load to keep disconnected.</summary>
    BusShed,

    /// <summary>1 closes, 0 opens.</summary>
    BranchClose,

    /// <summary>The voltage in pu that the unit holds at its bus, within its reactive limits.</summary>
    UnitVoltageSetPoint,

    /// <summary>1 puts the unit under secondary control, 0 leaves it at its set point.</summary>
    UnitAgc,

    /// <summary>MW, negative to charge. A store that is empty or full keeps it, and gives what it can.</summary>
    StoreSetPoint,

    /// <summary>As <see cref="UnitAgc"/>.</summary>
    StoreAgc,

    /// <summary>As <see cref="UnitVoltageSetPoint"/>. A unit that runs at the same bus overrules it.</summary>
    FarmVoltageSetPoint,

    /// <summary>As <see cref="FarmVoltageSetPoint"/>.</summary>
    StoreVoltageSetPoint,
}

/// <param name="Index">The unit, farm, store, bus or branch in the case's order, from 0.</param>
public readonly record struct GridControl(ControlKind Kind, int Index, double Value);
