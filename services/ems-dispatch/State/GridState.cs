using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Ems;

/// <param name="TargetMw">The set point that the unit follows; NaN if it is not known.</param>
/// <param name="IsLocked">An operator has taken the unit from the EMS.</param>
internal sealed record UnitState(UnitStatus Status, double TargetMw, bool IsLocked);

/// <param name="LimitMw">The cap in force; NaN if it is not known.</param>
internal sealed record FarmState(double OutputMw, double AvailableMw, double LimitMw, bool IsHeld);

internal sealed record BusState(double ServedMw, double ShedMw, bool IsHeld)
{
    public double DemandMw => ServedMw + ShedMw;
}

/// <param name="MeasuredMva">At the from end; 0 if it is not known.</param>
internal sealed record BranchState(bool IsClosed, double MeasuredMva);

/// <summary>The grid as one snapshot shows it, with estimates for what it does not. Lists follow the case's order.</summary>
internal sealed record GridState
{
    public required DateTimeOffset Time { get; init; }

    public required IReadOnlyList<UnitState> Units { get; init; }

    public required IReadOnlyList<FarmState> Farms { get; init; }

    public required IReadOnlyList<BusState> Buses { get; init; }

    public required IReadOnlyList<BranchState> Branches { get; init; }

    /// <summary>The units, farms, loads and breakers whose telemetry is missing, stale or invalid, by name.</summary>
    public required IReadOnlyList<string> Unseen { get; init; }

    /// <summary>Too little of the fleet is seen to dispatch it.</summary>
    public required bool IsBlind { get; init; }

    /// <summary>The share of nominal frequency that is missing; 0 if it is not known.</summary>
    public double FrequencySag { get; init; }

    /// <summary>By more than 0.1 Hz in 50.</summary>
    public bool IsFrequencyLow => FrequencySag > 0.002;

    public bool IsShedding => Buses.Any(bus => bus.ShedMw > 0);

    public double DemandMw => Buses.Sum(bus => bus.DemandMw);

    /// <summary>What governors and secondary control add to the set points.</summary>
    public double RegulationMw =>
        Units.Where(unit => unit.Status is { Phase: UnitPhase.On, IsHeld: false } && double.IsFinite(unit.TargetMw))
        .Sum(unit => unit.Status.OutputMw - unit.TargetMw);

    public OperatingPoint OperatingPoint => new()
    {
        UnitOn = [.. Units.Select(unit => unit.Status.IsSynchronised)],
        UnitMw = [.. Units.Select(unit => unit.Status.OutputMw)],
        FarmMw = [.. Farms.Select(farm => farm.OutputMw)],
        BusLoadMw = [.. Buses.Select(bus => bus.ServedMw)],
        BranchClosed = [.. Branches.Select(branch => branch.IsClosed)],
    };

    /// <summary>The same state, in which the chosen units take no orders either.</summary>
    public GridState Holding(Func<int, bool> isHeld) => this with
    {
        Units = [.. Units.Select((unit, index) => isHeld(index) ? unit with { Status = unit.Status with { IsHeld = true } } : unit)],
    };

    /// <summary>The same state without the branches' meters, which say nothing about any other.</summary>
    public GridState Unmetered() => this with { Branches = [.. Branches.Select(branch => branch with { MeasuredMva = 0 })] };

    /// <summary>The state that a schedule leads to in a period, given each bus's demand then.</summary>
    public GridState Following(GridCase grid, Schedule schedule, int period, IReadOnlyList<double> demandMw) => Unmetered() with
    {
        Units = [.. Units.Zip(schedule.Units, (unit, planned) =>
            unit with { Status = new UnitStatus(planned.On[period] ? UnitPhase.On : UnitPhase.Off, 0, planned.OutputMw[period]) })],
        Farms = [.. Farms.Zip(schedule.Farms, (farm, planned) => farm with { OutputMw = planned.ScheduledMw[period] })],
        Buses = [.. Orders.ShedMw(grid, schedule, period).Zip(demandMw, (shedMw, mw) => new BusState(mw - shedMw, shedMw, IsHeld: false))],
    };

    /// <summary>Whether the same units are tripped or locked, and the same breakers open.</summary>
    public bool HasSameOutages(GridState other) =>
        Units.Zip(other.Units).All(pair => pair.First.IsLocked == pair.Second.IsLocked
            && (pair.First.Status.Phase == UnitPhase.Tripped) == (pair.Second.Status.Phase == UnitPhase.Tripped))
        && Branches.Zip(other.Branches).All(pair => pair.First.IsClosed == pair.Second.IsClosed);
}
