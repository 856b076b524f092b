using Microsoft.Data.Sqlite;
using Tdrc.Cases;
using Tdrc.Scada.Historian;

namespace Tdrc.Scada.Storage;

/// <summary>Looks at a database file before it is used, as SQLite's own errors name no file and may come at any later query.</summary>
internal static class SqliteFile
{
    /// <summary>A larger file would hold up the start. SQLite still sees from its header whether it was cut short.</summary>
    private const long LargestReadWholeBytes = 256L << 20;

    public static bool IsBlank(string path) => new FileInfo(path) is { Exists: false } or { Length: 0 };

    public static async Task CheckAsync(string path, CancellationToken cancellation)
    {
        if (!IsBlank(path) && await FaultInAsync(path, cancellation) is { } fault)
        {
            var name = Path.GetFileName(path);
            throw new InputException(path, "", $"the database is damaged ({fault}). Restore it from a backup; "
                + $"or move {name} and any {name}-wal away, to go on without what they hold.");
        }
    }

    private static async Task<string?> FaultInAsync(string path, CancellationToken cancellation)
    {
        var address = new SqliteConnectionStringBuilder { DataSource = path, Mode = SqliteOpenMode.ReadWrite, Pooling = false };
        var check = new FileInfo(path).Length <= LargestReadWholeBytes
            ? "PRAGMA quick_check(1)"
            : "SELECT 'ok' FROM sqlite_schema LIMIT 1";
        try
        {
            await using var connection = new SqliteConnection(address.ToString());
            await connection.OpenAsync(cancellation);
            var verdicts = await connection.Command(check).ListAsync(row => row.GetString(0), cancellation);
            return verdicts is ["ok"] ? null : "its pages do not fit together";
        }
        catch (SqliteException error) when (error.SqliteErrorCode is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB)
        {
            return SQLitePCL.raw.sqlite3_errstr(error.SqliteErrorCode).utf8_to_string();
        }
        catch (SqliteException error)
        {
            throw new InputException(path, "", $"cannot be opened; do its owner and rights allow writing? {error.Message}");
        }
    }
}
