using System.Data.Common;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Historian;

/// <summary>A line of the sequence of events.</summary>
internal sealed record FieldEvent(long Id, string Tag, Reading Reading);

internal sealed class HistoryReader(HistoryStore store, LinkTable links, Clocks clocks)
{
    private const string Samples =
        "SELECT time_ms, value, quality, tie FROM samples WHERE point_id = @p0 AND time_ms >= @p1 AND time_ms < @p2";

    /// <summary>A value holds until the next one, since points report by dead band; not through an outage, nor into the future.</summary>
    public async Task<Steps> ReduceAsync(PointState point, long fromMs, long stepMs, int count, CancellationToken cancellation)
    {
        var steps = new Steps(fromMs, stepMs, count);
        await using var connection = await store.OpenAsync(cancellation);
        var rolledUntilMs = await connection.Command("SELECT time_ms FROM rolled_until").NumberAsync(cancellation) ?? 0;
        if (fromMs < rolledUntilMs)
        {
            await SpreadRollupsAsync(connection, point.Id, steps, rolledUntilMs, cancellation);
        }

        const string Outages = "SELECT from_ms, to_ms FROM outages WHERE link = @p0 AND to_ms > @p1 AND from_ms < @p2 ORDER BY from_ms";
        var outages = await connection.Command(Outages, point.Link, fromMs, steps.ToMs)
            .ListAsync(row => (FromMs: row.GetInt64(0), ToMs: row.GetInt64(1)), cancellation);
        var held = await ValueBeforeAsync(connection, point.Id, fromMs, rolledUntilMs, cancellation);
        var heldTie = 0;
        await connection.Command($"{Samples} ORDER BY time_ms", point.Id, fromMs, steps.ToMs)
            .ForEachAsync(row => Take(HistoryStore.ReadingOf(row), row.GetInt16(3)), cancellation);
        HoldUntil(KnownUntilMs(point));
        return steps;

        void Take(Reading reading, int tie)
        {
            if (reading.IsGood)
            {
                steps.Touch(reading.TimeMs, reading.Value);
            }

            // A late sample for a day that is rolled up can only widen that day's peaks.
            if (reading.TimeMs >= rolledUntilMs && (reading.TimeMs != held?.TimeMs || tie >= heldTie))
            {
                HoldUntil(reading.TimeMs);
                (held, heldTie) = (reading, tie);
            }
        }

        void HoldUntil(long endMs)
        {
            if (held is not { IsGood: true, TimeMs: var startMs, Value: var value })
            {
                return;
            }

            foreach (var outage in outages)
            {
                if (outage.FromMs < endMs && outage.ToMs > startMs)
                {
                    steps.Hold(startMs, outage.FromMs, value);
                    startMs = outage.ToMs;
                }
            }

            steps.Hold(startMs, endMs, value);
        }
    }

    public async Task<long?> FirstTimeAsync(PointState point, CancellationToken cancellation)
    {
        await using var connection = await store.OpenAsync(cancellation);
        return await connection.Command("SELECT min(time_ms) FROM samples WHERE point_id = @p0", point.Id).NumberAsync(cancellation);
    }

    /// <summary>Samples as stored, oldest first. A page ends with a whole time tag, so that the next can start after it.</summary>
    public async Task<List<Reading>> SamplesAsync(PointState point, long fromMs, long toMs, int limit, CancellationToken cancellation)
    {
        await using var connection = await store.OpenAsync(cancellation);
        var lastMs = await connection.Command($"{Samples} ORDER BY time_ms LIMIT 1 OFFSET @p3", point.Id, fromMs, toMs, limit - 1)
            .NumberAsync(cancellation);
        return await connection.Command($"{Samples} ORDER BY time_ms, tie", point.Id, fromMs, lastMs + 1 ?? toMs)
            .ListAsync(row => HistoryStore.ReadingOf(row), cancellation);
    }

    /// <summary>Newest first by source time, from the event after <paramref name="afterId"/>.</summary>
    public async Task<List<FieldEvent>> EventsAsync(string? tag, long? afterId, int limit, CancellationToken cancellation)
    {
        await using var connection = await store.OpenAsync(cancellation);
        return await connection.Command(
            $"""
            SELECT e.id, p.tag, e.time_ms, e.value, e.quality FROM events e JOIN points p ON p.id = e.point_id
            WHERE {(tag is null ? "TRUE" : "p.tag = @p0")}
              AND {(afterId is null ? "TRUE" : "(e.time_ms, e.id) < (SELECT time_ms, id FROM events WHERE id = @p1)")}
            ORDER BY e.time_ms DESC, e.id DESC LIMIT @p2
            """,
            tag ?? "",
            afterId ?? 0,
            limit).ListAsync(row => new FieldEvent(row.GetInt64(0), row.GetString(1), HistoryStore.ReadingOf(row, 2)), cancellation);
    }

    private static Task SpreadRollupsAsync(
        DbConnection connection, int pointId, Steps steps, long untilMs, CancellationToken cancellation) =>
        connection.Command(
            """
            SELECT time_ms, min_value, max_value, mean_value, covered_ms, last_value FROM rollups
            WHERE point_id = @p0 AND time_ms > @p1 AND time_ms < @p2
            """,
            pointId,
            steps.FromMs - Rollup.StepMs,
            Math.Min(steps.ToMs, untilMs)).ForEachAsync(
            row => steps.Spread(RollupOf(row), row.GetInt64(0) + Rollup.StepMs),
            cancellation);

    private static Rollup RollupOf(DbDataReader row) => new(
        row.GetInt64(0), row.GetDouble(1), row.GetDouble(2), row.GetDouble(3), row.GetInt64(4), row.IsDBNull(5) ? null : row.GetDouble(5));

    private static async Task<Reading?> ValueBeforeAsync(
        DbConnection connection, int pointId, long timeMs, long rolledUntilMs, CancellationToken cancellation)
    {
        var found = await connection.Command($"{Samples} ORDER BY time_ms DESC, tie DESC LIMIT 1", pointId, rolledUntilMs, timeMs)
            .ListAsync(row => (Reading?)HistoryStore.ReadingOf(row), cancellation);
        if (found is [var sample])
        {
            return sample;
        }

        const string Rolled = "SELECT last_value FROM rollups WHERE point_id = @p0 AND time_ms < @p1 ORDER BY time_ms DESC LIMIT 1";
        found = await connection.Command(Rolled, pointId, rolledUntilMs)
            .ListAsync(row => row.IsDBNull(0) ? (Reading?)null : new Reading(row.GetDouble(0), rolledUntilMs, 0), cancellation);
        return found.FirstOrDefault();
    }

    private long KnownUntilMs(PointState point) => links.Get(point.Link) switch
    {
        _ when point.IsRetired => point.Reading?.TimeMs ?? 0,
        { IsUpToDate: true } link => Math.Max(clocks.GridMs, link.State.LastSampleMs ?? 0),
        var link => link.State.LastSampleMs ?? 0,
    };
}
