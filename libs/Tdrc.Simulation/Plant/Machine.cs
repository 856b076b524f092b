using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>A unit's data together with its state.</summary>
internal sealed class Machine(int index, Unit unit, UnitState state)
{
    public int Index { get; } = index;

    public Unit Unit { get; } = unit;

    public UnitState State { get; } = state;

    // A unit with no stated ramp still takes a minute over its whole output.
    public double UpMwPerSecond { get; } = Math.Min(unit.RampMwPerHour / 3600, unit.MaxMw / 60);

    public double DownMwPerSecond { get; } = Math.Min((unit.RampDownMwPerHour ?? unit.RampMwPerHour) / 3600, unit.MaxMw / 60);

    // As in the dispatch model, the minimum output is never more than an hour away from 0.
    public double StartMwPerSecond => Math.Max(UpMwPerSecond, Unit.MinMw / 3600);

    public double StopMwPerSecond => Math.Max(DownMwPerSecond, Unit.MinMw / 3600);

    /// <summary>Null for a simulated unit.</summary>
    public ExternalPower? External { get; set; }

    /// <summary>On, and moved by the simulated governor and secondary control.</summary>
    public bool IsOn => State.RunState == UnitRunState.On && External is null;

    /// <summary>On, and more than a synchronous condenser.</summary>
    public bool FormsGrid => IsOn && Unit.MaxMw > 0;

    public bool IsRunning => State.RunState is UnitRunState.Starting or UnitRunState.On or UnitRunState.Stopping;

    /// <summary>Running in a live island.</summary>
    public bool IsSynchronised { get; set; }

    public bool HoldsVoltage => IsSynchronised && !ExternalEquipment.MeasuresMvar(External);

    public double OutputMw => IsSynchronised ? State.ReferenceMw + State.GovernorMw : 0;

    public double VoltageSetPu => State.VoltageSetPu ?? Unit.VoltageSetPu;

    public PlannedOutage? OutageAt(DateTimeOffset time) => Unit.Outages.FirstOrDefault(outage => outage.From <= time && time < outage.To);
}
