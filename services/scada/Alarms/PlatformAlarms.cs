using Tdrc.Hosting;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Alarms;

/// <summary>Alarms on the platform itself. A fault suppresses all that follows from it: broker, then FEP, then link, then point.</summary>
internal sealed class PlatformAlarms(AlarmList alarms, LinkTable links, ServiceTable services, Clocks clocks)
{
    public const string LossPrefix = "loss.";

    private const string ServicePrefix = "service.";
    private const string LoopPrefix = "external.";

    private readonly Dictionary<string, string> _reportedLosses = [];
    private bool _hasConnected;
    private long _loopHeardAt = clocks.Wall.GetTimestamp();
    private long _connectedAt = clocks.Wall.GetTimestamp();
    private long _disconnectedAt = clocks.Wall.GetTimestamp();

    /// <summary>A service that was down when SCADA stopped is still missed after the restart.</summary>
    /// <param name="losses">The losses reported so far, oldest first. A FEP's count never falls, so they would be reported again.</param>
    public void Resume(IEnumerable<AlarmEvent> losses)
    {
        foreach (var loss in losses)
        {
            _reportedLosses[loss.Key] = loss.Message;
        }

        _connectedAt = _disconnectedAt = clocks.Wall.GetTimestamp();
        foreach (var alarm in alarms.All.Where(alarm => alarm.IsActive && alarm.Key.StartsWith(ServicePrefix, StringComparison.Ordinal)))
        {
            services.Hear(new ServiceStatus { Service = alarm.Key[ServicePrefix.Length..], Detail = "not heard since SCADA started" });
        }
    }

    public void Hear(LoopStatus status)
    {
        Volatile.Write(ref _loopHeardAt, clocks.Wall.GetTimestamp());
        alarms.Reconcile(LoopPrefix, [.. ConditionsOf(status.Faults, LoopPrefix, Priority.High, "")]);
    }

    public void Check(bool hasBroker, string? databaseFailure)
    {
        var now = clocks.Wall.GetTimestamp();
        (_connectedAt, _disconnectedAt) = hasBroker ? (_connectedAt, now) : (now, _disconnectedAt);
        List<Condition> own = [];
        _hasConnected |= hasBroker;

        // The first connection competes with every other service's start.
        if (clocks.Wall.GetElapsedTime(_disconnectedAt) > Link.Timeout * (_hasConnected ? 0.25 : 3))
        {
            own.Add(
                new Condition("platform.broker", Priority.Critical, "The message broker is unreachable: no measurements and no commands"));
        }

        if (databaseFailure is not null)
        {
            own.Add(
                new Condition("platform.database", Priority.High, $"The database takes no writes, so history waits: {databaseFailure}"));
        }

        if (clocks.IsBehindHistory)
        {
            own.Add(new Condition("platform.clock", Priority.Critical,
                $"The grid clock is behind the history, which reaches {Times.Utc(clocks.StoredUntilMs):u}. Restart the gateway"));
        }

        alarms.Reconcile("platform.", own);

        // After a connect, the others need a moment to be heard before their silence means anything.
        var isListening = clocks.Wall.GetElapsedTime(_connectedAt) > Link.Timeout;
        var missing = services.States.Where(service => service.Health == ServiceHealth.Unheard).Select(service => service.Name)
            .Except(services.States.Where(service => service.Health != ServiceHealth.Unheard).Select(service => service.Name)).ToList();
        alarms.Reconcile(ServicePrefix, [.. ServiceConditions(missing, isListening)]);
        alarms.Reconcile("link.", [.. LinkConditions(isListening && !missing.Contains(ServiceNames.Fep)), .. LinkFaults()]);
        if (isListening && clocks.Wall.GetElapsedTime(Volatile.Read(ref _loopHeardAt)) > Link.Timeout)
        {
            // A gateway that has no external elements says nothing of them.
            alarms.Reconcile(LoopPrefix, []);
        }

        ReportLosses();
    }

    private static IEnumerable<Condition> ConditionsOf(IEnumerable<Fault> faults, string keyPrefix, Priority priority, string lead) =>
        faults.Where(fault => OutsideText.IsName(fault.Key))
            .Select(fault => new Condition(keyPrefix + fault.Key, priority, lead + fault.Message));

    private IEnumerable<Condition> LinkFaults() => links.States.Where(link => link.Health == LinkHealth.Up)
        .SelectMany(link => ConditionsOf(link.Faults, $"link.{link.Name}.", Priority.Medium, $"Link {link.Name}: "));

    private IEnumerable<Condition> ServiceConditions(List<string> missing, bool isListening) => services.States
        .Where(service => OutsideText.IsName(service.Name))
        .Where(service => missing.Contains(service.Name) || (!isListening && service.Instance.Length == 0))
        .Select(service => new Condition(
            ServicePrefix + service.Name,
            service.Name == ServiceNames.Fep ? Priority.Critical : Priority.High,
            $"The service {service.Name} has stopped answering")
        { IsSuppressed = !isListening });

    private IEnumerable<Condition> LinkConditions(bool canHearFeps) => links.States.Where(link => link.Health != LinkHealth.Up)
        .Select(link => new Condition($"link.{link.Name}", Priority.High, link.Health switch
        {
            LinkHealth.Down => $"Link {link.Name} is down, so its values are stale: {link.Detail}".TrimEnd(' ', ':'),
            LinkHealth.Silent => $"Link {link.Name} is connected but its RTU has stopped reporting",
            _ => $"No FEP reports on link {link.Name}, so its values are stale",
        })
        {
            // A link that has never delivered is still being brought up, unless that takes too long.
            IsSuppressed = !canHearFeps && (link.Health == LinkHealth.Unheard || link.LastSampleMs is null),
        });

    private void ReportLosses()
    {
        foreach (var link in links.States.Where(link => link.SamplesLost > 0))
        {
            var (key, message) = (LossPrefix + link.Name, $"A full buffer on link {link.Name} has lost {link.SamplesLost} samples");
            if (_reportedLosses.GetValueOrDefault(key) != message)
            {
                _reportedLosses[key] = message;
                alarms.Report(new Condition(key, Priority.High, message));
            }
        }
    }
}
