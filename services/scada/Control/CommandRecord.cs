using Tdrc.V1;

namespace Tdrc.Scada.Control;

/// <summary>A command and what has become of it.</summary>
internal sealed record CommandRecord(string Id, string Tag, double Value, string Issuer, long IssuedMs, long DeadlineMs)
{
    /// <summary>Its place in the log, given by the database.</summary>
    public long Number { get; init; }

    public CommandState State { get; init; } = CommandState.Issued;

    public string Detail { get; init; } = "";

    /// <summary>Wall time from the request's arrival at SCADA to the answer's.</summary>
    public double? RoundTripMs { get; init; }

    public bool IsSettled => State is not (CommandState.Issued or CommandState.Sent);

    public bool HasRun => State is CommandState.Confirmed or CommandState.Terminated;
}
