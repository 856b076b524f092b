using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

/// <summary>Works out from the state what each bus draws and each farm and store gives, and the power flow that follows.</summary>
internal static class Injections
{
    /// <summary>Changes nothing that is saved, so it also serves after a restore.</summary>
    public static void Update(World world)
    {
        UpdateDemand(world);
        var time = world.Time;
        for (var farm = 0; farm < world.AvailableMw.Length; farm++)
        {
            world.AvailableMw[farm] = world.Records.WindMw(farm, time) * (1 - world.State.Farms[farm].LostShare);
        }

        foreach (var island in world.Islands)
        {
            UpdateMachines(island);
            UpdateLoads(world, island);
            foreach (var plant in island.Flexibles)
            {
                plant.Follow(island, world.Options);
            }

            island.WindMw = island.ExternalFarmsMw = 0;
            var share = WindFarms.ShareAt(island.DeviationHz, world.Options);
            foreach (var farm in island.Farms)
            {
                if (world.ExternalFarms[farm] is { Reading: var measured })
                {
                    world.FarmMw[farm] = island.IsLive ? measured.Mw : 0;
                    world.AvailableMw[farm] = Math.Max(0, Math.Max(measured.Mw, measured.AvailableMw ?? 0));
                    island.ExternalFarmsMw += world.FarmMw[farm];
                    continue;
                }

                var cappedMw = island.IsLive ? Math.Min(world.AvailableMw[farm], world.State.Farms[farm].CeilingMw) : 0;
                island.WindMw += cappedMw;
                world.FarmMw[farm] = cappedMw * share;
            }
        }

        UpdateLosses(world);
    }

    public static void UpdateLoads(World world, Island island)
    {
        var frequencyFactor = 1 + (world.Options.LoadDamping * island.DeviationHz / world.Options.NominalHz);
        var (loadMw, droppedMw) = (0.0, 0.0);
        island.ExternalLoadsMw = 0;
        foreach (var bus in island.Buses)
        {
            if (world.ExternalLoads[bus] is { Reading: var measured })
            {
                world.LoadMw[bus] = island.IsLive ? measured.Mw : 0;
                world.ShedMw[bus] = world.State.Buses[bus].OrderedShedMw;
                island.ExternalLoadsMw += world.LoadMw[bus];
                continue;
            }

            // A negative load is generation: it cannot be shed, and stops on a dead bus.
            var (state, demandMw) = (world.State.Buses[bus], world.DemandMw[bus]);
            var allowedMw = Math.Max(0, demandMw - state.OrderedShedMw);
            var offMw = island.IsLive ? allowedMw * state.DroppedShare : allowedMw;
            var onMw = demandMw < 0 && island.IsLive ? demandMw : allowedMw - offMw;
            world.LoadMw[bus] = onMw * frequencyFactor;
            world.ShedMw[bus] = demandMw < 0 ? 0 : demandMw - onMw;
            loadMw += onMw;
            droppedMw += offMw;
        }

        (island.LoadMw, island.DroppedMw) = (loadMw, droppedMw);
    }

    public static FlowResult SolveFlow(World world)
    {
        var point = new OperatingPoint
        {
            UnitOn = Array.ConvertAll(world.Machines, machine => machine.HoldsVoltage),
            UnitMw = Array.ConvertAll(world.Machines, machine => machine.OutputMw),
            UnitVoltagePu = Array.ConvertAll(world.Machines, machine => machine.VoltageSetPu),
            FarmMw = world.FarmMw,
            FarmVoltagePu = Array.ConvertAll(world.State.Farms, farm => farm.VoltageSetPu),
            Inverters = Array.ConvertAll(world.Flexibles, plant => plant.Point),
            BusLoadMw = world.LoadMw,
            BranchClosed = Array.ConvertAll(world.State.Branches, branch => branch.Closed),
        };
        return world.CaseFlow.Solve(world.HasExternals ? ExternalEquipment.WithMeasuredMvar(world, point) : point, world.State.Flow);
    }

    public static void UpdateFlow(World world)
    {
        var hadFailed = world.State.Flow?.Status == FlowStatus.NotConverged;
        var flow = world.State.Flow = SolveFlow(world);
        world.State.NextFlowAt = world.State.Seconds + world.Options.FlowStepSeconds;
        UpdateLosses(world);
        if (flow.WorstBus is { } bus && !hadFailed)
        {
            var id = world.Grid.Network.Buses[bus].Id;
            world.Log(GridEventKind.VoltageValidity, $"The AC flow has no solution, worst at bus {id}; flows are now DC figures.", bus, 0);
        }
        else if (flow.WorstBus is null && hadFailed)
        {
            world.Log(GridEventKind.VoltageValidity, $"Voltages are valid again.", value: 1);
        }
    }

    private static void UpdateDemand(World world)
    {
        var systemMw = world.Records.LoadMw(world.Time);
        foreach (var lasting in world.State.Lasting)
        {
            systemMw += lasting is { Type: DisturbanceType.LoadStep, Index: < 0 } ? lasting.Size : 0;
        }

        var shares = world.Grid.LoadSharesAt(world.Time);
        for (var bus = 0; bus < world.DemandMw.Length; bus++)
        {
            world.DemandMw[bus] = shares[bus] * Math.Max(0, systemMw);
        }

        foreach (var lasting in world.State.Lasting)
        {
            if (lasting is { Type: DisturbanceType.LoadStep, Index: >= 0 })
            {
                world.DemandMw[lasting.Index] += lasting.Size;
            }
        }
    }

    // Where islands have just joined, their frequencies meet at the mean that keeps their momentum.
    private static void UpdateMachines(Island island)
    {
        island.IsLive = Array.Exists(island.Machines, machine => machine.FormsGrid);
        var (spinningMw, momentum) = (0.0, 0.0);
        foreach (var machine in island.Machines)
        {
            machine.IsSynchronised = island.IsLive && machine.IsRunning;
            if (machine is { IsSynchronised: true, External: null })
            {
                spinningMw += machine.Unit.MaxMw;
                momentum += machine.Unit.MaxMw * machine.State.DeviationHz;
            }
        }

        (island.SpinningMw, island.DeviationHz) = (spinningMw, island.IsLive ? momentum / spinningMw : 0);
    }

    private static void UpdateLosses(World world)
    {
        if (world.State.Flow is not { BusLossesMw: var lossesMw })
        {
            return;
        }

        foreach (var island in world.Islands)
        {
            var sumMw = 0.0;
            foreach (var bus in island.Buses)
            {
                sumMw += lossesMw[bus];
            }

            island.LossesMw = sumMw;
        }
    }
}
