namespace Tdrc.Ems;

/// <summary>
/// Load comes back at a stroke, and the units that are to carry it take an interval to get there. So a bus stays shed by the most
/// that any re-dispatch of the last interval asked for.
/// </summary>
internal sealed class LoadRestoration
{
    /// <summary>Reaches back to the re-dispatch of the interval before, even if that one was a little late.</summary>
    private static readonly TimeSpan Memory = RedispatchTimer.Interval + TimeSpan.FromMinutes(1);

    private readonly List<(DateTimeOffset Time, double[] ShedMw)> _recent = [];

    /// <returns>By bus, the load to keep disconnected now.</returns>
    public double[] Lagging(DateTimeOffset now, double[] shedMw)
    {
        _recent.RemoveAll(earlier => earlier.Time < now - Memory);
        _recent.Add((now, shedMw));
        return [.. shedMw.Select((_, bus) => _recent.Max(earlier => earlier.ShedMw[bus]))];
    }
}
