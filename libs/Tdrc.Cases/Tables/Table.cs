using Parquet;
using Parquet.Schema;

namespace Tdrc.Cases;

/// <summary>A format's name is also its files' extension.</summary>
public enum TableFormat
{
    Csv,
    Parquet,
}

/// <summary>The typed columns of a table of results, which writes rows as CSV or Parquet. Null, NaN and infinity are empty.</summary>
public sealed class Table<TRow>
{
    private const int RowsInGroup = 100_000;

    private readonly List<Column> _columns = [];

    /// <summary>In Parquet, a timestamp in UTC to the millisecond.</summary>
    public Table<TRow> Time(string name, Func<TRow, DateTimeOffset> value)
    {
        var field = new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis, isNullable: true);
        return Add(field, row => value(row), row => (DateTime?)value(row).UtcDateTime);
    }

    public Table<TRow> Number(string name, Func<TRow, double?> value) => Add<double>(
        new DataField<double?>(name), row => value(row), row => value(row) is { } number && double.IsFinite(number) ? number : null);

    public Table<TRow> WholeNumber(string name, Func<TRow, int?> value) => Add(new DataField<int?>(name), row => value(row), value);

    public Table<TRow> Text(string name, Func<TRow, string?> value)
    {
        var field = new DataField<string>(name);
        _columns.Add(new Column(field, row => value(row), (group, rows, _) => group.WriteAsync(field, rows.Select(value).ToArray())));
        return this;
    }

    /// <summary>Replaces the table, in whichever format it was there, so that none is left over from an earlier run.</summary>
    /// <param name="stem">The file's path without its extension.</param>
    public async Task SaveAsync(string stem, TableFormat format, IEnumerable<TRow> rows, CancellationToken cancellation)
    {
        var path = $"{stem}.{EnumText.Of(format)}";
        if (format == TableFormat.Parquet)
        {
            await using var file = File.Create(path);
            await WriteParquetAsync(file, rows.Chunk(RowsInGroup).ToAsyncEnumerable(), cancellation);
        }
        else
        {
            SaveCsv(path, rows, cancellation);
        }

        foreach (var other in Enum.GetValues<TableFormat>().Where(other => other != format))
        {
            File.Delete($"{stem}.{EnumText.Of(other)}");
        }
    }

    /// <summary>Each group of rows goes to the stream before the next is asked for. The stream need not seek, and stays open.</summary>
    public async Task WriteParquetAsync(Stream stream, IAsyncEnumerable<TRow[]> groups, CancellationToken cancellation)
    {
        // The library makes blocking calls, which a web server's stream refuses.
        using var buffer = new ForwardBuffer();
        async Task PassOnAsync()
        {
            await stream.WriteAsync(buffer.GetBuffer().AsMemory(0, (int)buffer.Length), cancellation);
            buffer.SetLength(0);
        }

        var schema = new ParquetSchema(_columns.Select(column => column.Field));
        await using (var writer = await ParquetWriter.CreateAsync(schema, buffer, cancellationToken: cancellation))
        {
            await foreach (var rows in groups.WithCancellation(cancellation))
            {
                await WriteGroupAsync(writer, rows, cancellation);
                await PassOnAsync();
            }
        }

        await PassOnAsync();
    }

    private async Task WriteGroupAsync(ParquetWriter writer, TRow[] rows, CancellationToken cancellation)
    {
        using var group = writer.CreateRowGroup();
        foreach (var column in _columns)
        {
            await column.WriteAsync(group, rows, cancellation);
        }
    }

    private void SaveCsv(string path, IEnumerable<TRow> rows, CancellationToken cancellation)
    {
        using var csv = new CsvOutput(path);
        csv.Row(_columns.Select(column => (CsvValue)column.Field.Name));
        foreach (var row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            csv.Row(_columns.Select(column => column.Cell(row)));
        }
    }

    private Table<TRow> Add<T>(DataField field, Func<TRow, CsvValue> cell, Func<TRow, T?> value)
        where T : struct
    {
        _columns.Add(new Column(field, cell, (group, rows, cancellation) =>
            group.WriteAsync<T>(field, new ReadOnlyMemory<T?>([.. rows.Select(value)]), cancellationToken: cancellation)));
        return this;
    }

    /// <summary>The library counts the file's offsets itself only in a stream that cannot seek, so such a one may be emptied.</summary>
    private sealed class ForwardBuffer : MemoryStream
    {
        public override bool CanSeek => false;
    }

    private sealed record Column(
        DataField Field, Func<TRow, CsvValue> Cell, Func<ParquetRowGroupWriter, TRow[], CancellationToken, Task> WriteAsync);
}
