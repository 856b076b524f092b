using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>
/// A store's data together with its state. It follows a grid and cannot form one. Its output is a reference, which secondary control
/// moves, plus a response to frequency that is at once, both within what its power and its energy allow.
/// </summary>
internal sealed class StorePlant(int index, Store store, StoreState state)
{
    /// <summary>It crosses its whole range in this time, and its output fades over as long as it comes to be empty or full.</summary>
    private const double RampSeconds = 60;

    public int Index => index;

    public Store Store => store;

    public StoreState State => state;

    /// <summary>Null for a simulated store.</summary>
    public ExternalPower? External { get; set; }

    /// <summary>Not tripped, and in a live island.</summary>
    public bool IsConnected { get; private set; }

    /// <summary>Connected, and moved by the simulation.</summary>
    public bool IsOn => IsConnected && External is null;

    public bool IsTripped => state.IsTripped || External is { IsTripped: true };

    public bool HoldsVoltage => IsConnected && !ExternalEquipment.MeasuresMvar(External);

    public double SizeMw => store.PowerMw + store.ChargeMw;

    public double MwPerSecond => SizeMw / RampSeconds;

    public double LeastMw { get; private set; }

    public double MostMw { get; private set; }

    /// <summary>Negative while it charges.</summary>
    public double OutputMw { get; private set; }

    /// <summary>How many MW more it gives for each Hz that frequency falls; 0 at the end of its range.</summary>
    public double StiffnessMwPerHz { get; private set; }

    /// <summary>Works out its output from its state and its island's frequency.</summary>
    public void Follow(Island island, SimulatorOptions options)
    {
        IsConnected = island.IsLive && !IsTripped;
        (LeastMw, MostMw) = store.RangeFor(state.EnergyMwh, RampSeconds / 3600);
        StiffnessMwPerHz = 0;
        if (!IsOn)
        {
            OutputMw = IsConnected ? External!.Reading.Mw : 0;
            return;
        }

        var mwPerHz = store.PowerMw / (options.StoreDroop * options.NominalHz);
        var wantedMw = state.ReferenceMw - (mwPerHz * island.DeviationHz);
        OutputMw = Math.Clamp(wantedMw, LeastMw, MostMw);
        if (OutputMw == wantedMw)
        {
            StiffnessMwPerHz = mwPerHz;
        }
    }

    /// <summary>Ends a second.</summary>
    public void Advance(World world)
    {
        state.EnergyMwh = Math.Clamp(store.EnergyAfterMwh(state.EnergyMwh, OutputMw, 1.0 / 3600), 0, store.EnergyMwh);
        if (!IsOn)
        {
            state.ReferenceMw = 0;
        }

        if (state.IsTripped && world.State.Seconds >= state.TrippedUntil)
        {
            state.IsTripped = false;
            Announce(world, $"Store {store.Id} is on again.");
        }
    }

    public void Trip(World world, long until, string cause)
    {
        state.IsTripped = true;
        state.TrippedUntil = until;
        state.TargetMw = 0;
        state.ReferenceMw = 0;
        Announce(world, $"Store {store.Id} tripped from {OutputMw:F1} MW: {cause}.");
    }

    public void Announce(World world, FormattableString what)
    {
        world.RequestFlow();
        world.Log(GridEventKind.StoreState, what, index, (int)(IsTripped ? UnitRunState.Tripped : UnitRunState.On));
    }
}
