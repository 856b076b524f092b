namespace Tdrc.Iec104;

/// <summary>A command or set point for <see cref="Iec104Client.OperateAsync"/>.</summary>
public sealed record ControlCommand(int CommonAddress, TypeId Type, InformationObject Element)
{
    /// <summary>Select, await the confirmation, and only then execute.</summary>
    public bool SelectFirst { get; init; }

    /// <summary>Asked at the moment when the execution would go on the wire; false withdraws it. It must not block.</summary>
    public Func<bool>? MayLeave { get; init; }
}

public enum ControlOutcome
{
    Confirmed,

    /// <summary>The station said no.</summary>
    Refused,

    /// <summary>The execution never left this end.</summary>
    NotSent,

    /// <summary>The execution was sent and no answer to it came, so it may or may not have run.</summary>
    Unanswered,
}

/// <param name="Detail">Why it was not confirmed.</param>
public sealed record ControlResult(ControlOutcome Outcome, string Detail = "")
{
    /// <summary>The value in the confirmation, which the station may have rounded. Any other value confirms nothing.</summary>
    public double? Echo { get; init; }

    /// <summary>Whether a positive termination followed the confirmation in time. Stations need not send one.</summary>
    public Task<bool> Terminated { get; init; } = Task.FromResult(false);
}
