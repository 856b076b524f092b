using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Operations.Studies;

/// <summary>
/// The simulator's meters and controls, shared among RTUs as the gateway shares them. An RTU in an outage leaves its meters as they
/// were and its orders refused, as the real chain does.
/// </summary>
internal sealed class SimulatedField : IField
{
    private readonly GridCase _grid;
    private readonly DateTimeOffset[] _outageEnds;
    private readonly GridReading[] _lastReadings;
    private readonly List<GridEvent> _events = [];

    public SimulatedField(GridCase grid, GridSimulator simulator, int rtuCount)
    {
        _grid = grid;
        Simulator = simulator;
        RtuNames = [.. Enumerable.Range(1, Math.Min(rtuCount, grid.Network.Buses.Count)).Select(number => $"rtu{number}")];
        _outageEnds = new DateTimeOffset[RtuNames.Count];
        _lastReadings = [.. Enumerable.Repeat(simulator.Measure(), RtuNames.Count)];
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

    /// <param name="bus">An index.</param>
    public bool IsReachable(int bus) => _outageEnds[RtuOf(bus)] <= Simulator.Time;

    public Task<Telemetry> ReadAsync(CancellationToken cancellation)
    {
        var reading = Simulator.Measure();
        foreach (var (rtu, _) in _outageEnds.Index().Where(outage => outage.Item <= Simulator.Time))
        {
            _lastReadings[rtu] = reading;
        }

        var network = _grid.Network;
        return Task.FromResult(new Telemetry(
            reading.Time,
            new Meter(_lastReadings[0].FrequencyHz, IsReachable(0)),
            [.. _grid.Units.Select((unit, index) => ReadUnit(network.IndexOf(unit.Bus), index))],
            [.. _grid.Farms.Select((farm, index) => ReadFarm(network.IndexOf(farm.Bus), index))],
            [.. network.Buses.Select((_, index) => ReadBus(index))],
            [.. network.Branches.Select((branch, index) => ReadBranch(network.IndexOf(branch.FromBus), index))],
            [.. _grid.Stores.Select((store, index) => ReadStore(network.IndexOf(store.Bus), index))]));
    }

    public Task<IReadOnlyList<OrderOutcome>> SendAsync(IReadOnlyList<Order> orders, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<OrderOutcome>>([.. orders.Select(Operate)]);

    private int RtuOf(int bus) => (int)((long)bus * _outageEnds.Length / _grid.Network.Buses.Count);

    private bool HasAcValues(int bus) => IsReachable(bus) && _lastReadings[RtuOf(bus)].VoltagesValid;

    private UnitTelemetry ReadUnit(int bus, int index)
    {
        var (unit, isGood) = (_lastReadings[RtuOf(bus)].Units[index], IsReachable(bus));
        return new UnitTelemetry(
            new((int)unit.State, isGood), new(unit.StateHours, isGood), new(unit.Mw, isGood), new(unit.TargetMw, isGood),
            new(_lastReadings[RtuOf(bus)].UnitRegulators[index].VoltageTargetPu, isGood), IsLocked: false)
        {
            Mvar = new(unit.Mvar, HasAcValues(bus)),
        };
    }

    private FarmTelemetry ReadFarm(int bus, int index)
    {
        var (farm, isGood) = (_lastReadings[RtuOf(bus)].Farms[index], IsReachable(bus));
        return new FarmTelemetry(
            new(farm.Mw, isGood), new(farm.AvailableMw, isGood), new(farm.LimitMw, isGood),
            new(_lastReadings[RtuOf(bus)].FarmRegulators[index].VoltageTargetPu, isGood), IsLocked: false);
    }

    private StoreTelemetry ReadStore(int bus, int index)
    {
        var (store, isGood) = (_lastReadings[RtuOf(bus)].Stores[index], IsReachable(bus));
        return new StoreTelemetry(
            new((int)store.State, isGood), new(store.Mw, isGood), new(store.EnergyMwh, isGood), new(store.TargetMw, isGood),
            new(store.VoltageTargetPu, isGood), IsLocked: false)
        {
            Mvar = new(store.Mvar, HasAcValues(bus)),
        };
    }

    private BusTelemetry ReadBus(int index)
    {
        var (bus, isGood) = (_lastReadings[RtuOf(index)].Buses[index], IsReachable(index));
        return new BusTelemetry(new(bus.LoadMw, isGood), new(bus.ShedMw, isGood), IsLocked: false)
        {
            LoadMvar = new(bus.LoadMvar, HasAcValues(index)),
            VoltagePu = new(bus.VoltagePu, HasAcValues(index)),
        };
    }

    private BranchTelemetry ReadBranch(int bus, int index)
    {
        var (branch, isGood) = (_lastReadings[RtuOf(bus)].Branches[index], IsReachable(bus));
        return new BranchTelemetry(new(branch.Closed ? 1 : 0, isGood), new(branch.Mw, isGood), new(branch.Mvar, HasAcValues(bus)));
    }

    private OrderOutcome Operate(Order order)
    {
        var kind = order.Kind switch
        {
            OrderKind.UnitSetPoint => ControlKind.UnitSetPoint,
            OrderKind.UnitVoltage => ControlKind.UnitVoltageSetPoint,
            OrderKind.UnitRun => ControlKind.UnitRun,
            OrderKind.FarmCap => ControlKind.FarmCap,
            OrderKind.FarmVoltage => ControlKind.FarmVoltageSetPoint,
            OrderKind.StoreSetPoint => ControlKind.StoreSetPoint,
            OrderKind.StoreVoltage => ControlKind.StoreVoltageSetPoint,
            _ => ControlKind.BusShed,
        };
        var bus = _grid.Network.IndexOf(order.BusIn(_grid));
        var refusal = IsReachable(bus) ? Simulator.Apply(new GridControl(kind, order.Index, order.Value)) : "the link is down";
        return new OrderOutcome(order, refusal is null, refusal is null ? "Confirmed" : "Refused", refusal ?? "");
    }
}
