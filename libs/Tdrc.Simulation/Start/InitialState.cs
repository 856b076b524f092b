using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>A balanced first state: the case's units as it has them, loaded in merit order and moved to respect line ratings.</summary>
internal static class InitialState
{
    private const double LongestHours = 8760;
    private const double LossAllowance = 1.08;

    // Merit order leaves each unit some headroom for its governor.
    private const double MeritShareOfRange = 0.9;
    private const int ReliefRounds = 5;
    private const int LossRounds = 6;

    private const double ComfortableLoading = 0.98;
    private const double LeastUsefulFactor = 0.05;
    private const int MostUnitsAddedForLines = 8;

    public static SimulationState Of(GridCase grid, DateTimeOffset start, SimulatorOptions options) => new()
    {
        Options = options,
        Start = start,
        Units = [.. grid.Units.Select(unit => new UnitState
        {
            RunState = unit.InitiallyOn ? UnitRunState.On : UnitRunState.Off,
            ChangedAt = -3600 * Math.Min(Math.Abs(unit.InitialHours), LongestHours),
        })],
        Farms = [.. grid.Farms.Select(farm => new FarmState { CapMw = farm.CapacityMw, CeilingMw = farm.CapacityMw })],
        Stores = [.. grid.Stores.Select(store => new StoreState { EnergyMwh = store.InitialMwh })],
        Buses = [.. grid.Network.Buses.Select(_ => new BusState())],
        Branches = [.. grid.Network.Branches.Select(branch => new BranchState { Closed = branch.InService })],
    };

    public static void Dispatch(World world)
    {
        Injections.Update(world);
        foreach (var island in world.Islands)
        {
            Commit(world, island);
        }

        Load(world);
        for (var added = 0; added < MostUnitsAddedForLines && BestRelief(world) is { } machine; added++)
        {
            Set(machine, UnitRunState.On);
            Load(world);
        }

        // The first flow of the run then starts cold, and reports a failure as any later one would.
        world.State.Flow = null;
    }

    private static void Load(World world)
    {
        Injections.Update(world);
        var live = world.Islands.Where(island => island.IsLive).Select(island => (Island: island, Sources: SourcesOf(world, island)))
            .ToList();
        for (var round = 0; round < ReliefRounds + LossRounds; round++)
        {
            foreach (var (island, sources) in live)
            {
                if (round is > 0 and <= ReliefRounds)
                {
                    OverloadRelief.Run(world.CaseFlow.Dc, world.Flow, sources);
                }

                Balance(world, island, sources);
            }

            Injections.Update(world);
            world.State.Flow = Injections.SolveFlow(world);
            Injections.Update(world);
        }
    }

    // The unit that is off and would take most from the worst overload, if it displaced the others.
    private static Machine? BestRelief(World world)
    {
        var flow = world.Flow;
        if (!flow.Loading.Any(loading => loading > ComfortableLoading))
        {
            return null;
        }

        var worst = flow.Loading.IndexOf(flow.Loading.Max());
        var (network, factors) = (world.Grid.Network, world.CaseFlow.Dc.ShiftFactors(worst));
        var island = world.Islands.First(island => island.Buses.Contains(network.IndexOf(network.Branches[worst].FromBus)));
        double Push(Machine machine) => factors[network.IndexOf(machine.Unit.Bus)] * flow.FromMw[worst] / flow.Mva(worst);
        var on = island.Machines.Where(machine => machine.IsOn).ToList();
        var (meanPush, roomMw) = (on.Average(Push), on.Sum(machine => machine.OutputMw - machine.Unit.MinMw));
        return InMeritOrder(world, island)
            .Where(machine => !machine.IsOn && machine.Unit.MinMw < roomMw && Push(machine) < meanPush - LeastUsefulFactor)
            .MinBy(Push);
    }

    // The units that may run, by the mean price of their range.
    private static IEnumerable<Machine> InMeritOrder(World world, Island island) => island.Machines
        .Where(machine => machine.OutageAt(world.Time) is null)
        .OrderBy(machine => (machine.Unit.RunningCostPerHour(machine.Unit.MaxMw) - machine.Unit.RunningCostPerHour(machine.Unit.MinMw))
            / Math.Max(1e-9, machine.Unit.MaxMw - machine.Unit.MinMw));

    private static void Set(Machine machine, UnitRunState state) =>
        (machine.State.RunState, machine.State.ChangedAt) = (state, -3600 * LongestHours);

    // The case's initial states were not made for this hour, so they give way where no balance is possible with them.
    private static void Commit(World world, Island island)
    {
        var loadMw = island.Buses.Sum(bus => world.DemandMw[bus]);
        var neededMw = (LossAllowance * loadMw) - island.Farms.Sum(farm => world.AvailableMw[farm]);
        double OnMw(Func<Unit, double> limit) => island.Machines.Where(machine => machine.IsOn).Sum(machine => limit(machine.Unit));
        foreach (var machine in island.Machines.Where(machine => machine.IsOn && machine.OutageAt(world.Time) is not null))
        {
            Set(machine, UnitRunState.Off);
        }

        var byCost = InMeritOrder(world, island).ToList();
        foreach (var machine in byCost.Where(machine => !machine.IsOn && loadMw > 0 && OnMw(unit => unit.MaxMw) <= Math.Max(0, neededMw)))
        {
            Set(machine, UnitRunState.On);
        }

        foreach (var machine in Enumerable.Reverse(byCost).Where(machine => machine.IsOn && OnMw(unit => unit.MinMw) > loadMw))
        {
            if (loadMw <= 0 || OnMw(unit => unit.MaxMw) - machine.Unit.MaxMw > Math.Max(0, neededMw))
            {
                Set(machine, UnitRunState.Off);
            }
        }
    }

    private static List<Source> SourcesOf(World world, Island island)
    {
        var network = world.Grid.Network;
        var on = InMeritOrder(world, island).Where(machine => machine.IsOn).ToList();
        double StatedMw(Unit unit) => Math.Clamp(unit.InitialMw ?? unit.MinMw, unit.MinMw, unit.MaxMw);
        var missingMw = Math.Max(0, island.LoadMw - island.WindMw - on.Sum(machine => StatedMw(machine.Unit)));
        var sources = new List<Source>();
        foreach (var machine in on)
        {
            var unit = machine.Unit;
            var addedMw = unit.InitialMw is null ? Math.Min(missingMw, MeritShareOfRange * (unit.MaxMw - unit.MinMw)) : 0;
            missingMw -= addedMw;
            sources.Add(
                new Source(machine.Index, isFarm: false, network.IndexOf(unit.Bus), unit.MinMw, unit.MaxMw, StatedMw(unit) + addedMw));
        }

        sources.AddRange(island.Farms.Select(farm => new Source(
            farm, isFarm: true, network.IndexOf(world.Grid.Farms[farm].Bus), 0, world.AvailableMw[farm], world.AvailableMw[farm])));
        return sources;
    }

    // Units take up the imbalance by the room that they have, then the farms, and what is still missing is dropped.
    private static void Balance(World world, Island island, List<Source> sources)
    {
        var missingMw = island.LoadMw + island.DroppedMw + island.LossesMw - sources.Sum(source => source.Mw);
        foreach (var group in sources.GroupBy(source => source.IsFarm))
        {
            var isShort = missingMw > 0;
            double RoomMw(Source source) => (isShort ? source.MaxMw : source.MinMw) - source.Mw;
            var roomMw = group.Sum(RoomMw);
            var share = roomMw == 0 ? 0 : Math.Clamp(missingMw / roomMw, 0, 1);
            missingMw = share is > 0 and < 1 ? 0 : missingMw - (share * roomMw);
            foreach (var source in group)
            {
                source.Mw += share * RoomMw(source);
            }
        }

        var sheddableMw = island.Buses.Sum(bus => Math.Max(0, world.DemandMw[bus]));
        foreach (var bus in island.Buses)
        {
            world.State.Buses[bus].DroppedShare = missingMw > 1e-6 ? Math.Min(1, missingMw / sheddableMw) : 0;
        }

        foreach (var source in sources)
        {
            if (source.IsFarm)
            {
                var farm = world.State.Farms[source.Index];
                farm.CapMw = farm.CeilingMw =
                    source.Mw < source.MaxMw - 1e-6 ? Math.Max(0, source.Mw) : world.Grid.Farms[source.Index].CapacityMw;
            }
            else
            {
                world.State.Units[source.Index].TargetMw = world.State.Units[source.Index].ReferenceMw = source.Mw;
            }
        }
    }
}
