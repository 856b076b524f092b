using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Mvc;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Api;

/// <param name="Means">By point; null in a gap.</param>
internal sealed record HistoryRow(DateTimeOffset Time, double?[] Means);

/// <summary>The time-weighted means of several points, in steps from one time to another. The last step is cut short at the end.</summary>
internal sealed record HistoryExport(IReadOnlyList<PointState> Points, long FromMs, long ToMs, long StepMs)
{
    private const int MostPoints = 100;
    private const int MostValues = 10_000_000;
    private const int DefaultStepSeconds = 60;
    private const long DefaultLengthMs = 3_600_000;

    /// <summary>So much of the export is in memory at a time.</summary>
    private const int ValuesAtOnce = 50_000;

    /// <exception cref="RefusedException">A tag is unknown, or the request is out of bounds.</exception>
    public static HistoryExport Of(Query query, PointTable points, long nowMs)
    {
        string[] tags = [.. query.Tags.Distinct()];
        if (tags.Length is 0 or > MostPoints)
        {
            throw new RefusedException(Refusal.Invalid, $"Name 1 to {MostPoints} points, as in tag=first&tag=second.");
        }

        var toMs = query.To?.ToUnixTimeMilliseconds() ?? nowMs;
        var fromMs = query.From?.ToUnixTimeMilliseconds() ?? Math.Max(0, toMs - DefaultLengthMs);
        if (fromMs < 0 || fromMs >= toMs)
        {
            throw new RefusedException(Refusal.Invalid, "Ask from a time after 1970 to a later one.");
        }

        if (query.StepSeconds is not (null or (>= 0.001 and <= 1e9)))
        {
            throw new RefusedException(Refusal.Invalid, "step_seconds must be from 0.001 to 1e9.");
        }

        var stepMs = (long)Math.Round(1000 * (query.StepSeconds ?? DefaultStepSeconds));
        var values = tags.Length * ((toMs - fromMs + stepMs - 1) / stepMs);
        return values <= MostValues
            ? new HistoryExport(Array.ConvertAll(tags, points.Require), fromMs, toMs, stepMs)
            : throw new RefusedException(
                Refusal.Invalid,
                $"That is {values} values, and an export holds {MostValues}. Raise step_seconds, or ask for less time or fewer points.");
    }

    /// <summary>The rows in order, a block at a time.</summary>
    public async IAsyncEnumerable<HistoryRow[]> ReadAsync(HistoryReader reader, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var fromMs = FromMs; fromMs < ToMs;)
        {
            var stepMs = Math.Min(StepMs, ToMs - fromMs);
            var count = (int)Math.Min((ToMs - fromMs) / stepMs, ValuesAtOnce / Points.Count);
            List<Steps> byPoint = [];
            foreach (var point in Points)
            {
                byPoint.Add(await reader.ReduceAsync(point, fromMs, stepMs, count, cancellation));
            }

            yield return [.. Enumerable.Range(0, count).Select(step => new HistoryRow(
                DateTimeOffset.FromUnixTimeMilliseconds(fromMs + (step * stepMs)), [.. byPoint.Select(steps => MeanOf(steps[step]))]))];
            fromMs += count * stepMs;
        }
    }

    private static double? MeanOf(Rollup? step) => step is { CoveredMs: > 0, Mean: var mean } ? mean : null;

    internal sealed record Query(
        [FromQuery(Name = "tag")] string[] Tags,
        [FromQuery(Name = "from")] DateTimeOffset? From,
        [FromQuery(Name = "to")] DateTimeOffset? To,
        [FromQuery(Name = "step_seconds")] double? StepSeconds);
}
