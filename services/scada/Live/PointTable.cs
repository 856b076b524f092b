using Tdrc.V1;

namespace Tdrc.Scada.Live;

/// <summary>Every point's current value. A batch is applied under one lock, so a snapshot never holds half of one.</summary>
internal sealed class PointTable(LinkTable links, Clocks clocks)
{
    private static readonly long LastTimeMs = new DateTimeOffset(9999, 1, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeMilliseconds();

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Point> _points = [];
    private readonly HashSet<Point> _redefined = [];
    private readonly List<(string Tag, long TimeMs, TaskCompletionSource Reached)> _waiters = [];
    private readonly List<Point> _annotated = [];
    private Point[]? _byTag;
    private int _lastId;
    private long _deliveries;

    public void Restore(IEnumerable<PointState> stored)
    {
        lock (_gate)
        {
            foreach (var state in stored)
            {
                _points[state.Tag] = new Point(state.Id, state.Tag, links.Get(state.Link))
                {
                    Kind = state.Kind,
                    Unit = state.Unit,
                    Reading = state.Reading,
                    IsRetired = state.IsRetired,
                };
                _lastId = Math.Max(_lastId, state.Id);
            }

            _byTag = null;
        }
    }

    public void Define(PointCatalog catalog)
    {
        var link = links.Get(catalog.Link);
        lock (_gate)
        {
            HashSet<Point> listed = [];
            foreach (var info in catalog.Points.Where(info => OutsideText.IsName(info.Tag)))
            {
                var point = _points.GetValueOrDefault(info.Tag) ?? Add(info.Tag, link);
                var unit = OutsideText.Clean(info.Unit, OutsideText.MaxNameLength);
                listed.Add(point);
                if (point.Link != link || point.Kind != info.Kind || point.Unit != unit || point.IsRetired)
                {
                    (point.Link, point.Kind, point.Unit, point.IsRetired) = (link, info.Kind, unit, false);
                    _redefined.Add(point);
                }
            }

            foreach (var point in _points.Values.Where(point => point.Link == link && !point.IsRetired && !listed.Contains(point)))
            {
                point.IsRetired = true;
                _redefined.Add(point);
            }
        }
    }

    /// <param name="current">Takes each reading that becomes its point's value, in order.</param>
    /// <returns>The batch as rows for the history, without any sample whose tag cannot be stored.</returns>
    public List<PointSample> Apply(SampleBatch batch, List<(string Tag, Reading Reading)>? current = null)
    {
        var link = links.Get(batch.Link);
        var nowMs = clocks.GridMs;
        List<PointSample> rows = new(batch.Samples.Count);
        lock (_gate)
        {
            var delivery = new Delivery(link, batch.Sequence, ++_deliveries);
            foreach (var sample in batch.Samples)
            {
                if (_points.TryGetValue(sample.Tag, out var point) || OutsideText.IsName(sample.Tag))
                {
                    point ??= Add(sample.Tag, link);
                    var reading = Storable(sample, nowMs);
                    short tie = 0;
                    if (point.IsNews(reading, delivery))
                    {
                        tie = point.Take(reading, delivery);
                        current?.Add((point.Tag, point.Shown(reading).GetValueOrDefault()));
                    }

                    var replacesMs = sample is { IsEvent: true, HasReplacesMs: true } ? sample.ReplacesMs : (long?)null;
                    rows.Add(new PointSample(point.Id, reading, tie, sample.IsEvent) { ReplacesMs = replacesMs });
                }
            }
        }

        return rows;
    }

    /// <param name="given">Null goes back to what the field reports.</param>
    public void Override(string tag, MeterOverride? given)
    {
        lock (_gate)
        {
            _points.GetValueOrDefault(tag)?.Override = given;
        }
    }

    /// <summary>Replaces all that the estimator has said before.</summary>
    public void Annotate(IEnumerable<(string Tag, double Value)> estimates, IEnumerable<string> rejectedTags)
    {
        lock (_gate)
        {
            foreach (var point in _annotated)
            {
                point.Estimate = null;
                point.IsRejected = false;
            }

            _annotated.Clear();
            foreach (var (tag, value) in estimates)
            {
                Annotated(tag)?.Estimate = value;
            }

            foreach (var tag in rejectedTags)
            {
                Annotated(tag)?.IsRejected = true;
            }
        }
    }

    public void WakeWaiters()
    {
        lock (_gate)
        {
            _waiters.RemoveAll(waiter =>
                waiter.Reached.Task.IsCompleted || (HasReached(waiter.Tag, waiter.TimeMs) && waiter.Reached.TrySetResult()));
        }
    }

    public PointState? Find(string tag)
    {
        lock (_gate)
        {
            return _points.GetValueOrDefault(tag)?.State;
        }
    }

    public PointState Require(string tag) => Find(tag) ?? throw new RefusedException(Refusal.NotFound, $"There is no point '{tag}'.");

    /// <summary>The value, if there is one and it can be trusted.</summary>
    public double? GoodValue(string tag) => Find(tag)?.Reading is { IsGood: true } reading ? reading.Value : null;

    /// <summary>The points in the ordinal order of their tags.</summary>
    public List<PointState> Snapshot(Func<string, bool>? wanted = null, int limit = int.MaxValue, bool withRetired = false)
    {
        lock (_gate)
        {
            _byTag ??= [.. _points.Values.OrderBy(point => point.Tag, StringComparer.Ordinal)];
            return
            [
                .. _byTag.Where(point => (withRetired || !point.IsRetired) && (wanted?.Invoke(point.Tag) ?? true))
                    .Take(limit).Select(point => point.State),
            ];
        }
    }

    /// <summary>The points that were added or changed their definition since the last call.</summary>
    public List<PointState> TakeRedefined()
    {
        lock (_gate)
        {
            List<PointState> states = [.. _redefined.Select(point => point.State)];
            _redefined.Clear();
            return states;
        }
    }

    /// <summary>Completes once the tag's live value has this source time or a later one.</summary>
    public async Task WaitForAsync(string tag, long timeMs, CancellationToken cancellation)
    {
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            if (HasReached(tag, timeMs))
            {
                return;
            }

            _waiters.Add((tag, timeMs, reached));
        }

        await using var registration = cancellation.Register(() => reached.TrySetCanceled(cancellation));
        await reached.Task;
    }

    private static Reading Storable(Sample sample, long nowMs)
    {
        var (hasValue, hasTime) = (double.IsFinite(sample.Value), sample.TimeMs >= 0 && sample.TimeMs < LastTimeMs);
        var quality = (sample.Quality & (uint)short.MaxValue) | (hasValue && hasTime ? 0 : (uint)QualityFlag.Invalid);
        return new Reading(hasValue ? sample.Value : 0, hasTime ? sample.TimeMs : nowMs, quality);
    }

    private bool HasReached(string tag, long timeMs) => _points.GetValueOrDefault(tag)?.Reading?.TimeMs >= timeMs;

    private Point? Annotated(string tag)
    {
        if (_points.TryGetValue(tag, out var point))
        {
            _annotated.Add(point);
        }

        return point;
    }

    private Point Add(string tag, Link link)
    {
        var point = _points[tag] = new Point(++_lastId, tag, link);
        _redefined.Add(point);
        _byTag = null;
        return point;
    }

    /// <summary>One arrival of a batch, which may arrive again.</summary>
    private sealed record Delivery(Link Link, ulong Sequence, long Number);

    private sealed class Point(int id, string tag, Link link)
    {
        private Delivery? _last;
        private long _newestMs;
        private short _tie;

        public int Id => id;

        public string Tag => tag;

        public Link Link { get; set; } = link;

        public PointKind Kind { get; set; }

        public string Unit { get; set; } = "";

        public bool IsRetired { get; set; }

        public Reading? Reading { get; set; }

        public MeterOverride? Override { get; set; }

        public double? Estimate { get; set; }

        public bool IsRejected { get; set; }

        public PointState State
        {
            get
            {
                var shown = Shown(IsFresh ? Reading : Reading?.With(QualityFlag.Stale));
                var fillIn = shown?.IsGood == true ? null : Estimate;
                return new PointState(id, tag, Link.Name, Kind, Unit, shown, IsRetired) { Estimate = fillIn };
            }
        }

        private bool IsFresh => !IsRetired && Link.IsLive && _last switch
        {
            null => Link.VouchesForStored(Reading?.TimeMs ?? 0),
            var last => last.Link == Link && Link.VouchesForBatch(last.Sequence),
        };

        /// <summary>What the field reports, with what operators and the estimator have said of it.</summary>
        public Reading? Shown(Reading? reported)
        {
            var reading = Override switch
            {
                { Value: { } entered } => new Reading(entered, Override.SinceMs, (uint)QualityFlag.Substituted),
                not null => reported?.With(QualityFlag.Excluded),
                null => reported,
            };
            return IsRejected ? reading?.With(QualityFlag.Rejected) : reading;
        }

        /// <summary>
        /// The last report received is the current value, whatever its time. A batch that is sent again is not received later for it.
        /// Where sequence numbers cannot tell, as between two links or after a FEP has begun them anew, the later time counts.
        /// </summary>
        public bool IsNews(Reading reading, Delivery delivery)
        {
            var isLater = _last is { } last && last.Link == delivery.Link
                ? delivery.Sequence > last.Sequence || delivery == last
                : delivery.Link == Link;
            return isLater || reading.TimeMs > _newestMs;
        }

        /// <returns>The reading's place among those with its time tag.</returns>
        public short Take(Reading reading, Delivery delivery)
        {
            _tie = reading.TimeMs == Reading?.TimeMs ? short.CreateSaturating(_tie + 1) : (short)0;
            _newestMs = Math.Max(_newestMs, reading.TimeMs);
            _last = delivery;
            Reading = reading;
            return _tie;
        }
    }
}
