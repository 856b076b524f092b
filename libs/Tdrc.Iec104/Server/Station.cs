using System.Buffers;

namespace Tdrc.Iec104;

/// <summary>The points and controls under one common address. Any number of <see cref="Iec104Server"/>s may serve it.</summary>
public sealed class Station
{
    private const int CounterSequences = 32;

    private readonly Lock _gate = new();
    private readonly Dictionary<int, Slot> _slots = [];
    private readonly Dictionary<int, StationControl> _controls = [];
    private readonly Slot[] _inOrder;
    private long _interrogations;

    /// <param name="clock">The station's time, against which time-tagged commands are judged.</param>
    public Station(int commonAddress, IEnumerable<StationPoint> points, IEnumerable<StationControl> controls, TimeProvider clock)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(commonAddress, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(commonAddress, Asdu.Broadcast);
        CommonAddress = commonAddress;
        Clock = clock;
        foreach (var point in points)
        {
            if (!point.Type.IsMonitor() || !IsAddress(point.Address) || !_slots.TryAdd(point.Address, new Slot(point)))
            {
                throw new ArgumentException($"Point {point.Address} needs a monitor type and an address of its own.", nameof(points));
            }
        }

        foreach (var control in controls)
        {
            if (!control.Type.IsControl() || !IsAddress(control.Address) || !_controls.TryAdd(control.Address, control))
            {
                throw new ArgumentException($"Control {control.Address} needs a command type and an address of its own.", nameof(controls));
            }
        }

        _inOrder = [.. _slots.Values.OrderBy(slot => slot.Point.Type.Untimed()).ThenBy(slot => slot.Point.Address)];
    }

    internal delegate void ReportHandler(ReadOnlySpan<Report> reports);

    internal event ReportHandler? Reported;

    public int CommonAddress { get; }

    /// <summary>Takes a master's clock synchronisation and says whether it was accepted. With none, all are refused.</summary>
    public Func<DateTimeOffset, bool>? SetClock { get; init; }

    /// <summary>How many interrogations masters have asked for.</summary>
    public long Interrogations => Interlocked.Read(ref _interrogations);

    internal TimeProvider Clock { get; }

    /// <summary>Stores values for interrogations, and sends nothing. A point is invalid until it has one.</summary>
    public void Update(params ReadOnlySpan<InformationObject> values)
    {
        lock (_gate)
        {
            foreach (var value in values)
            {
                _slots[value.Address].Value = value;
            }
        }
    }

    /// <summary>Stores values and queues them for every master. Each queue keeps the order of one caller's reports.</summary>
    public void Report(Cause cause, params ReadOnlySpan<InformationObject> values)
    {
        var reports = ArrayPool<Report>.Shared.Rent(values.Length);
        var isCyclic = cause is Cause.Periodic or Cause.Background;
        lock (_gate)
        {
            for (var index = 0; index < values.Length; index++)
            {
                var slot = _slots[values[index].Address];
                slot.Value = values[index];
                reports[index] = new Report(CommonAddress, slot.TimedType, cause, slot.Point.RaisesEvents && !isCyclic, slot.Reading);
            }
        }

        Reported?.Invoke(reports.AsSpan(0, values.Length));
        ArrayPool<Report>.Shared.Return(reports);
    }

    internal StationControl? FindControl(int address) => _controls.GetValueOrDefault(address);

    internal Asdu? Read(int address)
    {
        lock (_gate)
        {
            return _slots.TryGetValue(address, out var slot)
                ? new Asdu(slot.Point.Type, Cause.Request, CommonAddress, [slot.Reading])
                : null;
        }
    }

    /// <summary>The answer to an interrogation. Each ASDU is made, from the values of that moment, as the window opens for it.</summary>
    internal IEnumerable<Asdu> Interrogate(int group)
    {
        Interlocked.Increment(ref _interrogations);
        return Pack(InGroup(group, counters: false), (Cause)((int)Cause.Interrogated + group));
    }

    internal IEnumerable<Asdu> ReadCounters(int group) =>
        Pack(InGroup(group, counters: true), (Cause)((int)Cause.CountersRequested + group));

    /// <summary>A frozen counter answers interrogations with its reading at the freeze.</summary>
    internal void AdjustCounters(int group, bool freeze, bool reset)
    {
        lock (_gate)
        {
            foreach (var slot in InGroup(group, counters: true))
            {
                var sequence = (byte)(((slot.Frozen?.Qualifier ?? 0) + 1) % CounterSequences);
                slot.Frozen = freeze ? slot.Reading with { Qualifier = sequence } : slot.Frozen;
                slot.Origin = reset ? slot.Value.Value : slot.Origin;
            }
        }
    }

    private static bool IsAddress(int address) => address is > 0 and <= InformationObject.MaxAddress;

    private Slot[] InGroup(int group, bool counters) =>
        [.. _inOrder.Where(slot => (slot.TimedType == TypeId.TimedCounter) == counters && (group == 0 || slot.Point.Group == group))];

    private IEnumerable<Asdu> Pack(Slot[] slots, Cause cause)
    {
        for (var first = 0; first < slots.Length;)
        {
            var type = slots[first].Point.Type.Untimed();
            var consecutive = Run(slots, first, type.Capacity(isSequence: true), consecutive: true);
            var scattered = Run(slots, first, type.Capacity(), consecutive: false);
            var objects = new InformationObject[Math.Max(consecutive, scattered)];
            lock (_gate)
            {
                for (var index = 0; index < objects.Length; index++, first++)
                {
                    objects[index] = slots[first].Frozen ?? slots[first].Reading;
                }
            }

            yield return new Asdu(type, cause, CommonAddress, objects) { IsSequence = consecutive > 1 && consecutive >= scattered };
        }
    }

    private static int Run(Slot[] slots, int first, int most, bool consecutive) => slots.Skip(first).Take(most)
        .TakeWhile((slot, index) =>
            slot.TimedType == slots[first].TimedType && (!consecutive || slot.Point.Address == slots[first].Point.Address + index))
        .Count();

    private sealed class Slot(StationPoint point)
    {
        public StationPoint Point => point;

        public TypeId TimedType { get; } = point.Type.Timed();

        public InformationObject Value { get; set; } = new(point.Address, 0, Quality.Invalid);

        /// <summary>A counter's value at its last reset.</summary>
        public double Origin { get; set; }

        public InformationObject? Frozen { get; set; }

        public InformationObject Reading => Origin == 0 ? Value : Value with { Value = Value.Value - Origin };
    }
}
