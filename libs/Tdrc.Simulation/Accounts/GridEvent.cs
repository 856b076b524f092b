namespace Tdrc.Simulation;

public enum GridEventKind
{
    /// <summary>Index is the branch; Value is 1 for closed and 0 for open.</summary>
    Breaker,

    /// <summary>Index is the unit; Value is its new <see cref="UnitRunState"/>.</summary>
    UnitState,

    /// <summary>Under-frequency relays acted. Index is the stage, from 1; Value is the MW dropped.</summary>
    LoadShed,

    /// <summary>An island lost its last unit. Value is the MW dropped.</summary>
    Blackout,

    /// <summary>An island's dropped load is all back.</summary>
    LoadRestored,

    /// <summary>Value is 0 when the AC flow stops converging, with the worst bus as Index, and 1 when it converges again.</summary>
    VoltageValidity,

    /// <summary>A disturbance began: see <see cref="GridEvent.Disturbance"/>. An RTU outage has no other effect here.</summary>
    Disturbance,

    /// <summary>A scheduled disturbance could not happen, such as the trip of a unit that was off.</summary>
    DisturbanceSkipped,

    /// <summary>The load or wind record ran out, and the simulation with it.</summary>
    RecordsEnded,

    /// <summary>Index is the store; Value is its new <see cref="UnitRunState"/>.</summary>
    StoreState,
}

/// <param name="Text">What happened and why, for people.</param>
/// <param name="Index">An element in the case's order, from 0, as the kind says; otherwise -1.</param>
public sealed record GridEvent(
    DateTimeOffset Time, GridEventKind Kind, string Text, int Index = -1, double Value = 0, Disturbance? Disturbance = null);
