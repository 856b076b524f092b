using System.Data.Common;
using System.Globalization;
using Npgsql;
using NpgsqlTypes;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Historian;

/// <summary>
/// Samples lie in one partition for each UTC day. A migration makes the tables. A backup reads <c>samples</c> for as long as it runs, and
/// all writers would queue behind a statement that waits for it to let go, so none here does.
/// </summary>
internal sealed class PostgresHistory(NpgsqlDataSource source) : HistoryStore
{
    protected override string LatestSampleJoin =>
        "CROSS JOIN LATERAL (SELECT * FROM samples WHERE point_id = p.id ORDER BY time_ms DESC, tie DESC LIMIT 1) s";

    public static async Task CopyAsync(
        NpgsqlConnection connection, string table, IEnumerable<PointSample> samples, CancellationToken cancellation)
    {
        await using var import = await connection.BeginBinaryImportAsync(
            $"COPY {table} (point_id, time_ms, value, quality, tie) FROM STDIN (FORMAT BINARY)", cancellation);
        foreach (var sample in samples)
        {
            await import.StartRowAsync(cancellation);
            await import.WriteAsync(sample.PointId, NpgsqlDbType.Integer, cancellation);
            await import.WriteAsync(sample.Reading.TimeMs, NpgsqlDbType.Bigint, cancellation);
            await import.WriteAsync(sample.Reading.Value, NpgsqlDbType.Double, cancellation);
            await import.WriteAsync((short)sample.Reading.Quality, NpgsqlDbType.Smallint, cancellation);
            await import.WriteAsync(sample.Tie, NpgsqlDbType.Smallint, cancellation);
        }

        await import.CompleteAsync(cancellation);
    }

    public override async Task<DbConnection> OpenAsync(CancellationToken cancellation) => await source.OpenConnectionAsync(cancellation);

    public override async Task DropSamplesBeforeAsync(long dayStartMs, CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        var firstKept = PartitionOf(dayStartMs / DayMs);
        foreach (var partition in (await PartitionsAsync(connection, cancellation))
            .Where(name => string.CompareOrdinal(name, firstKept) < 0))
        {
            // If the table is in use, this fails, and the next round of retention tries again.
            await using var transaction = await connection.BeginTransactionAsync(cancellation);
            await connection.Command($"""
                SET LOCAL lock_timeout = '200ms';
                ALTER TABLE samples DETACH PARTITION "{partition}";
                DROP TABLE "{partition}"
                """).ExecuteAsync(cancellation);
            await transaction.CommitAsync(cancellation);
        }
    }

    protected override async Task MakeRoomAsync(DbConnection connection, List<PointSample> samples, CancellationToken cancellation)
    {
        var existing = await PartitionsAsync(connection, cancellation);
        foreach (var day in samples.Select(sample => sample.Reading.TimeMs / DayMs).Distinct()
            .Where(day => !existing.Contains(PartitionOf(day))))
        {
            // Attaching shares the table with its readers, which creating a partition in place does not.
            await using var transaction = await connection.BeginTransactionAsync(cancellation);
            await connection.Command(FormattableString.Invariant($"""
                CREATE TABLE {PartitionOf(day)} (LIKE samples INCLUDING DEFAULTS INCLUDING CONSTRAINTS);
                ALTER TABLE samples ATTACH PARTITION {PartitionOf(day)} FOR VALUES FROM ({day * DayMs}) TO ({(day + 1) * DayMs})
                """)).ExecuteAsync(cancellation);
            await transaction.CommitAsync(cancellation);
        }
    }

    /// <summary>COPY cannot skip a duplicate and merging costs twice as much, so only a load that holds one is merged.</summary>
    protected override async Task<int> InsertSamplesAsync(
        DbConnection connection, DbTransaction transaction, List<PointSample> samples, CancellationToken cancellation)
    {
        await transaction.SaveAsync("before_copy", cancellation);
        try
        {
            await CopyAsync((NpgsqlConnection)connection, "samples", samples, cancellation);
            return samples.Count;
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.UniqueViolation)
        {
            await transaction.RollbackAsync("before_copy", cancellation);
        }

        await connection.Command("CREATE TEMPORARY TABLE arrivals (LIKE samples) ON COMMIT DROP").ExecuteAsync(cancellation);
        await CopyAsync((NpgsqlConnection)connection, "arrivals", samples, cancellation);
        return await connection.Command("INSERT INTO samples SELECT * FROM arrivals ON CONFLICT DO NOTHING").ExecuteAsync(cancellation);
    }

    private static string PartitionOf(long day) =>
        string.Create(CultureInfo.InvariantCulture, $"samples_{DateTimeOffset.FromUnixTimeMilliseconds(day * DayMs):yyyyMMdd}");

    private static Task<List<string>> PartitionsAsync(DbConnection connection, CancellationToken cancellation) => connection
        .Command("SELECT relname::text FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = 'samples'::regclass")
        .ListAsync(row => row.GetString(0), cancellation);
}
