namespace Tdrc.Scada;

/// <summary>Measurements, commands and alarms are in grid time. People, leases and heartbeats live by the wall clock.</summary>
internal sealed record Clocks(TimeProvider Grid, TimeProvider Wall)
{
    private const long HourMs = 3_600_000;

    /// <summary>The latest grid time that the database held at this start; 0 for a new one.</summary>
    public long StoredUntilMs { get; set; }

    /// <summary>Until the gateway has been heard, it stands where the last run left off.</summary>
    public long GridMs => HeardMs ?? StoredUntilMs;

    public bool IsBehindHistory => HeardMs < StoredUntilMs - HourMs;

    /// <summary>A time tag beyond this came from a wrong clock. Until the grid clock is known, none does.</summary>
    public long LatestCredibleMs => HeardMs + HourMs ?? long.MaxValue;

    public long WallMs => Wall.GetUtcNow().ToUnixTimeMilliseconds();

    private long? HeardMs => Grid.GetUtcNow().ToUnixTimeMilliseconds() is > 0 and var nowMs ? nowMs : null;
}
