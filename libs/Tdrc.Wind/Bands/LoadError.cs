using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>
/// The error of the load forecast. A case has no record of it, so it is what the settings state: normal, of a given share of the
/// load, lasting some hours, and independent of the wind's.
/// </summary>
/// <param name="SigmaMw">By period.</param>
internal sealed record LoadError(double[] SigmaMw, TimeSpan Period)
{
    private static readonly TimeSpan Memory = TimeSpan.FromHours(2);

    /// <summary>Null if the settings state none.</summary>
    /// <param name="measuredAt">When the load was last measured, if the dispatch corrects its forecast by that.</param>
    public static LoadError? Of(
        TimeSeries? load, StudySettings settings, DateTimeOffset? measuredAt, DateTimeOffset start, TimeSpan period, int count)
    {
        if (settings.LoadErrorShare == 0)
        {
            return null;
        }

        ArgumentNullException.ThrowIfNull(load);
        var sigmaMw = Enumerable.Range(0, count).Select(t => start + (period * (t + 0.5))).Select(middle =>
        {
            var known = measuredAt is { } time ? Math.Exp(-2 * Math.Max((middle - time) / Memory, period / 2 / Memory)) : 0;
            var loadMw = load.InterpolateMw(0, middle);
            return settings.LoadErrorShare * Math.Abs(double.IsNaN(loadMw) ? 0 : loadMw) * Math.Sqrt(1 - known);
        });
        return new LoadError([.. sigmaMw], period);
    }

    public double[] Sample(Random random)
    {
        var kept = Math.Exp(-Period / Memory);
        var standard = Normal.Sample(random, 0, 1);
        return Array.ConvertAll(
            SigmaMw, sigmaMw => sigmaMw * (standard = (kept * standard) + Normal.Sample(random, 0, Math.Sqrt(1 - (kept * kept)))));
    }
}
