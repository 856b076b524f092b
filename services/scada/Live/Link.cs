using Tdrc.V1;

namespace Tdrc.Scada.Live;

internal enum LinkHealth
{
    /// <summary>Its FEP has not spoken of it lately, or not yet.</summary>
    Unheard,
    Up,
    Down,

    /// <summary>Connected, but the RTU's scans have stopped.</summary>
    Silent,
}

/// <summary>A stretch of grid time in which a link's points may have changed unseen.</summary>
internal readonly record struct Outage(string Link, long FromMs, long ToMs);

internal sealed record LinkState(string Name, LinkHealth Health, long? SinceMs, string Detail, long? LastSampleMs, ulong SamplesLost)
{
    public IReadOnlyList<Fault> Faults { get; init; } = [];
}

/// <summary>Judges whether one link's values are current. Points report by dead band, so their own age says nothing.</summary>
internal sealed class Link(string name, Clocks clocks)
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    /// <summary>A scan is overdue after this much grid time, or after three of the RTU's own intervals if that is more.</summary>
    private const long ScanToleranceMs = 30_000;

    private readonly Lock _gate = new();
    private readonly string _scanTag = Tags.RtuScan(name);
    private volatile LinkHealth _health;
    private volatile bool _isRetired;
    private volatile LinkStatus? _status;
    private long? _heardAt;
    private long? _overdueAt;
    private long? _scanMs;
    private long _scanIntervalMs;
    private long? _sinceMs;
    private long? _lastSampleMs;
    private long? _downFromMs;
    private long? _breakFromMs;
    private ulong _lastSequence;
    private bool _interrupted = true;

    public string Name => name;

    public bool IsLive => _health == LinkHealth.Up;

    /// <summary>The link is up, and no backlog of an earlier connection is still to come.</summary>
    public bool IsUpToDate => IsLive && VouchesForBatch(Volatile.Read(ref _lastSequence));

    /// <summary>An administrator has removed the link. It is not missed, and comes back when a FEP speaks of it again.</summary>
    public bool IsRetired => _isRetired;

    /// <summary>Null for an RTU that has no scan point, or has not reported it since this start.</summary>
    public long? LastScanMs
    {
        get
        {
            lock (_gate)
            {
                return _scanMs;
            }
        }
    }

    public LinkState State
    {
        get
        {
            lock (_gate)
            {
                return new LinkState(name, _health, _sinceMs, _status?.Detail ?? "", _lastSampleMs, _status?.SamplesLost ?? 0)
                {
                    Faults = _status?.Faults ?? [],
                };
            }
        }
    }

    /// <summary>Whether a value from this batch came on the present connection.</summary>
    public bool VouchesForBatch(ulong sequence) => sequence >= (_status?.FreshFromSequence ?? 0);

    /// <summary>The same for a value that SCADA read from the history at its start, of which only the time is known.</summary>
    public bool VouchesForStored(long timeMs) => _status is { } status && (status.FreshFromSequence == 0 || timeMs >= status.SinceMs);

    public void Restore(long lastSampleMs)
    {
        lock (_gate)
        {
            _lastSampleMs = lastSampleMs;
        }
    }

    public void Retire() => _isRetired = true;

    /// <returns>The outage that this status ends, if any.</returns>
    public Outage? Hear(LinkStatus status)
    {
        lock (_gate)
        {
            Outage? ended = status.Up && _downFromMs < status.SinceMs ? new Outage(name, _downFromMs.Value, status.SinceMs) : null;
            _downFromMs = status.Up ? null : _downFromMs ?? _lastSampleMs;
            (_status, _heardAt) = (status, clocks.Wall.GetTimestamp());
            Judge();
            return ended;
        }
    }

    /// <returns>The outage that this batch ends, if any: none where the FEP's buffer bridges the interruption.</returns>
    public Outage? Hear(SampleBatch batch)
    {
        var notAfterMs = clocks.LatestCredibleMs;
        lock (_gate)
        {
            if (batch.FollowsBreak)
            {
                _breakFromMs ??= _lastSampleMs;
            }

            var firstMs = long.MaxValue;
            var firstValueMs = long.MaxValue;
            var lastMs = long.MinValue;
            foreach (var sample in batch.Samples)
            {
                var isMeasured = (sample.Quality & (uint)QualityFlag.Stale) == 0 && sample.TimeMs <= notAfterMs;
                if (isMeasured && sample.TimeMs > (_lastSampleMs ?? 0))
                {
                    firstMs = Math.Min(firstMs, sample.TimeMs);
                    lastMs = Math.Max(lastMs, sample.TimeMs);
                }

                // An event from within a break says nothing of the other points.
                if (isMeasured && !sample.IsEvent && sample.TimeMs > _breakFromMs)
                {
                    firstValueMs = Math.Min(firstValueMs, sample.TimeMs);
                }

                if (sample.TimeMs <= notAfterMs && sample.Tag == _scanTag)
                {
                    NoteScan(sample.TimeMs);
                }
            }

            Outage? ended = null;
            if (_breakFromMs is { } fromMs && firstValueMs != long.MaxValue)
            {
                ended = new Outage(name, fromMs, firstValueMs);
                _breakFromMs = null;
            }

            if (firstMs != long.MaxValue)
            {
                if (_interrupted && _lastSampleMs is { } heardMs && firstMs - heardMs > ScanToleranceMs)
                {
                    ended ??= new Outage(name, heardMs, firstMs);
                }

                _lastSampleMs = lastMs;
                _interrupted = false;
            }

            _lastSequence = batch.Sequence;
            _heardAt = clocks.Wall.GetTimestamp();
            Judge();
            return ended;
        }
    }

    public void Check()
    {
        lock (_gate)
        {
            // Both clocks must agree on silence: a standing grid clock brings no scans, and a fast or jumping one runs ahead of them.
            var isOverdue = clocks.GridMs - _scanMs > Math.Max(ScanToleranceMs, 3 * _scanIntervalMs);
            _overdueAt = isOverdue ? _overdueAt ?? clocks.Wall.GetTimestamp() : null;
            Judge();
        }
    }

    private void NoteScan(long timeMs)
    {
        if (timeMs > (_scanMs ?? long.MinValue))
        {
            // The shortest interval seen, so that an outage does not pass for the RTU's pace.
            var intervalMs = timeMs - _scanMs ?? 0;
            _scanIntervalMs = _scanIntervalMs == 0 ? intervalMs : Math.Min(_scanIntervalMs, intervalMs);
            (_scanMs, _overdueAt) = (timeMs, null);
        }
    }

    private void Judge()
    {
        var health = _heardAt is null || HasLasted(_heardAt) ? LinkHealth.Unheard
            : _status is { Up: false } ? LinkHealth.Down
            : HasLasted(_overdueAt) ? LinkHealth.Silent
            : LinkHealth.Up;
        _isRetired &= health == LinkHealth.Unheard;
        if (health != _health)
        {
            (_health, _sinceMs) = (health, clocks.GridMs);
            _interrupted |= health != LinkHealth.Up;
        }
    }

    private bool HasLasted(long? since) => since is { } timestamp && clocks.Wall.GetElapsedTime(timestamp) > Timeout;
}
