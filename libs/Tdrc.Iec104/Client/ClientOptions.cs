namespace Tdrc.Iec104;

public sealed record ClientOptions
{
    public LinkParameters Link { get; init; } = new();

    /// <summary>Null for plain TCP.</summary>
    public LinkSecurity? Security { get; init; }

    /// <summary>The longest wait for a command's confirmation, and then for its termination.</summary>
    public TimeSpan CommandTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>The source of the protocol's timers, which read only its monotonic timestamp.</summary>
    public TimeProvider Timers { get; init; } = TimeProvider.System;

    /// <summary>Told of each malformed ASDU that is skipped.</summary>
    public Action<string>? Log { get; init; }
}
