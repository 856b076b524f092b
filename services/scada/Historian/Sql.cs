using System.Data.Common;

namespace Tdrc.Scada.Historian;

/// <summary>SQL that runs on both databases. Values travel as the parameters @p0, @p1 and so on, never in the text.</summary>
internal static class Sql
{
    private const int RowsPerInsert = 50;

    public static DbCommand Command(this DbConnection connection, string text, params IEnumerable<object?> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = text;
        foreach (var value in values)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{command.Parameters.Count}", value ?? DBNull.Value);
            command.Parameters.Add(parameter);
        }

        return command;
    }

    public static async Task<int> ExecuteAsync(this DbCommand command, CancellationToken cancellation)
    {
        await using (command)
        {
            return await command.ExecuteNonQueryAsync(cancellation);
        }
    }

    public static async Task ForEachAsync(this DbCommand command, Action<DbDataReader> read, CancellationToken cancellation)
    {
        await using (command)
        {
            await using var reader = await command.ExecuteReaderAsync(cancellation);
            while (await reader.ReadAsync(cancellation))
            {
                read(reader);
            }
        }
    }

    public static async Task<List<T>> ListAsync<T>(this DbCommand command, Func<DbDataReader, T> read, CancellationToken cancellation)
    {
        List<T> rows = [];
        await command.ForEachAsync(reader => rows.Add(read(reader)), cancellation);
        return rows;
    }

    public static async Task<long?> NumberAsync(this DbCommand command, CancellationToken cancellation) =>
        (await command.ListAsync(row => row.IsDBNull(0) ? (long?)null : row.GetInt64(0), cancellation)).FirstOrDefault();

    public static async Task InsertAsync(
        this DbConnection connection, string into, IEnumerable<object?[]> rows, string onConflict, CancellationToken cancellation)
    {
        foreach (var chunk in rows.Chunk(RowsPerInsert))
        {
            var tuples = chunk.Select(
                (row, index) => $"({string.Join(',', row.Select((_, column) => $"@p{(index * row.Length) + column}"))})");
            var text = $"INSERT INTO {into} VALUES {string.Join(',', tuples)} ON CONFLICT {onConflict}";
            await connection.Command(text, chunk.SelectMany(row => row)).ExecuteAsync(cancellation);
        }
    }
}
