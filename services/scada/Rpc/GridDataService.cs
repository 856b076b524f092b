using Grpc.Core;
using Tdrc.Scada.Control;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Rpc;

internal sealed class GridDataService(
    PointTable points, Restrictions restrictions, HistoryWriter writer, HistoryReader reader, Clocks clocks)
    : GridData.GridDataBase
{
    private const int MaxMeans = 5_000_000;

    public override Task<Snapshot> GetSnapshot(SnapshotRequest request, ServerCallContext context)
    {
        var snapshot = new Snapshot { TimeMs = clocks.GridMs };
        var locked = restrictions.All.Select(restriction => restriction.Element).ToHashSet();
        foreach (var point in points.Snapshot())
        {
            if (point.Reading is { } reading)
            {
                snapshot.Values.Add(
                    new Sample { Tag = point.Tag, Value = reading.Value, TimeMs = reading.TimeMs, Quality = reading.Quality });
            }

            if (point.IsControl && locked.Contains(Restrictions.ElementOf(point.Tag)))
            {
                snapshot.LockedTags.Add(point.Tag);
            }
        }

        return Task.FromResult(snapshot);
    }

    public override async Task<Means> GetMeans(MeansRequest request, ServerCallContext context)
    {
        if (request is not { StepSeconds: > 0, StepCount: >= 0, FromMs: >= 0 and < long.MaxValue / 4 }
            || (long)request.StepCount * request.Tags.Count > MaxMeans
            || (double)request.StepSeconds * request.StepCount > int.MaxValue)
        {
            throw new RefusedException(Refusal.Invalid, $"Ask for positive steps after 1970, and for at most {MaxMeans} values.");
        }

        await writer.CatchUpAsync(context.CancellationToken);
        if (writer.Failure is { } failure)
        {
            // Without the samples that wait, the last stored value would seem to have held.
            throw new RefusedException(Refusal.Unavailable, $"The history is behind: {failure}");
        }

        var means = new Means();
        foreach (var tag in request.Tags)
        {
            var steps = points.Find(tag) is { } point
                ? await reader.ReduceAsync(point, request.FromMs, request.StepSeconds * 1000L, request.StepCount, context.CancellationToken)
                : null;
            means.Series.Add(new TagMeans
            {
                Tag = tag,
                Values = { Enumerable.Range(0, request.StepCount)
                    .Select(step => steps?[step] is { CoveredMs: > 0 } rollup ? rollup.Mean : double.NaN) },
            });
        }

        return means;
    }
}
