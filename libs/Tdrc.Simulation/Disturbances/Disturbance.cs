namespace Tdrc.Simulation;

/// <summary>Numbered as in the platform's messages.</summary>
public enum DisturbanceType
{
    UnitTrip = 1,
    LineTrip = 2,
    WindCollapse = 3,
    LoadStep = 4,
    RtuOutage = 5,

    /// <summary>The meter, or the breaker's contact, keeps the reading that it has.</summary>
    MeterStuck = 6,
    MeterScaled = 7,
    MeterOffset = 8,

    /// <summary>The breaker shows open while it is closed, and closed while it is open.</summary>
    BreakerMisreport = 9,
    StoreTrip = 10,
}

/// <param name="Target">
/// A unit's, farm's, store's or bus's id, a branch number, RTU name or meter's tag. Empty means all wind farms, or the system load.
/// </param>
/// <param name="Size">The share of wind lost, from 0 to 1; the load step in MW; a meter's factor, or its offset in its own unit.</param>
/// <param name="DurationMinutes">0 means for good.</param>
public sealed record Disturbance(DisturbanceType Type, string Target = "", double Size = 0, double DurationMinutes = 0)
{
    /// <summary>As the target of a unit trip: the unit with the highest output at that moment.</summary>
    public const string LargestUnit = "largest";

    /// <summary>As the target of a line trip: the branch with the highest loading at that moment.</summary>
    public const string MostLoadedLine = "most-loaded";
}

public sealed record ScheduledDisturbance(DateTimeOffset Time, Disturbance Disturbance);
