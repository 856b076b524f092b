using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

/// <summary>
/// Puts measured power in the place of a model. An external element has no simulated inertia, governor, ramp or relay: whatever the
/// equipment does about frequency is in its measured power already.
/// </summary>
internal static class ExternalEquipment
{
    /// <summary>Below this share of its size, a unit's power is its meter's noise.</summary>
    private const double IdleShare = 0.005;

    /// <summary>A farm this near to its cap, as a share of its capacity, is taken to be held back by it.</summary>
    private const double CappedShare = 0.01;

    /// <summary>A change of this many MW or Mvar brings a power flow at once, so that the device sees its own effect on voltage.</summary>
    private const double FlowThreshold = 0.2;

    /// <summary>Each element begins with the power that it has in the simulation.</summary>
    public static void Attach(World world, IReadOnlyList<ExternalElement> elements)
    {
        var truth = Instruments.Truth(world);
        foreach (var element in elements)
        {
            var index = element.Index;
            switch (element.Kind)
            {
                case ExternalKind.Unit:
                    world.Machines[index].External = new(element, new(truth.Units[index].Mw, truth.Units[index].Mvar));
                    break;
                case ExternalKind.Farm:
                    world.ExternalFarms[index] = new(element, new(truth.Farms[index].Mw, 0, truth.Farms[index].AvailableMw));
                    break;
                case var kind when world.FlexibleOf(kind, index) is { } plant:
                    plant.External = new(element, new(plant.OutputMw));
                    break;
                default:
                    world.ExternalLoads[index] = new(element, new(truth.Buses[index].LoadMw, truth.Buses[index].LoadMvar));
                    break;
            }
        }

        // The power flow gives a farm a reactive range by its capacity, and one whose Mvar is measured has none.
        var farms = world.Grid.Farms
            .Select((farm, index) => MeasuresMvar(world.ExternalFarms[index]) ? farm with { CapacityMw = 0 } : farm);
        world.CaseFlow = new CaseFlow(world.Grid with { Farms = [.. farms] });
        world.HasExternals = true;
        world.RequestFlow();
    }

    /// <param name="reading">Null trips the element.</param>
    public static void Set(World world, ExternalElement element, ExternalReading? reading)
    {
        var power = Find(world, element.Kind, element.Index)
            ?? throw new ArgumentException("The element has not been made external.", nameof(element));
        var next = reading ?? new ExternalReading(0, 0, 0);
        if (element.Kind == ExternalKind.Farm && next.AvailableMw is null)
        {
            // A farm at its cap hides how much wind it has, so the last figure holds.
            var marginMw = CappedShare * world.Grid.Farms[element.Index].CapacityMw;
            var isCapped = next.Mw >= world.State.Farms[element.Index].CapMw - marginMw;
            next = next with { AvailableMw = isCapped ? power.Reading.AvailableMw : next.Mw };
        }

        var wasTripped = power.IsTripped;
        power.Reading = next;
        power.IsTripped = reading is null;
        if (wasTripped != power.IsTripped && world.FlexibleOf(element.Kind, element.Index) is { } plant)
        {
            plant.Announce(world, $"{plant.Data.Title} {(wasTripped ? "is on again" : "tripped: its equipment is silent")}.");
        }

        if (Math.Max(Math.Abs(next.Mw - power.InFlow.Mw), Math.Abs(next.Mvar - power.InFlow.Mvar)) > FlowThreshold)
        {
            power.InFlow = next;
            world.RequestFlow();
        }
    }

    private static ExternalPower? Find(World world, ExternalKind kind, int index) => kind switch
    {
        ExternalKind.Unit => world.Machines[index].External,
        ExternalKind.Farm => world.ExternalFarms[index],
        ExternalKind.Load => world.ExternalLoads[index],
        _ => world.FlexibleOf(kind, index)?.External,
    };

    /// <summary>Gives each external unit its measured output, and the state that this shows.</summary>
    public static void FollowUnits(World world)
    {
        foreach (var machine in world.Machines)
        {
            if (machine.External is { } power)
            {
                UnitSequences.Follow(world, machine, StateOf(world, machine, power));
                machine.State.ReferenceMw = machine.IsRunning ? power.Reading.Mw : 0;
                machine.State.GovernorMw = 0;
            }
        }
    }

    public static bool MeasuresMvar(ExternalPower? power) => power is { Element.MeasuresMvar: true };

    /// <summary>Enters each element whose Mvar is measured as a fixed injection, which holds no voltage.</summary>
    public static OperatingPoint WithMeasuredMvar(World world, OperatingPoint point)
    {
        var network = world.Grid.Network;
        double[] loadMw = [.. point.BusLoadMw];
        var loadMvar = CaseFlow.LoadMvar(network, loadMw);
        foreach (var load in world.ExternalLoads.OfType<ExternalPower>().Where(MeasuresMvar))
        {
            loadMvar[load.Element.Index] = load.Reading.Mvar;
        }

        foreach (var farm in world.ExternalFarms.OfType<ExternalPower>().Where(MeasuresMvar))
        {
            loadMvar[network.IndexOf(world.Grid.Farms[farm.Element.Index].Bus)] -= farm.Reading.Mvar;
        }

        foreach (var machine in world.Machines)
        {
            if (machine is { IsSynchronised: true, HoldsVoltage: false, External: { } unit })
            {
                var bus = network.IndexOf(machine.Unit.Bus);
                loadMw[bus] -= machine.OutputMw;
                loadMvar[bus] -= unit.Reading.Mvar;
            }
        }

        foreach (var plant in world.Flexibles)
        {
            if (plant is { IsConnected: true, HoldsVoltage: false, External: { } measured })
            {
                var bus = network.IndexOf(plant.Data.Bus);
                loadMw[bus] -= plant.OutputMw;
                loadMvar[bus] -= measured.Reading.Mvar;
            }
        }

        return point with { BusLoadMw = loadMw, BusLoadMvar = loadMvar };
    }

    private static UnitRunState StateOf(World world, Machine machine, ExternalPower power)
    {
        var present = machine.State.RunState;
        if (power.IsTripped || (present == UnitRunState.Tripped && world.State.Seconds < machine.State.TrippedUntil))
        {
            return UnitRunState.Tripped;
        }

        if (Math.Abs(power.Reading.Mw) > IdleShare * machine.Unit.MaxMw)
        {
            return present == UnitRunState.Stopping ? present : UnitRunState.On;
        }

        return present is UnitRunState.Stopping or UnitRunState.Tripped ? UnitRunState.Off : present;
    }
}
