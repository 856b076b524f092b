using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

// The names in this file are the keys of the saved format. Every "At" and "Until" counts seconds from the start.

/// <summary>All that a simulation remembers. Whatever else it holds can be worked out again from this and the case.</summary>
internal sealed class SimulationState
{
    public const long Never = long.MaxValue;

    public required SimulatorOptions Options { get; init; }

    public required DateTimeOffset Start { get; init; }

    public long Seconds { get; set; }

    /// <summary>How far frequency has been followed into the next second.</summary>
    public int Tenths { get; set; }

    public required UnitState[] Units { get; init; }

    public required FarmState[] Farms { get; init; }

    public StoreState[] Stores { get; init; } = [];

    public required BusState[] Buses { get; init; }

    public required BranchState[] Branches { get; init; }

    public FlowResult? Flow { get; set; }

    public long NextFlowAt { get; set; }

    /// <summary>In order of time.</summary>
    public List<ScheduledDisturbance> Scheduled { get; set; } = [];

    public List<LastingDisturbance> Lasting { get; init; } = [];

    public List<MeterFault> MeterFaults { get; init; } = [];

    public List<GridEvent> Events { get; init; } = [];

    public SimulationTotals Totals { get; set; } = new();

    public FrequencyRange RecentFrequency { get; set; }
}

internal sealed class UnitState
{
    public UnitRunState RunState { get; set; }

    /// <summary>Of the last order to start or stop, or of the trip.</summary>
    public double ChangedAt { get; set; }

    public long TrippedUntil { get; set; }

    public double TargetMw { get; set; }

    /// <summary>Null until one is ordered; the case's then holds.</summary>
    public double? VoltageSetPu { get; set; }

    /// <summary>Secondary control leaves the unit alone.</summary>
    public bool IsOffAgc { get; set; }

    /// <summary>The output at nominal frequency, which moves within the ramp.</summary>
    public double ReferenceMw { get; set; }

    public double GovernorMw { get; set; }

    /// <summary>Held by each unit, so that it goes with the unit when islands part and join.</summary>
    public double DeviationHz { get; set; }
}

internal sealed class FarmState
{
    public double CapMw { get; set; }

    /// <summary>The cap as far as the farm has ramped to it.</summary>
    public double CeilingMw { get; set; }

    public double LostShare { get; set; }

    /// <summary>Null until one is ordered.</summary>
    public double? VoltageSetPu { get; set; }
}

internal sealed class StoreState : FlexibleState
{
    public double EnergyMwh { get; set; }
}

internal abstract class FlexibleState
{
    public double TargetMw { get; set; }

    /// <summary>The output at nominal frequency.</summary>
    public double ReferenceMw { get; set; }

    /// <summary>Secondary control leaves the plant alone.</summary>
    public bool IsOffAgc { get; set; }

    /// <summary>Null until one is ordered.</summary>
    public double? VoltageSetPu { get; set; }

    public bool IsTripped { get; set; }

    public long TrippedUntil { get; set; }
}

internal sealed class BusState
{
    public double OrderedShedMw { get; set; }

    /// <summary>Of the load that no order keeps off, the share that relays or a blackout have dropped.</summary>
    public double DroppedShare { get; set; }

    public long DroppedUntil { get; set; }
}

internal sealed class BranchState
{
    public bool Closed { get; set; }

    /// <summary>The breaker trips at 1.</summary>
    public double Heat { get; set; }

    /// <summary>The end of the lockout after a trip.</summary>
    public long TrippedUntil { get; set; }

    /// <summary>Whether the breaker closes by itself when the lockout ends.</summary>
    public bool Recloses { get; set; }

    public OverloadRecord Overload { get; set; }
}

/// <summary>A load step or a wind collapse in force.</summary>
/// <param name="Index">The bus or the farm; -1 for all.</param>
internal sealed record LastingDisturbance(DisturbanceType Type, int Index, double Size, long Until);

/// <param name="Size">The factor, the offset, or the reading at which the meter is stuck.</param>
internal sealed record MeterFault(DisturbanceType Type, MeterId Meter, double Size, long Until);
