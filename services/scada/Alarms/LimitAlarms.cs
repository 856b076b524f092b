using Tdrc.Scada.Control;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Alarms;

/// <summary>
/// Holds points against their limits: each sample as it arrives, so that no excursion is missed however fast the clock runs.
/// </summary>
internal sealed class LimitAlarms(
    IReadOnlyList<Limit> limits, AlarmList alarms, PointTable points, LinkTable links, CommandSender commands, Clocks clocks)
{
    public const string Prefix = "point.";

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Watch[]> _byTag =
        limits.GroupBy(limit => limit.Tag).ToDictionary(group => group.Key, group => group.Select(limit => new Watch(limit)).ToArray());

    /// <summary>Takes over the alarms of the last run, and clears those whose limits are gone.</summary>
    /// <param name="changedMs">By key, when each alarm was last raised or returned.</param>
    public void Resume(IReadOnlyDictionary<string, long> changedMs)
    {
        var watches = _byTag.Values.SelectMany(each => each).ToList();
        foreach (var watch in watches)
        {
            watch.IsActive = alarms.IsActive(watch.Key);
            watch.ChangedMs = changedMs.GetValueOrDefault(watch.Key);
        }

        var known = alarms.All.Select(alarm => alarm.Key).Where(key => key.StartsWith(Prefix, StringComparison.Ordinal));
        foreach (var key in known.Except(watches.Select(watch => watch.Key)))
        {
            alarms.Clear(key, clocks.GridMs);
        }
    }

    /// <summary>Keeps <see cref="Check"/> from judging a batch's last values before <see cref="Take"/> has had its earlier ones.</summary>
    public Lock.Scope HoldChecks() => _gate.EnterScope();

    /// <param name="current">Readings in the order in which they became their points' values.</param>
    public void Take(List<(string Tag, Reading Reading)> current)
    {
        var credibleMs = clocks.LatestCredibleMs;
        lock (_gate)
        {
            foreach (var (tag, reading) in current)
            {
                foreach (var watch in _byTag.GetValueOrDefault(tag, []))
                {
                    watch.LastSampleMs = Math.Max(watch.LastSampleMs, reading.TimeMs <= credibleMs ? reading.TimeMs : clocks.GridMs);
                    Judge(watch, reading, watch.LastSampleMs);
                }
            }
        }
    }

    /// <summary>Lets delays run out, and suppresses the alarms of points that are stale, excluded or rejected.</summary>
    public void Check()
    {
        lock (_gate)
        {
            var nowMs = clocks.GridMs;
            foreach (var (tag, watches) in _byTag)
            {
                if (points.Find(tag) is { Reading: { } reading, Link: var link })
                {
                    // While a backlog comes in, a value is known to have held only up to its link's last scan.
                    var heldUntilMs = Math.Min(nowMs, links.Get(link).LastScanMs ?? nowMs);
                    Array.ForEach(watches, watch => Judge(watch, reading, Math.Max(heldUntilMs, watch.LastSampleMs)));
                }
            }
        }
    }

    private void Judge(Watch watch, Reading reading, long timeMs)
    {
        var limit = watch.Limit;
        if (watch.IsActive)
        {
            alarms.Suppress(watch.Key, reading.IsSetAside);
        }

        if (!reading.IsGood || IsReplay(watch, reading))
        {
            watch.OutsideSinceMs = null;
            return;
        }

        var value = limit.QuadratureTag is { } other ? double.Hypot(reading.Value, points.GoodValue(other) ?? 0) : reading.Value;
        var margin = watch.IsActive ? limit.DeadBand : 0;
        watch.OutsideSinceMs = value > limit.High - margin || value < limit.Low + margin ? watch.OutsideSinceMs ?? timeMs : null;
        if (watch.IsActive && watch.OutsideSinceMs is null)
        {
            watch.IsActive = false;
            watch.ChangedMs = Math.Min(reading.TimeMs, timeMs);
            alarms.Clear(watch.Key, timeMs);
        }
        else if (!watch.IsActive && timeMs - watch.OutsideSinceMs >= limit.DelaySeconds * 1000)
        {
            watch.IsActive = true;
            watch.ChangedMs = Math.Min(reading.TimeMs, timeMs);
            var message = limit.Message.Length > 0 ? limit.Message : $"{limit.Tag} is outside its limits";
            var condition = new Condition(watch.Key, limit.Priority, message, limit.Tag);
            alarms.Raise(watch.HasBeenNormal ? BreakerAlarms.WithCause(condition, commands) : condition, timeMs);
        }

        watch.HasBeenNormal |= watch.OutsideSinceMs is null;
    }

    /// <summary>
    /// After a crash an RTU or a FEP sends again what it has not seen acknowledged, and the alarm has been through that already. Readings
    /// that keep coming with such early times are no replay, but a clock that has been set back.
    /// </summary>
    private bool IsReplay(Watch watch, Reading reading)
    {
        if (reading.TimeMs >= watch.ChangedMs)
        {
            watch.EarlySince = null;
            return false;
        }

        watch.EarlySince ??= clocks.Wall.GetTimestamp();
        return clocks.Wall.GetElapsedTime(watch.EarlySince.Value) < Link.Timeout;
    }

    private sealed class Watch(Limit limit)
    {
        public Limit Limit => limit;

        public string Key { get; } = limit.Key;

        public bool IsActive { get; set; }

        public bool HasBeenNormal { get; set; }

        public long? OutsideSinceMs { get; set; }

        public long LastSampleMs { get; set; } = -1;

        /// <summary>The time of the reading that last raised the alarm or made it return.</summary>
        public long ChangedMs { get; set; }

        /// <summary>The wall clock's timestamp since which readings have been dated before <see cref="ChangedMs"/>.</summary>
        public long? EarlySince { get; set; }
    }
}
