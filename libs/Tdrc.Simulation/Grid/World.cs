using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

/// <summary>The case, the state, and what follows from them at this instant. The simulator's parts all act on it.</summary>
internal sealed class World
{
    public World(GridCase grid, SimulationState state)
    {
        Grid = grid;
        State = state;
        Records = new Records(grid, state.Options);
        CaseFlow = new CaseFlow(grid);
        Machines = [.. grid.Units.Select((unit, index) => new Machine(index, unit, state.Units[index]))];
        Flexibles = [.. grid.Plants.Where(plant => plant.Kind == Plant.Store)
            .Select(plant => new StorePlant(plant, grid.Stores[plant.Index], state.Stores[plant.Index]))];
        DemandMw = new double[state.Buses.Length];
        LoadMw = new double[state.Buses.Length];
        ShedMw = new double[state.Buses.Length];
        AvailableMw = new double[state.Farms.Length];
        FarmMw = new double[state.Farms.Length];
        ExternalFarms = new ExternalPower?[state.Farms.Length];
        ExternalLoads = new ExternalPower?[state.Buses.Length];
        FindIslands();
    }

    public GridCase Grid { get; }

    public SimulationState State { get; }

    public SimulatorOptions Options => State.Options;

    public Records Records { get; }

    public CaseFlow CaseFlow { get; set; }

    public Machine[] Machines { get; }

    public FlexiblePlant[] Flexibles { get; }

    /// <summary>Buses that the case marks as isolated are in none.</summary>
    public Island[] Islands { get; private set; } = [];

    /// <summary>By bus, what its customers want at nominal frequency.</summary>
    public double[] DemandMw { get; }

    /// <summary>By bus, what they draw at the present frequency.</summary>
    public double[] LoadMw { get; }

    public double[] ShedMw { get; }

    public double[] AvailableMw { get; }

    public double[] FarmMw { get; }

    public bool HasExternals { get; set; }

    /// <summary>By farm; null for a simulated one.</summary>
    public ExternalPower?[] ExternalFarms { get; }

    /// <summary>By bus; null for a simulated load.</summary>
    public ExternalPower?[] ExternalLoads { get; }

    public FlowResult Flow => State.Flow ?? throw new InvalidOperationException("The first power flow has not been solved.");

    public DateTimeOffset Time => State.Start.AddTicks(State.Seconds * TimeSpan.TicksPerSecond);

    /// <summary>The live island with the most load.</summary>
    public Island? MainIsland
    {
        get
        {
            Island? main = null;
            foreach (var island in Islands)
            {
                main = island.IsLive && (main is null || island.LoadMw > main.LoadMw) ? island : main;
            }

            return main;
        }
    }

    public double FrequencyHz => MainIsland is { } main ? Options.NominalHz + main.DeviationHz : 0;

    public FlexiblePlant? FlexibleOf(GridControl control) => Array.Find(Flexibles, plant => plant.Takes(control));

    public FlexiblePlant? FlexibleOf(ExternalKind kind, int index) =>
        Array.Find(Flexibles, plant => plant.Kind.External == kind && plant.Data.Index == index);

    public void RequestFlow() => State.NextFlowAt = State.Seconds;

    public void Log(GridEventKind kind, FormattableString text, int index = -1, double value = 0, Disturbance? disturbance = null) =>
        State.Events.Add(new GridEvent(Time, kind, FormattableString.Invariant(text), index, value, disturbance));

    /// <summary>The second at which a span from now ends; 0 minutes means never.</summary>
    public long After(double minutes) => minutes == 0 ? SimulationState.Never : State.Seconds + (long)Math.Ceiling(minutes * 60);

    public void FindIslands()
    {
        var network = Grid.Network;
        var parts =
            new Islands(network.WithBranches([.. network.Branches.Zip(State.Branches, (b, live) => b with { InService = live.Closed })]));
        int IslandOf(int busId) => parts.IslandOf(network.IndexOf(busId));
        Islands = [.. parts.Buses.Select((buses, island) => new Island
        {
            Buses = [.. buses],
            Machines = [.. Machines.Where(machine => IslandOf(machine.Unit.Bus) == island)],
            Farms = [.. Enumerable.Range(0, Grid.Farms.Count).Where(farm => IslandOf(Grid.Farms[farm].Bus) == island)],
            Flexibles = [.. Flexibles.Where(plant => IslandOf(plant.Data.Bus) == island)],
        })];
    }
}
