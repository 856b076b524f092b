namespace Tdrc.Scada;

/// <summary>Measurements, commands and alarms are in grid time. People, leases and heartbeats live by the wall clock.</summary>
internal sealed record Clocks(TimeProvider Grid, TimeProvider Wall)
{
    public long GridMs => Grid.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>A time tag beyond this came from a wrong clock. Until the grid clock is known, none does.</summary>
    public long LatestCredibleMs => GridMs is > 0 and var nowMs ? nowMs + 3_600_000 : long.MaxValue;

    public long WallMs => Wall.GetUtcNow().ToUnixTimeMilliseconds();
}
