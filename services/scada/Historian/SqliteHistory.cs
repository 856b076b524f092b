using System.Data.Common;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using Tdrc.Cases;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Historian;

/// <summary>A file of its own, because SQLite has one writer to a file, and a sign-in or a plan must not wait for a bulk load.</summary>
internal sealed class SqliteHistory(string path) : HistoryStore, IDisposable
{
    private const int FormatVersion = 1;

    private const string Schema = """
        CREATE TABLE points (
          id INTEGER PRIMARY KEY, tag TEXT NOT NULL UNIQUE, link TEXT NOT NULL, kind INTEGER NOT NULL, unit TEXT NOT NULL,
          retired INTEGER NOT NULL);
        CREATE TABLE samples (
          point_id INTEGER NOT NULL, time_ms INTEGER NOT NULL, value REAL NOT NULL, quality INTEGER NOT NULL, tie INTEGER NOT NULL,
          PRIMARY KEY (point_id, time_ms, value)) WITHOUT ROWID;
        CREATE TABLE events (
          id INTEGER PRIMARY KEY, point_id INTEGER NOT NULL, time_ms INTEGER NOT NULL, value REAL NOT NULL, quality INTEGER NOT NULL,
          UNIQUE (point_id, time_ms, value));
        CREATE INDEX events_by_time ON events (time_ms, id);
        CREATE TABLE outages (link TEXT NOT NULL, from_ms INTEGER NOT NULL, to_ms INTEGER NOT NULL, PRIMARY KEY (link, to_ms, from_ms));
        CREATE TABLE rollups (
          point_id INTEGER NOT NULL, time_ms INTEGER NOT NULL, min_value REAL NOT NULL, max_value REAL NOT NULL, mean_value REAL NOT NULL,
          covered_ms INTEGER NOT NULL, last_value REAL, PRIMARY KEY (point_id, time_ms)) WITHOUT ROWID;
        CREATE TABLE rolled_until (time_ms INTEGER NOT NULL);
        INSERT INTO rolled_until VALUES (0);
        """;

    private readonly string _connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();

    protected override string LatestSampleJoin =>
        "CROSS JOIN samples s ON s.point_id = p.id AND s.time_ms = (SELECT max(time_ms) FROM samples WHERE point_id = p.id)";

    public override async Task<DbConnection> OpenAsync(CancellationToken cancellation)
    {
        var connection = new SqliteConnection(_connectionString);
        await connection.OpenAsync(cancellation);

        // A commit touches a page for each point, so the default cache and checkpoint would each be passed by every commit.
        await connection.Command("PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 16000").ExecuteAsync(cancellation);
        return connection;
    }

    public override async Task PrepareAsync(CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        var version = await connection.Command("PRAGMA user_version").NumberAsync(cancellation);
        if (version > FormatVersion)
        {
            throw new InputException(path, "", "a later release wrote this history; run that release, or use another data folder");
        }

        if (version == 0)
        {
            await connection.Command($"PRAGMA journal_mode = WAL; BEGIN; {Schema} PRAGMA user_version = {FormatVersion}; COMMIT")
                .ExecuteAsync(cancellation);
        }
    }

    public override async Task DropSamplesBeforeAsync(long dayStartMs, CancellationToken cancellation)
    {
        await using var connection = await OpenAsync(cancellation);
        await connection.Command("DELETE FROM samples WHERE point_id IN (SELECT id FROM points) AND time_ms < @p0", dayStartMs)
            .ExecuteAsync(cancellation);
    }

    public void Dispose()
    {
        using var connection = new SqliteConnection(_connectionString);
        SqliteConnection.ClearPool(connection);
    }

    /// <summary>Binds through SQLite's own interface, which spares a reader and five boxed values for each row.</summary>
    protected override Task<int> InsertSamplesAsync(
        DbConnection connection, DbTransaction transaction, List<PointSample> samples, CancellationToken cancellation)
    {
        var database = ((SqliteConnection)connection).Handle;
        SqliteException.ThrowExceptionForRC(
            raw.sqlite3_prepare_v2(database, "INSERT OR IGNORE INTO samples VALUES (?, ?, ?, ?, ?)", out var insert), database);
        using (insert)
        {
            var before = raw.sqlite3_total_changes(database);
            foreach (var sample in samples)
            {
                raw.sqlite3_bind_int(insert, 1, sample.PointId);
                raw.sqlite3_bind_int64(insert, 2, sample.Reading.TimeMs);
                raw.sqlite3_bind_double(insert, 3, sample.Reading.Value);
                raw.sqlite3_bind_int64(insert, 4, sample.Reading.Quality);
                raw.sqlite3_bind_int(insert, 5, sample.Tie);
                SqliteException.ThrowExceptionForRC(raw.sqlite3_step(insert), database);
                raw.sqlite3_reset(insert);
            }

            return Task.FromResult(raw.sqlite3_total_changes(database) - before);
        }
    }
}
