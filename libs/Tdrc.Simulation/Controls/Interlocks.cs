using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>Why equipment would refuse a control. An order that is already in force is never refused.</summary>
internal static class Interlocks
{
    // Orders travel as 32-bit floats.
    private const double RoundingMw = 0.01;
    private const double IntervalSeconds = 15 * 60;
    private const double LowestVoltagePu = 0.8;
    private const double HighestVoltagePu = 1.2;

    public static string? Refusal(World world, GridControl control)
    {
        var (grid, index, value) = (world.Grid, control.Index, control.Value);
        var count = control.Kind switch
        {
            ControlKind.UnitSetPoint or ControlKind.UnitRun or ControlKind.UnitVoltageSetPoint or ControlKind.UnitAgc => grid.Units.Count,
            ControlKind.FarmCap or ControlKind.FarmVoltageSetPoint => grid.Farms.Count,
            ControlKind.BusShed => grid.Network.Buses.Count,
            ControlKind.BranchClose => grid.Network.Branches.Count,
            _ => 0,
        };
        var flexible = world.FlexibleOf(control);
        var isAgc = control.Kind == ControlKind.UnitAgc || control.Kind == flexible?.Kind.Agc;
        var isSwitch = isAgc || control.Kind is ControlKind.UnitRun or ControlKind.BranchClose;
        return control.Kind switch
        {
            _ when flexible is null && (index < 0 || index >= count) => "there is no such control",
            _ when !double.IsFinite(value) => "the value is not a finite number",
            _ when isSwitch && value is not (0 or 1) => Invariant($"{value} is neither 0 nor 1"),
            _ when isAgc => null,
            _ when ExternalOf(world, control) is not null && (control.Kind != ControlKind.BusShed || value > RoundingMw) =>
                "the element is external, and the point list gives its equipment no such control",
            _ when SetsVoltage(world, control) => value is >= LowestVoltagePu and <= HighestVoltagePu ? null
                : Invariant($"{value:0.###} pu is not from {LowestVoltagePu} to {HighestVoltagePu} pu"),
            ControlKind.UnitRun => value == 1 ? Start(world, world.Machines[index]) : Stop(world, world.Machines[index]),
            ControlKind.BranchClose => value == 1 ? Close(world, index) : null,
            ControlKind.UnitSetPoint => Tripped(world, world.Machines[index]) ?? OutOfRange(value, 0, grid.Units[index].MaxMw),
            ControlKind.FarmCap => OutOfRange(value, 0, grid.Farms[index].CapacityMw),
            _ when flexible is { State.IsTripped: true, Data: var plant } =>
                $"{plant.Kind} {plant.Id} has tripped and is out {Until(world, flexible.State.TrippedUntil)}",
            _ when flexible is not null => OutOfRange(value, flexible.Data.LeastMw, flexible.Data.MostMw),
            _ when value < -RoundingMw => Invariant($"{value:0.###} MW is below 0"),
            _ when value > RoundingMw && grid.Network.LoadShares[index] <= 0 && world.DemandMw[index] <= 0 =>
                Invariant($"bus {grid.Network.Buses[index].Id} has no load to shed"),
            _ => null,
        };
    }

    /// <summary>The external element that would have to carry out a control, if any.</summary>
    public static ExternalPower? ExternalOf(World world, GridControl control)
    {
        var external = control.Kind switch
        {
            ControlKind.BranchClose => null,
            ControlKind.FarmCap or ControlKind.FarmVoltageSetPoint => world.ExternalFarms[control.Index],
            _ when world.FlexibleOf(control) is { } flexible => flexible.External,
            ControlKind.BusShed => world.ExternalLoads[control.Index],
            _ => world.Machines[control.Index].External,
        };
        return SetsVoltage(world, control) && !ExternalEquipment.MeasuresMvar(external) ? null : external;
    }

    private static bool SetsVoltage(World world, GridControl control) =>
        control.Kind is ControlKind.UnitVoltageSetPoint or ControlKind.FarmVoltageSetPoint
        || control.Kind == world.FlexibleOf(control)?.Kind.Voltage;

    private static string? OutOfRange(double mw, double leastMw, double mostMw) => mw < leastMw - RoundingMw || mw > mostMw + RoundingMw
        ? Invariant($"{mw:0.###} MW is not from {leastMw:0.###} to {mostMw:0.###} MW")
        : null;

    private static string? Tripped(World world, Machine machine) => machine.State.RunState == UnitRunState.Tripped
        ? $"unit {machine.Unit.Id} has tripped and is out {Until(world, machine.State.TrippedUntil)}"
        : null;

    private static string? Start(World world, Machine machine) => machine.State.RunState is UnitRunState.Starting or UnitRunState.On
        ? null
        : Tripped(world, machine) ?? InOutage(world, machine) ?? TooSoon(world, machine, machine.Unit.MinDownHours, "down");

    private static string? InOutage(World world, Machine machine) =>
        machine.OutageAt(world.Time) is { } outage && (outage.To - world.Time).TotalSeconds > LeadSeconds(machine)
            ? $"unit {machine.Unit.Id} is in a planned outage until {TimeText.Format(outage.To)}"
            : null;

    private static string? Stop(World world, Machine machine)
    {
        if (machine.State.RunState is not (UnitRunState.Starting or UnitRunState.On))
        {
            return null;
        }

        var isLast = world.Islands.Any(island =>
            island.LoadMw > 0 && island.Machines.Where(other => other.FormsGrid).SequenceEqual([machine]));
        return isLast ? $"unit {machine.Unit.Id} is the last one on in its island" : TooSoon(world, machine, machine.Unit.MinUpHours, "up");
    }

    private static string? TooSoon(World world, Machine machine, double minimumHours, string state)
    {
        var seconds = world.State.Seconds - machine.State.ChangedAt;
        return seconds + LeadSeconds(machine) < minimumHours * 3600
            ? Invariant($"unit {machine.Unit.Id} has been {state} for {seconds / 3600:0.##} h of its minimum {minimumHours:0.##} h")
            : null;
    }

    // A dispatch counts in whole periods, and gives its orders ahead of them by a trajectory and up to one interval.
    private static double LeadSeconds(Machine machine) =>
        IntervalSeconds + (machine.Unit.MinMw > 0 ? machine.Unit.MinMw / Math.Min(machine.StartMwPerSecond, machine.StopMwPerSecond) : 0);

    private static string? Close(World world, int index)
    {
        var (network, branch) = (world.Grid.Network, world.Grid.Network.Branches[index]);
        bool IsIsolated(int busId) => network.Buses[network.IndexOf(busId)].Type == BusType.Isolated;
        return world.State.Branches[index] switch
        {
            { Closed: true } => null,
            { TrippedUntil: var until } when until > world.State.Seconds =>
                Invariant($"branch {index + 1} has tripped and is locked out {Until(world, until)}"),
            _ when IsIsolated(branch.FromBus) || IsIsolated(branch.ToBus) => Invariant($"branch {index + 1} ends on an isolated bus"),
            _ when branch is { ResistancePu: 0, ReactancePu: 0 } => Invariant($"branch {index + 1} has no impedance"),
            _ => null,
        };
    }

    private static string Until(World world, long second) =>
        second == SimulationState.Never ? "for good" : $"until {TimeText.Format(world.State.Start.AddSeconds(second))}";
}
