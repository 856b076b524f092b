using System.Net;

namespace Tdrc.Iec104;

public sealed record ServerOptions
{
    /// <summary>Port 0 takes a free one.</summary>
    public IPEndPoint Endpoint { get; init; } = new(IPAddress.Loopback, StationAddress.PlainPort);

    /// <summary>The allow-list. A peer joins the first group that holds its address, and is turned away if none does.</summary>
    public IReadOnlyList<RedundancyGroup> Groups { get; init; } = [new(RedundancyGroup.Loopback)];

    public LinkParameters Link { get; init; } = new();

    /// <summary>Null for plain TCP.</summary>
    public LinkSecurity? Security { get; init; }

    /// <summary>How long a selection waits for its execution.</summary>
    public TimeSpan SelectionTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>A time-tagged command further than this from the station's clock is refused.</summary>
    public TimeSpan CommandWindow { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The source of the protocol's timers, which read only its monotonic timestamp.</summary>
    public TimeProvider Timers { get; init; } = TimeProvider.System;

    /// <summary>Told of connections opened, refused and closed, and of commands refused.</summary>
    public Action<string>? Log { get; init; }
}

/// <summary>The connections of one master. They share one queue of reports, and the one started last receives them.</summary>
public sealed record RedundancyGroup(IReadOnlyList<IPNetwork> Peers)
{
    public static IReadOnlyList<IPNetwork> Loopback { get; } = [IPNetwork.Parse("127.0.0.0/8"), IPNetwork.Parse("::1/128")];

    /// <summary>False refuses commands, clock settings, counter freezes and resets.</summary>
    public bool MayControl { get; init; } = true;

    /// <summary>
    /// The standard sends periodic and background reports without time; true tags them, so that they can be delivered late.
    /// </summary>
    public bool TimeTagsCyclic { get; init; }

    public int MaxConnections { get; init; } = 8;

    /// <summary>Past this many waiting events the oldest is lost.</summary>
    public int EventCapacity { get; init; } = 100_000;

    /// <summary>Past this many waiting measurands the oldest are thinned to the latest of each point.</summary>
    public int MeasurandCapacity { get; init; } = 500_000;
}
