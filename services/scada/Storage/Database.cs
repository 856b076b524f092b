using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Scada.Historian;

namespace Tdrc.Scada.Storage;

/// <summary>PostgreSQL if there is a connection string, and otherwise SQLite in the data folder.</summary>
internal sealed class Database : IDisposable
{
    /// <summary>A server that was started along with SCADA needs a moment.</summary>
    private static readonly Retry WhileStarting =
        new(TimeSpan.FromSeconds(1), TimeProvider.System) { GiveUpAfter = TimeSpan.FromSeconds(15) };

    private readonly NpgsqlDataSource? _postgres;
    private readonly string? _sqlite;
    private readonly Func<ScadaDb> _open;
    private readonly string[] _files = [];

    public Database(string dataFolder, NpgsqlConnectionStringBuilder? postgres)
    {
        if (postgres is null)
        {
            Name = Path.Combine(dataFolder, "scada.db");
            _sqlite = new SqliteConnectionStringBuilder { DataSource = Name }.ToString();
            var options = new DbContextOptionsBuilder<SqliteScadaDb>().UseSqlite(_sqlite).Options;
            var historyFile = Path.Combine(dataFolder, "history.db");
            _open = () => new SqliteScadaDb(options);
            _files = [Name, historyFile];
            History = new SqliteHistory(historyFile);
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

    /// <summary>The SQLite file that is missing or empty although the other one is there.</summary>
    public string? LostFile() => _files.Where(SqliteFile.IsBlank).ToList() is [var lost] ? lost : null;

    public async Task PrepareAsync(CancellationToken cancellation)
    {
        foreach (var file in _files)
        {
            await SqliteFile.CheckAsync(file, cancellation);
        }

        try
        {
            await MigrateAsync(await WhileStarting.RunAsync(AppliedMigrationsAsync, IsStillStarting, cancellation), cancellation);
            await History.PrepareAsync(cancellation);
        }
        catch (Exception error) when (IsFailure(error) || error is System.Net.Sockets.SocketException)
        {
            throw new InputException(Name, "", error.GetBaseException().Message);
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

    private static bool IsStillStarting(Exception error) =>
        error is NpgsqlException { IsTransient: true, InnerException: not TimeoutException };

    private async Task<List<string>> AppliedMigrationsAsync(CancellationToken cancellation)
    {
        await using var db = Open();
        return [.. await db.Database.GetAppliedMigrationsAsync(cancellation)];
    }

    private async Task MigrateAsync(List<string> applied, CancellationToken cancellation)
    {
        await using var db = Open();
        var known = db.Database.GetMigrations().ToList();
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
