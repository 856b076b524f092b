namespace Tdrc.Iec104;

/// <summary>What both ends of a link agree on.</summary>
public sealed record LinkParameters
{
    /// <summary>The most I-frames sent and not yet acknowledged.</summary>
    public int K { get; init; } = 12;

    /// <summary>Acknowledge once this many I-frames have been received.</summary>
    public int W { get; init; } = 8;

    /// <summary>The longest wait for a connection, with its TLS handshake.</summary>
    public TimeSpan T0 { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The longest wait for an acknowledgement or a U-frame's confirmation; then the connection closes.</summary>
    public TimeSpan T1 { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>The longest delay of an acknowledgement.</summary>
    public TimeSpan T2 { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The silence after which a test frame is sent.</summary>
    public TimeSpan T3 { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>The zone of the time tags on the wire.</summary>
    public TimeZoneInfo Zone { get; init; } = TimeZoneInfo.Utc;

    /// <summary>Tolerates a peer that numbers its first I-frame 1 in place of 0.</summary>
    public bool FirstFrameMayBeOne { get; init; }

    /// <summary>Why these parameters cannot work, or null.</summary>
    public string? Fault() => this switch
    {
        { K: < 1 or >= LinkState.Modulus } => $"k is 1 to 32767, not {K}",
        _ when W < 1 || W > K => $"w is 1 to k ({K}), not {W}",
        _ when new[] { T0, T1, T2, T3 }.Any(time => time <= TimeSpan.Zero || time > TimeSpan.FromHours(48)) =>
            "t0 to t3 are above 0 and at most 48 hours",
        _ when T2 >= T1 => "t2 must be shorter than t1",
        _ => null,
    };

    internal LinkParameters Validated() => Fault() is { } fault ? throw new ArgumentException(fault) : this;
}
