using Google.Protobuf;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Fep.Spooling;

/// <summary>One link's batches on disk, from before the RTU is acknowledged until SCADA has stored them. One task appends.</summary>
internal sealed class Spool : IDisposable
{
    private const int MostSamplesInBatch = 5000;

    /// <summary>A batch counts as at least this, which bounds the index in memory too.</summary>
    private const int LeastBatchBytes = 1024;

    private readonly Lock _gate = new();
    private readonly DataFolder _folder;
    private readonly string _link;
    private readonly long _limitBytes;
    private readonly bool _syncToDisk;
    private readonly Action<string> _warn;
    private readonly Queue<RecordFile> _segments = new();
    private readonly LinkedList<Entry> _waiting = new();
    private readonly Dictionary<ulong, LinkedListNode<Entry>> _bySequence = [];
    private RecordFile _open;
    private SpoolState _state;
    private ulong _nextSequence;
    private ulong _highestRemoved;
    private volatile bool _followsBreak;

    public Spool(string folder, string link, long limitBytes, bool syncToDisk, TimeProvider wall, Action<string> warn)
    {
        (_folder, _link, _limitBytes, _syncToDisk, _warn) = (new DataFolder(folder), link, limitBytes, syncToDisk, warn);
        _state = SpoolState.Read(_folder, warn);

        // Starting from the time keeps the numbers rising even where the folder has been lost.
        _nextSequence = Math.Max(_state.StoredThrough + 1, (ulong)wall.GetUtcNow().ToUnixTimeMilliseconds() * 1000);
        foreach (var path in Directory.GetFiles(_folder.Path, "*.batches").Order(StringComparer.Ordinal))
        {
            Recover(path);
        }

        _open = OpenSegment();
        DeleteStoredSegments();
    }

    /// <summary>Raised when a batch has been added or stored.</summary>
    public event Action? Changed;

    /// <summary>What the waiting batches count against the limit.</summary>
    public long Bytes { get; private set; }

    /// <summary>The number that the next batch will get.</summary>
    public ulong NextSequence => _nextSequence;

    public long SamplesLost => _state.Lost;

    /// <summary>True from nine tenths full until half empty again: measurands are dropped, to leave the room to events.</summary>
    public bool IsShedding { get; private set; }

    /// <summary>Marks the next batch, so that SCADA learns of the break however late it hears that batch.</summary>
    public void NoteBreak() => _followsBreak = true;

    /// <summary>When this returns, each sample is on disk or has been counted as lost.</summary>
    public void Append(List<Sample> samples)
    {
        var wasShedding = IsShedding;
        IsShedding = Bytes >= _limitBytes * (IsShedding ? 0.5 : 0.9);
        if (IsShedding && !wasShedding)
        {
            _warn("the spool is nearly full, as SCADA has stored nothing for too long: dropping measurands");
        }

        var kept = Bytes >= _limitBytes ? [] : IsShedding ? samples.FindAll(sample => sample.IsEvent) : samples;
        foreach (var chunk in kept.Chunk(MostSamplesInBatch))
        {
            AppendBatch(new SampleBatch { Link = _link, Sequence = _nextSequence++, Samples = { chunk }, FollowsBreak = _followsBreak });
            _followsBreak = false;
        }

        if (kept.Count < samples.Count)
        {
            NoteBreak();
        }

        CountLost(samples.Count - kept.Count);
    }

    /// <summary>Takes the RTU's running count of what it dropped. A later and lower one means that it has started again from 0.</summary>
    public void NoteStationLosses(long count, long timeMs)
    {
        lock (_gate)
        {
            var more = count > _state.StationLost ? count - _state.StationLost : count;
            var isNews = count > _state.StationLost ? timeMs >= _state.StationLostMs : timeMs > _state.StationLostMs;
            if (isNews && count >= 0 && count != _state.StationLost)
            {
                Save(_state with { Lost = _state.Lost + more, StationLost = count, StationLostMs = timeMs });
            }
        }
    }

    /// <summary>The waiting batch that follows <paramref name="sequence"/>, or the oldest if that one waits no longer.</summary>
    public (ulong Sequence, byte[] Batch)? ReadAfter(ulong sequence)
    {
        lock (_gate)
        {
            var node = _bySequence.TryGetValue(sequence, out var previous) ? previous.Next : _waiting.First;
            while (node is not null)
            {
                var (entry, next) = (node.Value, node.Next);
                if (entry.Sequence > sequence)
                {
                    if (entry.Segment.TryRead(entry.Offset) is { } batch)
                    {
                        return (entry.Sequence, batch);
                    }

                    Remove(entry.Sequence);
                    CountDamaged(entry.Segment.Path, entry.Samples);
                }

                node = next;
            }

            return null;
        }
    }

    public bool Holds(ulong sequence)
    {
        lock (_gate)
        {
            return _bySequence.ContainsKey(sequence);
        }
    }

    public void MarkStored(IEnumerable<ulong> sequences)
    {
        lock (_gate)
        {
            foreach (var sequence in sequences)
            {
                Remove(sequence);
            }

            DeleteStoredSegments();
        }

        Changed?.Invoke();
    }

    public void Dispose()
    {
        lock (_gate)
        {
            Save(_state);
            while (_segments.TryDequeue(out var segment))
            {
                segment.Dispose();
            }
        }
    }

    private void Recover(string path)
    {
        var segment = new RecordFile(path, _syncToDisk);
        _segments.Enqueue(segment);
        foreach (var (offset, record) in segment.Recover(damaged => CountDamaged(path, SamplesIn(damaged))))
        {
            var batch = SampleBatch.Parser.ParseFrom(record);
            _nextSequence = Math.Max(_nextSequence, batch.Sequence + 1);
            if (batch.Sequence > _state.StoredThrough)
            {
                Add(new Entry(batch.Sequence, segment, offset, record.Length, batch.Samples.Count));
            }
        }

        if (segment.UnreadableBytes > 0)
        {
            _warn($"the last {segment.UnreadableBytes} bytes of {path} are no whole batch; the RTU resends one that a crash cut short");
        }
    }

    private void AppendBatch(SampleBatch batch)
    {
        var record = batch.ToByteArray();
        if (_open.Length >= Math.Clamp(_limitBytes / 16, 1 << 12, 16 << 20))
        {
            _open = OpenSegment();
        }

        // The flush to disk happens outside the lock, so that sending goes on meanwhile.
        var entry = new Entry(batch.Sequence, _open, _open.Append(record), record.Length, batch.Samples.Count);
        lock (_gate)
        {
            Add(entry);
        }

        Changed?.Invoke();
    }

    private RecordFile OpenSegment()
    {
        var path = _folder.PathOf($"{_nextSequence:D20}.batches");
        lock (_gate)
        {
            var segment = _segments.FirstOrDefault(present => present.Path == path);
            if (segment is null)
            {
                _segments.Enqueue(segment = new RecordFile(path, _syncToDisk));
            }

            return segment;
        }
    }

    private void Add(Entry entry)
    {
        _bySequence[entry.Sequence] = _waiting.AddLast(entry);
        Bytes += Math.Max(entry.Bytes, LeastBatchBytes);
    }

    private void Remove(ulong sequence)
    {
        if (_bySequence.Remove(sequence, out var node))
        {
            _waiting.Remove(node);
            Bytes -= Math.Max(node.Value.Bytes, LeastBatchBytes);
            _highestRemoved = Math.Max(_highestRemoved, sequence);
        }
    }

    private void DeleteStoredSegments()
    {
        while (_segments.Count > 1 && _segments.Peek() != _waiting.First?.Value.Segment)
        {
            var segment = _segments.Dequeue();
            segment.Dispose();
            File.Delete(segment.Path);
        }
    }

    private static int SamplesIn(byte[] damaged)
    {
        try
        {
            return SampleBatch.Parser.ParseFrom(damaged).Samples.Count;
        }
        catch (InvalidProtocolBufferException)
        {
            return 1;
        }
    }

    private void CountDamaged(string path, int samples)
    {
        _warn($"a batch in {path} is damaged, and counts as lost");
        CountLost(Math.Max(1, samples));
    }

    private void CountLost(int samples)
    {
        lock (_gate)
        {
            if (samples > 0)
            {
                Save(_state with { Lost = _state.Lost + samples });
            }
        }
    }

    private void Save(SpoolState state)
    {
        _state = state with { StoredThrough = _waiting.First?.Value.Sequence - 1 ?? Math.Max(state.StoredThrough, _highestRemoved) };
        _state.Write(_folder);
    }

    private readonly record struct Entry(ulong Sequence, RecordFile Segment, long Offset, int Bytes, int Samples);
}
