namespace Tdrc.Iec104;

internal readonly record struct Report(int CommonAddress, TypeId Type, Cause Cause, bool IsEvent, InformationObject Element);

/// <summary>
/// What one redundancy group has yet to receive. Events leave before measurands, and each kind in the order it came;
/// so a measurand leaves after all that was queued before it.
/// </summary>
internal sealed class ReportQueue(RedundancyGroup group)
{
    private readonly Queue<Report> _events = new();
    private readonly Queue<Report> _measurands = new();
    private readonly Stack<Asdu> _unacknowledged = new();
    private readonly List<InformationObject> _objects = [];

    // Measurands that overflowed: the latest of each point, and those of them that are on their way out.
    private readonly Dictionary<(int CommonAddress, int Address), (long Order, Report Report)> _thinned = [];
    private readonly Queue<Report> _thinnedInOrder = new();
    private long _overflows;

    public long Lost { get; private set; }

    public int Count => _events.Count + _measurands.Count + _thinned.Count + _thinnedInOrder.Count
        + _unacknowledged.Sum(asdu => asdu.Objects.Count);

    public void Add(in Report report)
    {
        if (report.IsEvent)
        {
            _events.Enqueue(report);
            if (_events.Count > group.EventCapacity)
            {
                _events.Dequeue();
                Lost++;
            }

            return;
        }

        _measurands.Enqueue(report);
        if (_measurands.Count > group.MeasurandCapacity)
        {
            var oldest = _measurands.Dequeue();
            var point = (oldest.CommonAddress, oldest.Element.Address);
            Lost += _thinned.ContainsKey(point) ? 1 : 0;
            _thinned[point] = (_overflows++, oldest);
        }
    }

    /// <summary>Takes back what was sent and not acknowledged, oldest first, to send it again before anything else.</summary>
    public void GiveBack(IEnumerable<Asdu> sent)
    {
        foreach (var asdu in sent.Reverse())
        {
            _unacknowledged.Push(asdu);
        }
    }

    public Asdu? TakeUrgent() => _unacknowledged.TryPop(out var again) ? again : Pack(_events);

    public Asdu? TakeMeasurands()
    {
        if (_thinnedInOrder.Count == 0 && _thinned.Count > 0)
        {
            foreach (var (_, report) in _thinned.Values.OrderBy(entry => entry.Order))
            {
                _thinnedInOrder.Enqueue(report);
            }

            _thinned.Clear();
        }

        return Pack(_thinnedInOrder) ?? Pack(_measurands);
    }

    private Asdu? Pack(Queue<Report> queue)
    {
        if (!queue.TryPeek(out var first))
        {
            return null;
        }

        var type = first.Cause is Cause.Periodic or Cause.Background && !group.TimeTagsCyclic ? first.Type.Untimed() : first.Type;
        var capacity = type.Capacity();
        _objects.Clear();
        while (_objects.Count < capacity && queue.TryPeek(out var next)
            && next.Type == first.Type && next.Cause == first.Cause && next.CommonAddress == first.CommonAddress)
        {
            _objects.Add(queue.Dequeue().Element);
        }

        return new Asdu(type, first.Cause, first.CommonAddress, _objects.ToArray());
    }
}
