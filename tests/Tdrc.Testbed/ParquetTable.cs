using ParquetSharp;

namespace Tdrc.Testing;

/// <summary>Reads a Parquet file with Apache Arrow's C++ library, which shares no code with our writer.</summary>
public sealed class ParquetTable(string path) : IDisposable
{
    private readonly ParquetFileReader _file = new(path);

    public string[] Headings => [.. Enumerable.Range(0, _file.FileMetaData.NumColumns).Select(index => Schema.Column(index).Name)];

    public int GroupCount => _file.FileMetaData.NumRowGroups;

    public long RowCount => _file.FileMetaData.NumRows;

    private SchemaDescriptor Schema => _file.FileMetaData.Schema;

    /// <summary>Throws unless the column is stored as <typeparamref name="T"/>.</summary>
    public T[] Column<T>(string heading) => [.. Enumerable.Range(0, GroupCount).SelectMany(index =>
    {
        using var group = _file.RowGroup(index);
        using var column = group.Column(Array.IndexOf(Headings, heading)).LogicalReader<T>();
        return column.ReadAll((int)group.MetaData.NumRows);
    })];

    public DateTimeOffset[] UtcTimes(string heading)
    {
        using var type = Schema.Column(Array.IndexOf(Headings, heading)).LogicalType;
        Assert.True(Assert.IsType<TimestampLogicalType>(type).IsAdjustedToUtc);
        return Array.ConvertAll(Column<DateTime?>(heading), time => new DateTimeOffset(time!.Value.Ticks, TimeSpan.Zero));
    }

    public void Dispose() => _file.Dispose();
}
