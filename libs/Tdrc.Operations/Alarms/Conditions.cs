namespace Tdrc.Operations;

/// <summary>Something abnormal, for as long as it lasts.</summary>
internal sealed record Condition(string Key, string Message, bool IsUrgent)
{
    public static Condition Warning(string key, string message) => new(key, message, IsUrgent: false);

    public static Condition Urgent(string key, string message) => new(key, message, IsUrgent: true);

    /// <summary>The first few of a list that may be long.</summary>
    public static string Some(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(4)) + (names.Count > 4 ? $" and {names.Count - 4} more" : "");
}

/// <summary>The parts of the EMS that each keep their own conditions up to date.</summary>
internal enum ConditionSource
{
    Snapshot,
    Estimate,
    Security,
    Redispatch,
    Policy,
    Planning,
    PlanInForce,
    Request,
    Storage,
    Step,
}

/// <summary>What is abnormal now. SCADA makes an alarm of each condition, and clears it when the condition is no longer listed.</summary>
internal sealed class Conditions(Action<Condition> raised)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<ConditionSource, Condition[]> _bySource = [];

    public IReadOnlyList<Condition> All
    {
        get
        {
            lock (_gate)
            {
                return [.. _bySource.Values.SelectMany(conditions => conditions)];
            }
        }
    }

    /// <summary>Replaces all that the source reported before.</summary>
    public void Report(ConditionSource source, params IEnumerable<Condition> conditions)
    {
        Condition[] now = [.. conditions];
        Condition[] before;
        lock (_gate)
        {
            before = _bySource.GetValueOrDefault(source, []);
            _bySource[source] = now;
        }

        foreach (var condition in now.ExceptBy(before.Select(old => old.Key), condition => condition.Key))
        {
            raised(condition);
        }
    }
}
