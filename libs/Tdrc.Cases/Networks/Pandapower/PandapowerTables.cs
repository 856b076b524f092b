using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>The data frames of a pandapower file. Each is JSON inside a string, parsed when it is first asked for.</summary>
internal sealed class PandapowerTables
{
    private readonly string _path;
    private readonly Dictionary<string, JsonElement> _members = [];
    private readonly Dictionary<string, OrderedDictionary<int, PandapowerRow>> _tables = [];

    public PandapowerTables(string path, JsonElement root)
    {
        _path = path;
        var net = Content(root, "") ?? root;
        foreach (var member in net.ValueKind == JsonValueKind.Object ? net.EnumerateObject().ToList() : [])
        {
            _members[member.Name] = member.Value;
        }

        if (!_members.ContainsKey("bus"))
        {
            throw new InputException(path, "", "is not a pandapower network, as pandapower's to_json writes it: it has no table `bus`");
        }
    }

    public IEnumerable<string> Names =>
        _members.Where(member => member.Value.Member("_class").Text() == "DataFrame").Select(member => member.Key);

    /// <summary>By index. A table that is not there has no rows.</summary>
    public OrderedDictionary<int, PandapowerRow> this[string name] =>
        _tables.TryGetValue(name, out var rows) ? rows : _tables[name] = Parse(name);

    public JsonElement Setting(string name) => _members.GetValueOrDefault(name);

    /// <summary>What pandapower has wrapped with the name of its class; null for anything else.</summary>
    public JsonElement? Content(JsonElement wrapped, string place)
    {
        var content = wrapped.Member("_object");
        return content.ValueKind switch
        {
            JsonValueKind.String => JsonFile.ParseInner(_path, place, content.Text()!),
            JsonValueKind.Undefined => null,
            _ => content,
        };
    }

    /// <summary>Whether a table's rows are connected to buses, whatever its index is like.</summary>
    public bool HasBuses(string name) => Frame(name).Member("columns").Items()
        .Any(column => column.Text() is "bus" or "from_bus" or "hv_bus" or "bus_dc" or "from_bus_dc");

    private JsonElement Frame(string name) => Content(Setting(name), $"table {name}") ?? default;

    private OrderedDictionary<int, PandapowerRow> Parse(string name)
    {
        var rows = new OrderedDictionary<int, PandapowerRow>();
        if (!_members.ContainsKey(name))
        {
            return rows;
        }

        var frame = Frame(name);
        var (index, data) = (frame.Member("index").Items(), frame.Member("data").Items());
        if (frame.Member("data").ValueKind != JsonValueKind.Array || index.Count != data.Count)
        {
            throw new InputException(
                _path, $"table {name}", "is not a data frame of pandapower 2 or 3; load the file in pandapower and save it with to_json");
        }

        if (data.Count > InputLimits.Branches)
        {
            throw new InputException(_path, $"table {name}", $"has more rows than the limit of {InputLimits.Branches}");
        }

        var columns = new Dictionary<string, int>();
        foreach (var (at, column) in frame.Member("columns").Items().Index())
        {
            columns[column.Text() ?? ""] = at;
        }

        foreach (var (label, cells) in index.Zip(data))
        {
            if (label.ValueKind != JsonValueKind.Number || !label.TryGetInt32(out var id)
                || !rows.TryAdd(id, new PandapowerRow(_path, name, id, columns, cells)))
            {
                throw new InputException(
                    _path, $"table {name}", $"the index {Spelling.Quote(label.GetRawText())} is repeated or not whole");
            }
        }

        return rows;
    }
}
