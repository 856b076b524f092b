using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Simulation;

/// <summary>The names under which one kind of flexible plant is controlled, made external and logged.</summary>
internal sealed record FlexibleKind(ControlKind SetPoint, ControlKind Agc, ControlKind Voltage, ExternalKind External, GridEventKind Event);

/// <summary>
/// A plant behind an inverter. It follows a grid and cannot form one. Its output is a reference, which secondary control moves, plus a
/// response to frequency that is at once. A kind adds only what limits that output, and what it costs.
/// </summary>
internal abstract class FlexiblePlant(Plant data, FlexibleKind kind, FlexibleState state)
{
    /// <summary>It crosses its whole range in this time.</summary>
    protected const double RampSeconds = 60;

    public Plant Data => data;

    public FlexibleKind Kind => kind;

    public FlexibleState State => state;

    /// <summary>Null for a simulated plant.</summary>
    public ExternalPower? External { get; set; }

    /// <summary>Not tripped, and in a live island.</summary>
    public bool IsConnected { get; private set; }

    /// <summary>Connected, and moved by the simulation.</summary>
    public bool IsOn => IsConnected && External is null;

    public bool IsTripped => state.IsTripped || External is { IsTripped: true };

    public bool HoldsVoltage => IsConnected && !ExternalEquipment.MeasuresMvar(External);

    public double SizeMw => data.MostMw - data.LeastMw;

    public double MwPerSecond => SizeMw / RampSeconds;

    public double LeastMw { get; private set; }

    public double MostMw { get; private set; }

    /// <summary>Negative while it draws power.</summary>
    public double OutputMw { get; private set; }

    /// <summary>How many MW more it gives for each Hz that frequency falls; 0 at the end of its range.</summary>
    public double StiffnessMwPerHz { get; private set; }

    public InverterPoint Point => new(data.Bus, HoldsVoltage ? data.MostMw : 0, OutputMw, state.VoltageSetPu);

    /// <summary>The part of its range that it can give now.</summary>
    protected abstract (double LeastMw, double MostMw) Range { get; }

    public bool Takes(GridControl control) =>
        control.Index == data.Index && (control.Kind == kind.SetPoint || control.Kind == kind.Agc || control.Kind == kind.Voltage);

    /// <summary>Works out its output from its state and its island's frequency.</summary>
    public void Follow(Island island, SimulatorOptions options)
    {
        IsConnected = island.IsLive && !IsTripped;
        (LeastMw, MostMw) = Range;
        StiffnessMwPerHz = 0;
        if (!IsOn)
        {
            OutputMw = IsConnected ? External!.Reading.Mw : 0;
            return;
        }

        var mwPerHz = data.MostMw / (options.StoreDroop * options.NominalHz);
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
        world.State.Totals = Account(world.State.Totals, 1.0 / 3600);
        if (!IsOn)
        {
            state.ReferenceMw = 0;
        }

        if (state.IsTripped && world.State.Seconds >= state.TrippedUntil)
        {
            state.IsTripped = false;
            Announce(world, $"{data.Title} is on again.");
        }
    }

    public void Operate(World world, GridControl control)
    {
        if (control.Kind == kind.SetPoint)
        {
            state.TargetMw = Math.Clamp(control.Value, data.LeastMw, data.MostMw);
        }
        else if (control.Kind == kind.Agc)
        {
            state.IsOffAgc = control.Value == 0;
        }
        else
        {
            state.VoltageSetPu = control.Value;
            world.RequestFlow();
        }
    }

    public void Trip(World world, long until, string cause)
    {
        state.IsTripped = true;
        state.TrippedUntil = until;
        state.TargetMw = 0;
        state.ReferenceMw = 0;
        Announce(world, $"{data.Title} tripped from {OutputMw:F1} MW: {cause}.");
    }

    public void Announce(World world, FormattableString what)
    {
        world.RequestFlow();
        world.Log(kind.Event, what, data.Index, (int)(IsTripped ? UnitRunState.Tripped : UnitRunState.On));
    }

    /// <summary>Takes a spell at the present output into its own state and into the totals.</summary>
    protected abstract SimulationTotals Account(SimulationTotals totals, double hours);
}
