using Tdrc.Hosting;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Alarms;

/// <summary>Makes alarms of the EMS's conditions. One that only repeats what another alarm says is covered by it.</summary>
internal sealed class EmsAlarms(AlarmList alarms, IReadOnlyList<Limit> limits, PointTable points, Clocks clocks)
{
    private const string Prefix = "ems.";
    private const string ContingencyPrefix = "n-1.";

    /// <summary>The EMS notices a recovery later than SCADA does, which must not raise an alarm meanwhile.</summary>
    private static readonly TimeSpan CoverHoldTime = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Limit> _limits = limits.ToDictionary(limit => limit.Key);
    private Dictionary<string, long> _coveredAt = [];

    /// <summary>For one caller at a time.</summary>
    public void Take(IReadOnlyList<EmsCondition> conditions)
    {
        var now = clocks.Wall.GetTimestamp();
        Dictionary<string, long> coveredAt = [];
        foreach (var key in conditions.Select(condition => condition.Key))
        {
            if (IsToldElsewhere(key, conditions))
            {
                coveredAt[key] = now;
            }
            else if (_coveredAt.TryGetValue(key, out var since) && clocks.Wall.GetElapsedTime(since) < CoverHoldTime)
            {
                coveredAt[key] = since;
            }
        }

        _coveredAt = coveredAt;
        alarms.Reconcile(Prefix, [.. conditions.Select(condition => new Condition(
            Prefix + OutsideText.Clean(condition.Key, OutsideText.MaxNameLength),
            condition.Urgent ? Priority.High : Priority.Low,
            condition.Message,
            TagOf(condition.Key))
        { IsCovered = coveredAt.ContainsKey(condition.Key) })]);
    }

    private static string? TagOf(string key) => key.Split('.', 2) switch
    {
        ["overload", var number] when int.TryParse(number, out var branch) => Tags.BranchMw(branch),
        ["meter", var tag] when OutsideText.IsName(tag) => tag,
        _ => null,
    };

    private bool IsToldElsewhere(string key, IReadOnlyList<EmsCondition> conditions) => key.Split('.') switch
    {
        ["overload", _] => IsSeenByMeter(key, $"{TagOf(key)}.overload"),
        ["shedding"] => IsSeenByMeter(key, $"{Tags.ShedMw}.shedding"),
        ["telemetry"] => points.Snapshot().Exists(point => point.Reading?.IsStale == true) && alarms.All.Exists(IsLossOfTelemetry),
        ["forecast"] => alarms.IsActive($"service.{ServiceNames.Forecast}"),
        ["n-1"] => conditions.Any(other => other.Key.StartsWith(ContingencyPrefix, StringComparison.Ordinal)),
        _ => false,
    };

    private static bool IsLossOfTelemetry(Alarm alarm) => alarm.IsActive
        && alarm.Key.Split('.') is ["link", _] or ["service", ServiceNames.Fep] or ["platform", "broker"];

    /// <summary>SCADA's own alarm is up, or only waits for its delay. The EMS's alarm, once raised, stays until that one is up.</summary>
    private bool IsSeenByMeter(string key, string limitName)
    {
        if (!_limits.TryGetValue(LimitAlarms.Prefix + limitName, out var limit) || points.GoodValue(limit.Tag) is not { } value)
        {
            return false;
        }

        var size = limit.QuadratureTag is { } other ? double.Hypot(value, points.GoodValue(other) ?? 0) : value;
        var isRaised = alarms.Find(Prefix + key) is { IsActive: true, IsSuppressed: false };
        return alarms.IsActive(limit.Key) || (size > limit.High && !isRaised);
    }
}
