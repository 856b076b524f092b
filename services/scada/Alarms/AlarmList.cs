using Tdrc.Scada.Audit;

namespace Tdrc.Scada.Alarms;

/// <summary>The alarms' states. Every change goes through the journal, and so survives a restart.</summary>
internal sealed class AlarmList(Journal journal, Clocks clocks)
{
    public const int MaxShelveMinutes = 24 * 60;
    public const string ShelveAction = "alarm.shelve";

    private const string ReasonSeparator = " min: ";

    /// <summary>Stands for whoever acknowledges an alarm that needs no acknowledgement.</summary>
    private const string Nobody = "";

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Alarm> _alarms = [];

    /// <summary>Those that are active and unacknowledged first. Then by priority, the active above the returned, and the newest.</summary>
    public List<Alarm> All
    {
        get
        {
            lock (_gate)
            {
                return [.. _alarms.Values.OrderByDescending(alarm => alarm.IsAnnunciated)
                    .ThenByDescending(alarm => alarm is { IsActive: true, IsAcknowledged: false })
                    .ThenBy(alarm => alarm.Priority).ThenByDescending(alarm => alarm.IsActive).ThenByDescending(alarm => alarm.RaisedMs)];
            }
        }
    }

    public void Restore(IEnumerable<Alarm> stored)
    {
        lock (_gate)
        {
            foreach (var alarm in stored)
            {
                _alarms[alarm.Key] = alarm;
            }
        }
    }

    /// <summary>Tells a restored alarm who shelved it and why, from the latest such entry of the audit log.</summary>
    public void RestoreShelving(AuditEntry shelved)
    {
        lock (_gate)
        {
            var reason = shelved.Detail.Split(ReasonSeparator, 2)[^1];
            _alarms[shelved.Target] = Require(shelved.Target) with { Shelving = new Shelving(shelved.Actor, reason) };
        }
    }

    public Alarm? Find(string key)
    {
        lock (_gate)
        {
            return _alarms.GetValueOrDefault(key);
        }
    }

    public bool IsActive(string key) => Find(key)?.IsActive ?? false;

    /// <summary>Raising an active alarm only updates its words, unless it has become more urgent.</summary>
    public void Raise(Condition condition, long timeMs)
    {
        var message = OutsideText.Clean(condition.Message);
        lock (_gate)
        {
            var known = _alarms.GetValueOrDefault(condition.Key);
            if (known is { IsActive: true } && condition.Priority >= known.Priority)
            {
                _alarms[known.Key] = known with { Message = message };
                return;
            }

            var raised = new Alarm(condition.Key, condition.Priority, message, condition.Tag, timeMs)
            {
                IsActive = true,
                ShelvedUntilWallMs = known?.ShelvedUntilWallMs,
                Shelving = known?.Shelving,
            };
            Change(raised, AlarmAction.Raised, timeMs);
        }
    }

    public void Clear(string key, long timeMs)
    {
        lock (_gate)
        {
            if (_alarms.GetValueOrDefault(key) is { IsActive: true } alarm)
            {
                Change(alarm with { IsActive = false, IsSuppressed = false }, AlarmAction.Returned, timeMs);
            }
        }
    }

    /// <summary>For what happens and is over, such as a loss of data: it stays listed until it is acknowledged.</summary>
    public void Report(Condition condition)
    {
        Raise(condition, clocks.GridMs);
        Clear(condition.Key, clocks.GridMs);
    }

    public void Suppress(string key, bool isSuppressed)
    {
        lock (_gate)
        {
            if (_alarms.GetValueOrDefault(key) is { IsActive: true } alarm && alarm.IsSuppressed != isSuppressed)
            {
                var action = isSuppressed ? AlarmAction.Suppressed : AlarmAction.Unsuppressed;
                var acknowledgedBy = alarm.AcknowledgedBy == Nobody ? null : alarm.AcknowledgedBy;
                Change(alarm with { IsSuppressed = isSuppressed, AcknowledgedBy = acknowledgedBy }, action, clocks.GridMs);
            }
        }
    }

    /// <summary>Makes the alarms whose keys begin with <paramref name="prefix"/> match the conditions that hold now.</summary>
    public void Reconcile(string prefix, IReadOnlyCollection<Condition> conditions)
    {
        lock (_gate)
        {
            foreach (var condition in conditions)
            {
                if (condition.IsCovered)
                {
                    Cover(condition);
                    continue;
                }

                Suppress(condition.Key, condition.IsSuppressed);
                if (!condition.IsSuppressed)
                {
                    Raise(condition, clocks.GridMs);
                }
            }

            var gone = _alarms.Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal))
                .Except(conditions.Select(each => each.Key));
            gone.ToList().ForEach(key => Clear(key, clocks.GridMs));
        }
    }

    public void Acknowledge(string actor, string key)
    {
        lock (_gate)
        {
            if (Require(key) is { IsAcknowledged: false } alarm)
            {
                var audit = journal.Entry(actor, "alarm.acknowledge", key, alarm.Message);
                Change(alarm with { AcknowledgedBy = actor }, AlarmAction.Acknowledged, clocks.GridMs, audit);
            }
        }
    }

    public void Shelve(string actor, string key, int minutes, string? reason)
    {
        if (minutes is < 1 or > MaxShelveMinutes)
        {
            throw new RefusedException(Refusal.Invalid, $"An alarm is shelved for 1 to {MaxShelveMinutes} minutes.");
        }

        var shelving = new Shelving(actor, OutsideText.RequireNote(reason, "a reason"));
        var audit = journal.Entry(actor, ShelveAction, key, $"{minutes}{ReasonSeparator}{shelving.Reason}");
        lock (_gate)
        {
            var shelved = Require(key) with { ShelvedUntilWallMs = clocks.WallMs + (minutes * 60_000L), Shelving = shelving };
            Change(shelved, AlarmAction.Shelved, clocks.GridMs, audit);
        }
    }

    public void Unshelve(string actor, string key)
    {
        lock (_gate)
        {
            if (Require(key) is { IsShelved: true } alarm)
            {
                TakeOffShelf(alarm, journal.Entry(actor, "alarm.unshelve", key));
            }
        }
    }

    public void EndExpiredShelving()
    {
        lock (_gate)
        {
            _alarms.Values.Where(alarm => alarm.ShelvedUntilWallMs <= clocks.WallMs).ToList().ForEach(alarm => TakeOffShelf(alarm, null));
        }
    }

    private void Cover(Condition condition)
    {
        var known = _alarms.GetValueOrDefault(condition.Key);
        var message = OutsideText.Clean(condition.Message);
        if (known is { IsActive: true, IsSuppressed: true })
        {
            _alarms[known.Key] = known with { Message = message };
            return;
        }

        var covered = new Alarm(condition.Key, condition.Priority, message, condition.Tag, clocks.GridMs)
        {
            IsActive = true,
            IsSuppressed = true,
            AcknowledgedBy = Nobody,
            ShelvedUntilWallMs = known?.ShelvedUntilWallMs,
            Shelving = known?.Shelving,
        };
        Change(covered, AlarmAction.Suppressed, clocks.GridMs);
    }

    /// <summary>An alarm that is still active comes back unacknowledged; one that has gone meanwhile is closed.</summary>
    private void TakeOffShelf(Alarm alarm, AuditEntry? audit) => Change(
        alarm with { ShelvedUntilWallMs = null, Shelving = null, AcknowledgedBy = alarm.IsActive ? null : alarm.AcknowledgedBy ?? Nobody },
        AlarmAction.Unshelved,
        clocks.GridMs,
        audit);

    private Alarm Require(string key) =>
        _alarms.GetValueOrDefault(key) ?? throw new RefusedException(Refusal.NotFound, $"There is no alarm '{key}'.");

    private void Change(Alarm alarm, AlarmAction action, long timeMs, AuditEntry? audit = null)
    {
        var happened = new AlarmEvent(timeMs, alarm.Key, alarm.Priority, action, alarm.Message, audit?.Actor);
        journal.Append(new JournalEntry { Alarm = alarm, AlarmEvent = happened, Audit = audit });
        _alarms[alarm.Key] = alarm;
        if (alarm.IsClosed)
        {
            _alarms.Remove(alarm.Key);
        }
    }
}
