using Tdrc.Iec104;

namespace Tdrc.Fep.Lists;

/// <summary>A row of the link list.</summary>
/// <param name="Endpoints">More than one are a redundancy group: all stay connected, and one is started.</param>
internal sealed record LinkDefinition(string Name, IReadOnlyList<StationAddress> Endpoints)
{
    /// <summary>With w = 1 the station hears as soon as a batch is on disk, and never waits for t2.</summary>
    public static LinkParameters DefaultParameters { get; } = new() { W = 1 };

    public LinkParameters Parameters { get; init; } = DefaultParameters;

    public LinkSecurity? Security { get; init; }

    /// <summary>The age at which the station refuses a time-tagged command, where that is known.</summary>
    public TimeSpan? CommandWindow { get; init; }

    /// <summary>Null leaves the station's clock alone.</summary>
    public TimeSpan? ClockPeriod { get; init; }

    /// <summary>Null reads the counters only after each connect.</summary>
    public TimeSpan? CounterPeriod { get; init; }

    /// <summary>Null interrogates only after each connect and each restart of the station.</summary>
    public TimeSpan? InterrogationPeriod { get; init; }
}
