using Tdrc.Scada.Live;

namespace Tdrc.Scada.Historian;

/// <summary>Replaces old samples by roll-ups, a day at a time, and in the end drops those too.</summary>
internal sealed class Retention(HistoryStore store, HistoryReader reader, PointTable points)
{
    /// <summary>Safe to interrupt: a day's samples go only after its roll-ups are stored and in use.</summary>
    public async Task RunAsync(long samplesFromMs, long rollupsFromMs, CancellationToken cancellation)
    {
        await using var connection = await store.OpenAsync(cancellation);
        const string Oldest = "SELECT min((SELECT min(time_ms) FROM samples WHERE point_id = p.id)) FROM points p";
        while (await connection.Command(Oldest).NumberAsync(cancellation) / HistoryStore.DayMs * HistoryStore.DayMs is { } dayMs
            && dayMs + HistoryStore.DayMs <= samplesFromMs)
        {
            foreach (var chunk in points.Snapshot(withRetired: true).Where(point => point.Reading is not null).Chunk(100))
            {
                List<object?[]> rows = [];
                foreach (var point in chunk)
                {
                    var steps = await reader.ReduceAsync(
                        point, dayMs, Rollup.StepMs, (int)(HistoryStore.DayMs / Rollup.StepMs), cancellation);
                    rows.AddRange(Enumerable.Range(0, steps.Count).Select(step => steps[step]).OfType<Rollup>().Select(rollup =>
                        new object?[] { point.Id, rollup.TimeMs, rollup.Min, rollup.Max, rollup.Mean, rollup.CoveredMs, rollup.Last }));
                }

                await using var transaction = await connection.BeginTransactionAsync(cancellation);
                await connection.InsertAsync(
                    "rollups (point_id, time_ms, min_value, max_value, mean_value, covered_ms, last_value)",
                    rows,
                    "(point_id, time_ms) DO UPDATE SET min_value = excluded.min_value, max_value = excluded.max_value",
                    cancellation);
                await transaction.CommitAsync(cancellation);
            }

            var endMs = dayMs + HistoryStore.DayMs;
            await connection.Command("UPDATE rolled_until SET time_ms = @p0 WHERE time_ms < @p0", endMs).ExecuteAsync(cancellation);
            await store.DropSamplesBeforeAsync(endMs, cancellation);
        }

        await connection.Command(
            """
            DELETE FROM rollups WHERE point_id IN (SELECT id FROM points) AND time_ms < @p0;
            DELETE FROM events WHERE time_ms < @p0;
            DELETE FROM outages WHERE to_ms < @p0
            """,
            rollupsFromMs).ExecuteAsync(cancellation);
    }
}
