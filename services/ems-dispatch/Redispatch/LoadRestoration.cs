namespace Tdrc.Ems;

/// <summary>
/// Load comes back at a stroke, and the units that are to carry it take an interval to get there. So as much stays shed, in all, as
/// any re-dispatch of the last interval asked for.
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
        var mostMw = _recent.MaxBy(earlier => earlier.ShedMw.Sum()).ShedMw;
        double[] releasedMw = [.. mostMw.Zip(shedMw, (before, after) => Math.Max(0, before - after))];
        var keptShare = releasedMw.Sum() > 0 ? (mostMw.Sum() - shedMw.Sum()) / releasedMw.Sum() : 0;
        return [.. shedMw.Zip(releasedMw, (mw, released) => mw + (keptShare * released))];
    }
}
