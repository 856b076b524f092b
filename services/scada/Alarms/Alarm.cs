using System.ComponentModel.DataAnnotations.Schema;

namespace Tdrc.Scada.Alarms;

internal enum Priority
{
    Critical = 1,
    High = 2,
    Medium = 3,
    Low = 4,
}

/// <summary>Something abnormal that holds now.</summary>
/// <param name="Tag">The point to look at, if there is one.</param>
internal sealed record Condition(string Key, Priority Priority, string Message, string? Tag = null)
{
    /// <summary>It cannot be judged, because of a fault that has an alarm of its own.</summary>
    public bool IsSuppressed { get; init; }

    /// <summary>Another alarm tells of the same thing, so this one is listed as suppressed, and needs no acknowledgement.</summary>
    public bool IsCovered { get; init; }
}

internal sealed record Shelving(string By, string Reason);

/// <summary>An alarm after ISA-18.2. It is listed until it has returned to normal and been acknowledged, in either order.</summary>
internal sealed record Alarm(string Key, Priority Priority, string Message, string? Tag, long RaisedMs)
{
    public bool IsActive { get; init; }

    public string? AcknowledgedBy { get; init; }

    public long? ShelvedUntilWallMs { get; init; }

    /// <summary>The audit log keeps it.</summary>
    [NotMapped]
    public Shelving? Shelving { get; init; }

    public bool IsSuppressed { get; init; }

    public bool IsAcknowledged => AcknowledgedBy is not null;

    public bool IsShelved => ShelvedUntilWallMs is not null;

    /// <summary>Calls for an operator's attention.</summary>
    public bool IsAnnunciated => !IsShelved && !IsSuppressed;

    /// <summary>A shelved alarm stays, so that its shelving holds if it comes back.</summary>
    public bool IsClosed => !IsActive && IsAcknowledged && !IsShelved;
}

internal enum AlarmAction
{
    Raised = 1,
    Returned = 2,
    Acknowledged = 3,
    Shelved = 4,
    Unshelved = 5,
    Suppressed = 6,
    Unsuppressed = 7,
}

internal sealed record AlarmEvent(long TimeMs, string Key, Priority Priority, AlarmAction Action, string Message, string? Actor)
{
    public long Id { get; init; }
}
