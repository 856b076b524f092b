using System.Buffers;
using System.Data.Common;
using System.Runtime.InteropServices;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Historian;

/// <summary>The history's tables. Both databases have the same ones, and differ in how they load and drop samples in bulk.</summary>
internal abstract class HistoryStore
{
    public const long DayMs = 86_400_000;

    /// <summary>Joins each row of <c>points p</c> to its latest samples <c>s</c>, by one index search.</summary>
    protected abstract string LatestSampleJoin { get; }

    public abstract Task<DbConnection> OpenAsync(CancellationToken cancellation);

    public virtual Task PrepareAsync(CancellationToken cancellation) => Task.CompletedTask;

    public abstract Task DropSamplesBeforeAsync(long dayStartMs, CancellationToken cancellation);

    /// <summary>Stores all or nothing. A sample with the point, time and value of a stored one is left out.</summary>
    /// <param name="samples">In the order of arrival; they are left sorted.</param>
    /// <returns>The number of new samples.</returns>
    public async Task<int> WriteAsync(
        IReadOnlyList<PointState> points, List<PointSample> samples, IReadOnlyList<Outage> outages, CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        await MakeRoomAsync(connection, samples, cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await connection.InsertAsync(
            "points (id, tag, link, kind, unit, retired)",
            points.Select(point => new object[] { point.Id, point.Tag, point.Link, (int)point.Kind, point.Unit, point.IsRetired }),
            "(tag) DO UPDATE SET link = excluded.link, kind = excluded.kind, unit = excluded.unit, retired = excluded.retired",
            cancellation);
        await connection.InsertAsync(
            "events (point_id, time_ms, value, quality)",
            samples.Where(sample => sample.IsEvent).Select(sample =>
                new object[] { sample.PointId, sample.Reading.TimeMs, sample.Reading.Value, (short)sample.Reading.Quality }),
            "DO NOTHING",
            cancellation);
        foreach (var twin in samples.Where(sample => sample.ReplacesMs is { } earlierMs && earlierMs != sample.Reading.TimeMs))
        {
            const string Untimed = "DELETE FROM events WHERE point_id = @p0 AND time_ms = @p1 AND value = @p2";
            await connection.Command(Untimed, twin.PointId, twin.ReplacesMs, twin.Reading.Value).ExecuteAsync(cancellation);
        }

        await connection.InsertAsync(
            "outages (link, from_ms, to_ms)",
            outages.Select(outage => new object[] { outage.Link, outage.FromMs, outage.ToMs }),
            "DO NOTHING",
            cancellation);
        SortByKey(samples);
        var added = samples.Count == 0 ? 0 : await InsertSamplesAsync(connection, transaction, samples, cancellation);
        await transaction.CommitAsync(cancellation);
        return added;
    }

    /// <summary>Every point with its last value, which for a point that has long been still is in the roll-ups.</summary>
    public async Task<List<PointState>> LoadPointsAsync(CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        Dictionary<int, Reading> latest = [];
        await connection.Command($"SELECT p.id, s.time_ms, s.value, s.quality FROM points p {LatestSampleJoin} ORDER BY s.tie")
            .ForEachAsync(row => latest[row.GetInt32(0)] = ReadingOf(row, 1), cancellation);
        await connection.Command($"""
            SELECT point_id, time_ms, last_value FROM rollups
            WHERE point_id IN (SELECT id FROM points) AND last_value IS NOT NULL
              AND time_ms = (SELECT time_ms FROM rolled_until) - {Rollup.StepMs}
            """).ForEachAsync(row => latest.TryAdd(row.GetInt32(0), new Reading(row.GetDouble(2), row.GetInt64(1), 0)), cancellation);
        return await connection.Command("SELECT id, tag, link, kind, unit, retired FROM points").ListAsync(
            row => new PointState(
                row.GetInt32(0),
                row.GetString(1),
                row.GetString(2),
                (PointKind)row.GetInt32(3),
                row.GetString(4),
                latest.TryGetValue(row.GetInt32(0), out var reading) ? reading : null,
                row.GetBoolean(5)),
            cancellation);
    }

    /// <summary>Reads the columns time_ms, value and quality.</summary>
    public static Reading ReadingOf(DbDataReader row, int first = 0) =>
        new(row.GetDouble(first + 1), row.GetInt64(first), (uint)row.GetInt16(first + 2));

    protected virtual Task MakeRoomAsync(DbConnection connection, List<PointSample> samples, CancellationToken cancellation) =>
        Task.CompletedTask;

    protected abstract Task<int> InsertSamplesAsync(
        DbConnection connection, DbTransaction transaction, List<PointSample> samples, CancellationToken cancellation);

    /// <summary>By point and then by arrival, so that each index page is visited once.</summary>
    private static void SortByKey(List<PointSample> samples)
    {
        var keys = ArrayPool<long>.Shared.Rent(samples.Count);
        for (var index = 0; index < samples.Count; index++)
        {
            keys[index] = ((long)samples[index].PointId << 32) | (uint)index;
        }

        keys.AsSpan(0, samples.Count).Sort(CollectionsMarshal.AsSpan(samples));
        ArrayPool<long>.Shared.Return(keys);
    }
}
