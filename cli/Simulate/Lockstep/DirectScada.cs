using Tdrc.Cases;
using Tdrc.Ems;
using Tdrc.Gateway.Points;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Cli.Simulate;

/// <summary>
/// Stands in for the gateway, the FEP and SCADA: the gateway's points, read straight from the simulator's meters. An RTU in an
/// outage leaves its points stale and its commands refused, as the real chain does.
/// </summary>
internal sealed class DirectScada : IScada
{
    private readonly GridCase _grid;
    private readonly (Measurement Point, Sample Last)[] _measurements;
    private readonly Dictionary<string, Control> _controls;
    private readonly DateTimeOffset[] _outageEnds;
    private readonly List<GridEvent> _events = [];
    private readonly Dictionary<long, Plan> _dayAheadPlans = [];
    private long _lastId;
    private long _idInForce;

    public DirectScada(GridCase grid, GridSimulator simulator, int rtuCount)
    {
        (_grid, Simulator) = (grid, simulator);
        var (points, reading) = (PointMap.Of(grid), simulator.Measure());
        _measurements = [.. points.OfType<Measurement>().Select(point => (point, Measured(point, reading)))];
        _controls = points.OfType<Control>().ToDictionary(control => control.Tag);
        RtuNames = [.. Enumerable.Range(1, Math.Min(rtuCount, grid.Network.Buses.Count)).Select(number => $"rtu{number}")];
        _outageEnds = new DateTimeOffset[RtuNames.Count];
    }

    public GridSimulator Simulator { get; }

    public IReadOnlyList<string> RtuNames { get; }

    public void AdvanceTo(DateTimeOffset time, CancellationToken cancellation)
    {
        Simulator.AdvanceTo(time, cancellation);
        var events = Simulator.TakeEvents();
        _events.AddRange(events);
        foreach (var happening in events)
        {
            if (happening is { Kind: GridEventKind.Disturbance, Disturbance: { Type: DisturbanceType.RtuOutage } outage })
            {
                _outageEnds[RtuNames.Index().Single(rtu => rtu.Item == outage.Target).Index] =
                    outage.DurationMinutes > 0 ? happening.Time.AddMinutes(outage.DurationMinutes) : DateTimeOffset.MaxValue;
            }
        }
    }

    public IReadOnlyList<GridEvent> TakeEvents()
    {
        GridEvent[] events = [.. _events];
        _events.Clear();
        return events;
    }

    public Task<CheckInReply> CheckInAsync(EmsStatus status, CancellationToken cancellation) =>
        Task.FromResult(new CheckInReply { HoldsLease = true, PlanId = _idInForce });

    public Task CheckOutAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task<Snapshot> GetSnapshotAsync(CancellationToken cancellation)
    {
        var reading = Simulator.Measure();
        foreach (ref var entry in _measurements.AsSpan())
        {
            entry.Last = IsReachable(entry.Point) ? Measured(entry.Point, reading)
                : new Sample(entry.Last) { Quality = (uint)QualityFlag.Stale };
        }

        return Task.FromResult(
            new Snapshot { TimeMs = reading.Time.ToUnixTimeMilliseconds(), Values = { _measurements.Select(entry => entry.Last) } });
    }

    public Task<IReadOnlyList<CommandOutcome>> SendAsync(IReadOnlyList<Command> commands, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<CommandOutcome>>([.. commands.Select(Operate)]);

    public Task<long> StorePlanAsync(Plan plan, CancellationToken cancellation)
    {
        var id = ++_lastId;
        if (plan.Kind == PlanKind.DayAhead)
        {
            _dayAheadPlans[id] = new Plan(plan) { Id = id };
            _idInForce = plan.State == PlanState.InForce ? id : _idInForce;
        }

        return Task.FromResult(id);
    }

    public Task<Plan> GetPlanAsync(long id, CancellationToken cancellation) => Task.FromResult(_dayAheadPlans[id]);

    private CommandOutcome Operate(Command command)
    {
        var control = _controls[command.Tag];
        var refusal = IsReachable(control) ? Simulator.Apply(new GridControl(control.Kind, control.Index, command.Value))
            : "the link is down";
        return new CommandOutcome
        {
            Update = new CommandUpdate { State = refusal is null ? CommandState.Confirmed : CommandState.Refused, Detail = refusal ?? "" },
        };
    }

    private bool IsReachable(GridPoint point) =>
        _outageEnds[(long)point.Bus * _outageEnds.Length / _grid.Network.Buses.Count] <= Simulator.Time;

    private static Sample Measured(Measurement point, GridReading reading) => new()
    {
        Tag = point.Tag,
        // On the wire a breaker is 1 when open and 2 when closed.
        Value = point.Read(reading) - (point.Type == Iec104.TypeId.TimedDoublePoint ? 1 : 0),
        TimeMs = reading.Time.ToUnixTimeMilliseconds(),
        Quality = (uint)(point.NeedsAcSolution && !reading.VoltagesValid ? QualityFlag.Invalid : QualityFlag.Good),
    };
}
