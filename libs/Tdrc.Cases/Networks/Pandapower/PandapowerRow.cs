using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>An element of a pandapower network. An empty cell and a missing column are the same.</summary>
internal sealed class PandapowerRow(string path, string table, int index, Dictionary<string, int> columns, JsonElement cells)
{
    public string Table => table;

    public int Index => index;

    public string Place => $"{table} {index}";

    public bool InService => Flag("in_service") ?? true;

    public bool Has(string column) => columns.ContainsKey(column);

    public JsonElement Cell(string column) =>
        columns.TryGetValue(column, out var at) && cells.ValueKind == JsonValueKind.Array && at < cells.GetArrayLength() ? cells[at]
            : default;

    public string? Text(string column) => Cell(column).Text();

    public bool? Flag(string column) => Cell(column).ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => OptionalNumber(column) is { } number ? number != 0 : null,
    };

    public double Number(string column) => OptionalNumber(column) ?? throw Fault(column, Has(column) ? "is empty but needs a value"
        : "is missing; if the file is from pandapower 1, load it in a later one and save it again");

    public double? OptionalNumber(string column)
    {
        var cell = Cell(column);
        if (cell.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null)
        {
            return null;
        }

        return cell.Number() ?? throw Fault(column, $"{Spelling.Quote(cell.GetRawText())} is not a usable number");
    }

    public double Positive(string column, double? byDefault = null) =>
        (OptionalNumber(column) ?? byDefault ?? Number(column)) is > 0 and var value ? value : throw Fault(column, "must be above 0");

    /// <summary>The index of a bus or of another element.</summary>
    public int Id(string column) => Number(column) is >= 0 and <= int.MaxValue and var id && double.IsInteger(id)
        ? (int)id
        : throw Fault(column, "is not an index");

    public InputException Fault(string column, string cause) => new(path, $"{Place}, column {column}", cause);
}
