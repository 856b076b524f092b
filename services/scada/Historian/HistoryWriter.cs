using Tdrc.Scada.Live;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada.Historian;

/// <summary>What one message adds to the history. Only a batch has a sequence number, and is answered.</summary>
internal sealed record Arrival(string Link, ulong? Sequence, List<PointSample> Samples, Outage? Outage);

internal sealed class HistoryWriter(HistoryStore store, PointTable points, Clocks clocks, ILogger<HistoryWriter> logger)
    : WriteBehind<Arrival>(clocks, logger)
{
    /// <summary>Beyond this a batch is neither queued nor answered, so the FEP keeps it and sends it again.</summary>
    private const int MaxQueuedSamples = 2_000_000;

    private const int MaxSamplesPerCommit = 200_000;

    private readonly HashSet<(string Link, ulong? Sequence)> _queued = [];
    private readonly Dictionary<string, ulong> _highestQueued = [];
    private readonly Dictionary<int, PointState> _unwrittenPoints = [];

    /// <summary>
    /// Kept between commits: a new one each time would land on the large-object heap, which only a full collection frees.
    /// </summary>
    private readonly List<PointSample> _load = [];

    private long _samplesStored;

    /// <summary>Raised after a commit, for each link in it.</summary>
    public event Action<BatchesStored>? Stored;

    /// <summary>New samples committed since this start.</summary>
    public long SamplesStored => Interlocked.Read(ref _samplesStored);

    public int SamplesQueued { get; private set; }

    /// <summary>Whether a batch of the link with this number, or a later one, has been queued since this start.</summary>
    public bool HasReached(string link, ulong sequence)
    {
        lock (Gate)
        {
            return _highestQueued.GetValueOrDefault(link) >= sequence;
        }
    }

    public void Add(Arrival arrival)
    {
        lock (Gate)
        {
            if (arrival.Sequence is { } sequence)
            {
                if (SamplesQueued >= MaxQueuedSamples || !_queued.Add((arrival.Link, sequence)))
                {
                    return;
                }

                _highestQueued[arrival.Link] = Math.Max(sequence, _highestQueued.GetValueOrDefault(arrival.Link));
            }

            SamplesQueued += arrival.Samples.Count;
            Enqueue(arrival);
        }
    }

    protected override int GroupLength(IReadOnlyList<Arrival> queue)
    {
        var samples = 0;
        return Math.Max(1, queue.TakeWhile(arrival => (samples += arrival.Samples.Count) <= MaxSamplesPerCommit).Count());
    }

    protected override async Task WriteAsync(IReadOnlyList<Arrival> group, CancellationToken cancellation)
    {
        foreach (var point in points.TakeRedefined())
        {
            _unwrittenPoints[point.Id] = point;
        }

        _load.Clear();
        foreach (var arrival in group)
        {
            _load.AddRange(arrival.Samples);
        }

        var added = await store.WriteAsync(
            [.. _unwrittenPoints.Values],
            _load,
            [.. group.Select(arrival => arrival.Outage).OfType<Outage>()],
            cancellation);
        _unwrittenPoints.Clear();
        Interlocked.Add(ref _samplesStored, added);
        foreach (var link in group.Where(arrival => arrival.Sequence is not null).GroupBy(arrival => arrival.Link))
        {
            Stored?.Invoke(
                new BatchesStored { Link = link.Key, Sequences = { link.Select(arrival => arrival.Sequence.GetValueOrDefault()) } });
        }
    }

    protected override void OnWritten(IReadOnlyList<Arrival> group)
    {
        _queued.ExceptWith(group.Select(arrival => (arrival.Link, arrival.Sequence)));
        SamplesQueued -= group.Sum(arrival => arrival.Samples.Count);
    }
}
