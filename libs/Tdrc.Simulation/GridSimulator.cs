using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Simulation;

/// <summary>
/// The physical grid of a case, in steps of one second. It has no clock of its own. Its course depends on the case, the options and
/// when it was controlled or disturbed, never on how often it is advanced, read or saved. Use it from one thread at a time.
/// </summary>
public sealed class GridSimulator
{
    private readonly World _world;

    /// <summary>Begins in balance at nominal frequency and, as far as the units allow, within line ratings.</summary>
    /// <exception cref="InputException">The start is outside the case's records, or an option is out of range.</exception>
    public GridSimulator(GridCase grid, DateTimeOffset start, SimulatorOptions? options = null)
        : this(grid, InitialState.Of(grid, WholeSecond(start), options ?? new SimulatorOptions()), "start")
    {
        if (HasEnded)
        {
            throw OutsideRecords("start");
        }

        InitialState.Dispatch(_world);
        Settle();
        State.RecentFrequency = new FrequencyRange(_world.FrequencyHz, _world.FrequencyHz);
        State.Totals = new SimulationTotals { Frequency = State.RecentFrequency };
    }

    private GridSimulator(GridCase grid, SimulationState state, string source)
    {
        state.Options.Validate();
        _world = new World(grid, state);
        RecordsEnd = WholeSecond(_world.Records.End);
        if (Time < _world.Records.Start || Time > RecordsEnd)
        {
            throw OutsideRecords(source);
        }
    }

    public SimulatorOptions Options => State.Options;

    /// <summary>The last whole second reached.</summary>
    public DateTimeOffset Time => _world.Time;

    /// <summary>Where the load or the wind record runs out, whichever is first.</summary>
    public DateTimeOffset RecordsEnd { get; }

    public bool HasEnded => Time >= RecordsEnd;

    public SimulationTotals Totals => State.Totals with { Overloads = [.. State.Branches.Select(branch => branch.Overload)] };

    /// <summary>Without RTU outages, which the grid does not feel.</summary>
    public IReadOnlyList<ActiveDisturbance> Disturbances => ActiveDisturbances.Of(_world).ConvertAll(active => active.Disturbance);

    private SimulationState State => _world.State;

    /// <summary>Resumes exactly where <see cref="Save"/> left off, with the options of that run.</summary>
    /// <param name="source">The file or store that the text came from, for messages.</param>
    /// <exception cref="InputException">The text is damaged, from a later release, or of another grid.</exception>
    public static GridSimulator Restore(GridCase grid, string json, string source)
    {
        var saved = SavedSimulation.Read(json, source);
        return saved.HasEquipmentOf(grid)
            ? Restore(grid, saved, source)
            : throw new InputException(
                source, "", $"saved for other buses, branches, units or farms than those of {grid.Name}, or for other stores");
    }

    /// <summary>As <see cref="Restore(GridCase, string, string)"/>, but goes on also after equipment was added or removed.</summary>
    /// <param name="noteEdit">Takes a line for the user if it was.</param>
    public static GridSimulator Resume(GridCase grid, string json, string source, Action<string> noteEdit)
    {
        var saved = SavedSimulation.Read(json, source);
        if (saved.HasEquipmentOf(grid) && saved.HasServiceStatesOf(grid))
        {
            return Restore(grid, saved, source);
        }

        if (Inventory.Of(grid).IsOtherGridThan(saved.Inventory))
        {
            throw new InputException(source, "", $"the run is that of {saved.Inventory.Case}, and {grid.Name} is another grid");
        }

        var edit = new CaseEdit(grid, saved.ReadState(), saved.Inventory);
        var simulator = new GridSimulator(grid, edit.CarryOver(), source);
        if (!edit.KeepsBalance)
        {
            InitialState.Dispatch(simulator._world);
        }

        simulator.Settle();
        var units = edit.KeepsBalance ? "Any new unit is off." : "The units have been loaded anew.";
        noteEdit($"The equipment of {grid.Name} has changed, and the run goes on with it. {units}");
        if (Inventory.Of(grid).FirstRenumberedBranch(saved.Inventory) is { } number)
        {
            noteEdit($"From branch {number} on, the numbers name other branches than they did. History, do-not-operate tags and overrides "
                + "stay with the number. To keep them with their lines, put the rows back in order and any new one last.");
        }

        return simulator;
    }

    /// <summary>The whole state as versioned JSON, with the events not yet taken and the disturbances still to come.</summary>
    public string Save() => SavedSimulation.Write(_world.Grid, State);

    /// <summary>Runs up to a time, or to <see cref="RecordsEnd"/> if that comes first. A time in the past does nothing.</summary>
    public void AdvanceTo(DateTimeOffset time, CancellationToken cancellation = default)
    {
        var end = WholeSecond(time < RecordsEnd ? time : RecordsEnd);
        while (Time < end)
        {
            cancellation.ThrowIfCancellationRequested();
            Step();
        }
    }

    /// <summary>As <see cref="AdvanceTo"/>, and then follows frequency to the last whole tenth of a second.</summary>
    public void AdvanceInTenthsTo(DateTimeOffset time, CancellationToken cancellation = default)
    {
        AdvanceTo(time, cancellation);
        var tenths = (int)((time - Time).TotalMilliseconds * Swing.StepsPerSecond / 1000);
        if (HasEnded || tenths <= State.Tenths)
        {
            return;
        }

        var main = _world.MainIsland;
        foreach (var island in _world.Islands.Where(island => island.IsLive))
        {
            var range = Swing.Advance(_world, island, tenths - State.Tenths);
            if (island == main)
            {
                State.RecentFrequency = State.RecentFrequency.Including(range);
                State.Totals = State.Totals with { Frequency = State.Totals.Frequency.Including(range) };
            }
        }

        State.Tenths = tenths;
        Settle();
    }

    /// <summary>From now on these elements keep their power until <see cref="SetExternal"/> gives another. This is not saved.</summary>
    public void MakeExternal(IReadOnlyList<ExternalElement> elements)
    {
        if (elements.Count > 0)
        {
            ExternalEquipment.Attach(_world, elements);
            Settle();
        }
    }

    /// <param name="reading">Null trips the element until the next reading.</param>
    public void SetExternal(ExternalElement element, ExternalReading? reading)
    {
        ExternalEquipment.Set(_world, element, reading);
        Settle();
    }

    /// <summary>Records an order that outside equipment has confirmed, so that the set point or cap in force reads true.</summary>
    public void NoteExternalOrder(GridControl control)
    {
        if (Interlocks.ExternalOf(_world, control) is not null)
        {
            Actuators.Operate(_world, control);
            Settle();
        }
    }

    public GridReading Truth() => Instruments.Truth(_world);

    /// <summary>The truth with the meters' noise and faults. States, set points, caps and shed load are exact.</summary>
    public GridReading Measure() => Instruments.Measure(_world);

    /// <summary>Whether a disturbance spoils what this meter shows now.</summary>
    public bool IsFaulty(MeterId meter) => State.MeterFaults.Exists(fault => fault.Meter == meter);

    /// <returns>Null if the control would be carried out now, or else the reason.</returns>
    public string? Check(GridControl control) => Interlocks.Refusal(_world, control);

    /// <returns>Null if the control was carried out, or else the reason.</returns>
    public string? Apply(GridControl control)
    {
        var refusal = Check(control);
        if (refusal is null)
        {
            Actuators.Operate(_world, control);
            Settle();
        }

        return refusal;
    }

    /// <returns>Null if the disturbance began, or else the reason.</returns>
    public string? Disturb(Disturbance disturbance)
    {
        var refusal = Disturber.Begin(_world, disturbance);
        Settle();
        return refusal;
    }

    /// <summary>Ends those of <see cref="Disturbances"/> that match. What has tripped is released in the next second.</summary>
    /// <returns>Null if any has ended, or else the reason.</returns>
    public string? EndDisturbance(DisturbanceType type, string target)
    {
        var hasEnded = ActiveDisturbances.End(_world, type, target);
        Settle();
        return hasEnded ? null : "no such disturbance is active; it may have ended by itself";
    }

    /// <summary>Adds disturbances to come. Any whose time has come begin at once.</summary>
    /// <exception cref="InputException">One does not fit the case; then none is added.</exception>
    public void Schedule(IEnumerable<ScheduledDisturbance> disturbances)
    {
        var added = disturbances.ToList();
        foreach (var (index, scheduled) in added.Index())
        {
            if (DisturbanceRules.Fault(_world.Grid, scheduled.Disturbance) is { } fault)
            {
                throw new InputException("scenario", Invariant($"disturbance {index + 1}, {fault.Field}"), fault.Cause);
            }
        }

        State.Scheduled = [.. State.Scheduled.Concat(added).OrderBy(scheduled => scheduled.Time)];
        Disturber.Advance(_world);
        Settle();
    }

    /// <summary>The events since the last call, in order.</summary>
    public IReadOnlyList<GridEvent> TakeEvents()
    {
        GridEvent[] events = [.. State.Events];
        State.Events.Clear();
        return events;
    }

    /// <summary>The true frequency's extremes since the last call, which scans would miss.</summary>
    public FrequencyRange TakeFrequencyRange()
    {
        var range = State.RecentFrequency;
        State.RecentFrequency = new FrequencyRange(_world.FrequencyHz, _world.FrequencyHz);
        return range;
    }

    private static GridSimulator Restore(GridCase grid, SavedSimulation saved, string source)
    {
        var simulator = new GridSimulator(grid, saved.ReadState(), source);
        Injections.Update(simulator._world);
        return simulator;
    }

    private void Step()
    {
        State.Seconds++;
        var (main, frequency) = (_world.MainIsland, default(FrequencyRange));
        foreach (var island in _world.Islands)
        {
            if (island.IsLive)
            {
                LoadRelays.Restore(_world, island);
                SecondaryControl.Advance(_world, island);
                var range = Swing.Advance(_world, island, Swing.StepsPerSecond - State.Tenths);
                Swing.ProtectUnits(_world, island);
                frequency = island == main ? range : frequency;
            }

            WindFarms.Advance(_world, island);
        }

        State.Tenths = 0;
        Ledger.Record(_world, frequency);
        UnitSequences.Advance(_world);
        foreach (var plant in _world.Flexibles)
        {
            plant.Advance(_world);
        }

        Breakers.Advance(_world);
        Disturber.Advance(_world);
        Settle();
        if (HasEnded)
        {
            var end = TimeText.Format(RecordsEnd);
            _world.Log(GridEventKind.RecordsEnded, $"The records of {_world.Grid.Name} end at {end}, and the simulation with them.");
        }
    }

    private void Settle()
    {
        if (_world.HasExternals)
        {
            ExternalEquipment.FollowUnits(_world);
        }

        Injections.Update(_world);
        foreach (var island in _world.Islands)
        {
            if (!island.IsLive)
            {
                LoadRelays.BlackOut(_world, island);
            }
        }

        if (State.Seconds >= State.NextFlowAt)
        {
            Injections.UpdateFlow(_world);
        }
    }

    private InputException OutsideRecords(string source) => new(
        source,
        "",
        $"{TimeText.Format(Time)} is outside the records of {_world.Grid.Name}, "
        + $"which run from {TimeText.Format(_world.Records.Start)} to {TimeText.Format(RecordsEnd)}");

    private static DateTimeOffset WholeSecond(DateTimeOffset time) => DateTimeOffset.FromUnixTimeSeconds(time.ToUnixTimeSeconds());
}
