using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using Tdrc.Cases;
using Tdrc.Scada.Historian;

namespace Tdrc.Scada.Storage;

/// <summary>PostgreSQL if there is a connection string, and otherwise SQLite in the data folder.</summary>
internal sealed class Database : IDisposable
{
    /// <summary>A server that was started along with SCADA needs a moment.</summary>
    private const int ConnectAttempts = 15;

    private readonly NpgsqlDataSource? _postgres;
    private readonly string? _sqlite;
    private readonly Func<ScadaDb> _open;

    public Database(string dataFolder, NpgsqlConnectionStringBuilder? postgres)
    {
        if (postgres is null)
        {
            Name = Path.Combine(dataFolder, "scada.db");
            _sqlite = new SqliteConnectionStringBuilder { DataSource = Name }.ToString();
            var options = new DbContextOptionsBuilder<SqliteScadaDb>().UseSqlite(_sqlite).Options;
            (_open, History) = (() => new SqliteScadaDb(options), new SqliteHistory(Path.Combine(dataFolder, "history.db")));
        }
        else
        {
            Name = $"PostgreSQL at {postgres.Host}:{postgres.Port}";
            _postgres = NpgsqlDataSource.Create(postgres);
            var options = new DbContextOptionsBuilder<PostgresScadaDb>().UseNpgsql(_postgres).Options;
            (_open, History) = (() => new PostgresScadaDb(options), new PostgresHistory(_postgres));
        }
    }

    public string Name { get; }

    public HistoryStore History { get; }

    /// <summary>Whether an error means that the database could not be used, as opposed to a fault of ours.</summary>
    public static bool IsFailure(Exception? error) => error is not null && (error is DbException || IsFailure(error.InnerException));

    public ScadaDb Open() => _open();

    public async Task PrepareAsync(CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await MigrateAsync(cancellation);
                await History.PrepareAsync(cancellation);
                return;
            }
            catch (NpgsqlException error) when (error.IsTransient && error.InnerException is not TimeoutException
                && attempt < ConnectAttempts)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
            catch (Exception error) when (IsFailure(error) || error is System.Net.Sockets.SocketException)
            {
                throw new InputException(Name, "", error.GetBaseException().Message);
            }
        }
    }

    public void Dispose()
    {
        _postgres?.Dispose();
        (History as IDisposable)?.Dispose();
        if (_sqlite is not null)
        {
            using var connection = new SqliteConnection(_sqlite);
            SqliteConnection.ClearPool(connection);
        }
    }

    private async Task MigrateAsync(CancellationToken cancellation)
    {
        await using var db = Open();
        var known = db.Database.GetMigrations().ToList();
        var applied = (await db.Database.GetAppliedMigrationsAsync(cancellation)).ToList();
        if (applied.Except(known).Any())
        {
            throw new InputException(Name, "", "a later release wrote this database; run that release, or use another database");
        }

        if (applied.Count < known.Count)
        {
            await db.Database.MigrateAsync(cancellation);
        }
    }
}
