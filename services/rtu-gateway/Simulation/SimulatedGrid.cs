using System.Globalization;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Gateway.Outside;
using Tdrc.Gateway.Points;
using Tdrc.Gateway.Rtus;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.Simulation;

namespace Tdrc.Gateway.Simulation;

/// <summary>
/// The simulator with its RTUs, safe for any thread. <see cref="Pacer"/> moves it while the clock runs. While the clock stands still a
/// host can move it in lockstep, with <see cref="AdvanceAndScan"/> and then <see cref="PublishClock"/>.
/// </summary>
internal sealed partial class SimulatedGrid
{
    /// <summary>A command first brings the simulation up to the clock, unless that is further ahead than this.</summary>
    private static readonly TimeSpan LongestStepForCommand = TimeSpan.FromMinutes(15);

    private readonly Lock _gate = new();
    private readonly GridSimulator _simulator;
    private readonly SavedRun _run;
    private readonly RtuPorts _ports;
    private readonly GridClock _clock;
    private readonly ILogger _log;
    private readonly Dictionary<string, DateTimeOffset> _outageEnds;

    public SimulatedGrid(
        GridCase grid,
        GatewaySettings settings,
        SavedRuns saved,
        OutsideList outside,
        RtuPorts ports,
        GridClock clock,
        DataFolder data,
        ILogger<SimulatedGrid> log)
    {
        (_ports, _clock, _log) = (ports, clock, log);
        (_simulator, _run) = saved.Open();
        _outageEnds = new(_run.OutageEnds);

        // Each RTU holds a run of neighbouring rows of the bus table.
        var count = Math.Min(settings.Rtus, grid.Network.Buses.Count);
        var points = outside.SimulatedPoints.ToLookup(point => (int)((long)point.Bus * count / grid.Network.Buses.Count));
        Rtus = [.. Enumerable.Range(0, count).Select(index => new Rtu(index + 1, [.. points[index]], Operate, clock, settings))];
        if (settings.Scenario is { Length: > 0 } scenario && scenario != _run.Scenario)
        {
            _simulator.Schedule(ScenarioFile.Read(scenario, grid, _simulator.Time, RtuNames));
            _run = _run with { Scenario = scenario };
        }

        lock (_gate)
        {
            var reading = _simulator.Measure();
            foreach (var rtu in Rtus)
            {
                rtu.Prime(reading);
            }

            ports.Open(Rtus);
            foreach (var rtu in Rtus)
            {
                _run.UnacknowledgedEvents.ToList().ForEach(rtu.RaiseAgain);
            }

            Advance(_run.Clock, CancellationToken.None);
            _simulator.MakeExternal([.. outside.Externals.Select(external => external.Element)]);
            Scan();
        }

        ListExport.Write(settings.ExportFolder is { } folder ? new DataFolder(folder) : data, Rtus, ports, settings);
    }

    /// <summary>Raised for each event of the simulation, inside the grid's lock.</summary>
    public event Action<GridEvent>? Happened;

    public IReadOnlyList<Rtu> Rtus { get; }

    public IReadOnlyList<string> RtuNames => [.. Rtus.Select(rtu => rtu.Name)];

    public DateTimeOffset Time => Read(simulator => simulator.Time);

    /// <summary>Whether a command or a disturbance has come since the last <see cref="Snapshot"/>.</summary>
    public bool WasActedOn { get; private set; }

    /// <summary>Reads the simulator's totals or true state while nothing moves it.</summary>
    public T Read<T>(Func<GridSimulator, T> read)
    {
        lock (_gate)
        {
            return read(_simulator);
        }
    }

    /// <summary>Runs the simulation to a time, or to the end of the records, and has every RTU report.</summary>
    /// <returns>The RTUs that can be reached. Those in an outage keep their reports for later.</returns>
    public IReadOnlyList<string> AdvanceAndScan(DateTimeOffset time, CancellationToken cancellation)
    {
        lock (_gate)
        {
            Advance(time, cancellation);
            Scan();
            return [.. Rtus.Where(rtu => _ports.ForFep(rtu).IsReachable).Select(rtu => rtu.Name)];
        }
    }

    /// <summary>Stands every service's clock at the simulation's time.</summary>
    public void PublishClock() => _clock.Set(Time, speed: 0);

    /// <returns>Null, or why it cannot happen.</returns>
    public string? Disturb(Disturbance disturbance) =>
        UnknownRtu(disturbance) ?? Act(simulator => simulator.Disturb(disturbance), Cause.Spontaneous);

    public IReadOnlyList<ActiveDisturbance> Disturbances() => Read<IReadOnlyList<ActiveDisturbance>>(simulator =>
    [
        .. simulator.Disturbances,
        .. _outageEnds.Where(outage => outage.Value > simulator.Time).Select(outage =>
            new ActiveDisturbance(DisturbanceType.RtuOutage, outage.Key, 0, outage.Value == DateTimeOffset.MaxValue ? null : outage.Value)),
    ]);

    /// <returns>Null, or why nothing has ended.</returns>
    public string? EndDisturbance(DisturbanceType type, string target) => Act(
        simulator => type == DisturbanceType.RtuOutage && _outageEnds.Remove(target, out var end) && end > simulator.Time
            ? null
            : simulator.EndDisturbance(type, target),
        Cause.Spontaneous);

    /// <summary>Brings the simulation to the clock's last tenth of a second, and then reads or changes it.</summary>
    public T Couple<T>(Func<GridSimulator, T> act)
    {
        lock (_gate)
        {
            var now = _clock.GetUtcNow();
            if (now - _simulator.Time <= LongestStepForCommand)
            {
                _simulator.AdvanceInTenthsTo(now);
            }

            var result = act(_simulator);
            RaiseEvents(Cause.Spontaneous);
            return result;
        }
    }

    /// <param name="reading">Null trips the element.</param>
    public void SetExternal(ExternalElement element, ExternalReading? reading) => Couple(simulator =>
    {
        simulator.SetExternal(element, reading);
        return reading;
    });

    public void NoteExternalOrder(GridControl control) => Act(
        simulator =>
        {
            simulator.NoteExternalOrder(control);
            return null;
        },
        Cause.RemoteCommand);

    /// <summary>All that a restart needs, but for the clock's speed.</summary>
    public SavedRun Snapshot()
    {
        lock (_gate)
        {
            var now = _clock.GetUtcNow();
            WasActedOn = false;
            foreach (var rtu in Rtus.Where(rtu => _ports.ForFep(rtu).Status().Waiting == 0))
            {
                rtu.ForgetEvents();
            }

            return _run with
            {
                Clock = now > _simulator.Time ? now : _simulator.Time,
                OutageEnds = new Dictionary<string, DateTimeOffset>(_outageEnds),
                ReportsLost = Rtus.ToDictionary(rtu => rtu.Name, Lost),
                UnacknowledgedEvents = [.. Rtus.SelectMany(rtu => rtu.UnacknowledgedEvents)],
                Simulator = JsonElement.Parse(_simulator.Save()),
            };
        }
    }

    private string? UnknownRtu(Disturbance disturbance) =>
        disturbance is { Type: DisturbanceType.RtuOutage, Target.Length: > 0 } && !RtuNames.Contains(disturbance.Target)
            ? $"there is no RTU {Spelling.Quote(disturbance.Target)}; the RTUs are {Rtus[0].Name} to {Rtus[^1].Name}"
            : null;

    private string? Operate(Control control, double wire)
    {
        // The shortest decimal that gives the float, so that a set point at a unit's limit does not land a hair beyond it.
        var value = control.Type == TypeId.TimedDoubleCommand
            ? wire - 1
            : double.Parse(((float)wire).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Act(simulator => simulator.Apply(new GridControl(control.Kind, control.Index, value)), Cause.RemoteCommand);
    }

    // Acts at the clock's time and reports the effect at once, as no scan may come for long.
    private string? Act(Func<GridSimulator, string?> action, Cause cause)
    {
        lock (_gate)
        {
            var now = DateTimeOffset.FromUnixTimeMilliseconds(_clock.GetUtcNow().ToUnixTimeMilliseconds());
            if (now - _simulator.Time <= LongestStepForCommand)
            {
                Advance(now, CancellationToken.None);
            }

            if (action(_simulator) is { } refusal)
            {
                return refusal;
            }

            WasActedOn = true;
            var time = now > _simulator.Time && now < _simulator.Time.AddSeconds(1) ? now : _simulator.Time;
            RaiseEvents(cause, time);
            var reading = _simulator.Measure();
            foreach (var rtu in Rtus)
            {
                rtu.ReportChanges(reading, time);
            }

            return null;
        }
    }

    private void Advance(DateTimeOffset time, CancellationToken cancellation)
    {
        if (time > _simulator.Time)
        {
            _simulator.AdvanceTo(time, cancellation);
        }

        RaiseEvents(Cause.Spontaneous);
    }

    private void Scan()
    {
        var reading = _simulator.Measure();
        foreach (var rtu in Rtus)
        {
            rtu.Scan(reading, Lost(rtu));
        }
    }

    private void RaiseEvents(Cause cause, DateTimeOffset? at = null)
    {
        foreach (var happening in _simulator.TakeEvents())
        {
            LogEvent(happening.Time.UtcDateTime, happening.Text);

            // What a faulty contact shows is left to the scans.
            var isHidden = happening.Kind == GridEventKind.Breaker
                && _simulator.IsFaulty(new MeterId(MeterKind.BranchBreaker, happening.Index));
            var status = isHidden ? null : PointMap.StatusOf(happening);
            var outage = happening.Kind == GridEventKind.Disturbance ? happening.Disturbance : null;
            foreach (var rtu in Rtus)
            {
                if (status is var (address, value))
                {
                    rtu.Raise(address, value, at ?? happening.Time, cause);
                }

                if (outage is { Type: DisturbanceType.RtuOutage } && (outage.Target.Length == 0 || outage.Target == rtu.Name))
                {
                    _outageEnds[rtu.Name] = outage.DurationMinutes > 0
                        ? happening.Time.AddMinutes(outage.DurationMinutes)
                        : DateTimeOffset.MaxValue;
                }
            }

            Happened?.Invoke(happening);
        }

        foreach (var rtu in Rtus)
        {
            _ports.SetReachable(rtu, _outageEnds.GetValueOrDefault(rtu.Name) <= _simulator.Time);
        }
    }

    private long Lost(Rtu rtu) => _run.ReportsLost.GetValueOrDefault(rtu.Name) + _ports.ForFep(rtu).Status().Lost;

    [LoggerMessage(LogLevel.Information, "{Time:u} {Text}")]
    private partial void LogEvent(DateTime time, string text);
}
