using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>A unit's data together with its state.</summary>
internal sealed class Machine(int index, Unit unit, UnitState state)
{
    public int Index { get; } = index;

    public Unit Unit { get; } = unit;

    public UnitState State { get; } = state;

    /// <summary>A unit with no stated ramp still takes a minute over its whole range.</summary>
    public double RampMwPerSecond { get; } = Math.Min(unit.RampMwPerHour / 3600, unit.MaxMw / 60);

    /// <summary>While it starts or stops. As in the dispatch model, the minimum output is never more than an hour away.</summary>
    public double TrajectoryMwPerSecond => Math.Max(RampMwPerSecond, Unit.MinMw / 3600);

    public bool IsOn => State.RunState == UnitRunState.On;

    public bool IsRunning => State.RunState is UnitRunState.Starting or UnitRunState.On or UnitRunState.Stopping;

    /// <summary>Running in a live island.</summary>
    public bool IsSynchronised { get; set; }

    public double OutputMw => IsSynchronised ? State.ReferenceMw + State.GovernorMw : 0;
}
