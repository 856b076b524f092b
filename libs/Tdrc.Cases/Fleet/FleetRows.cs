namespace Tdrc.Cases;

/// <summary>What the rows of units, farms and stores share: an id of their own and a bus.</summary>
/// <param name="network">Null where it could not be read.</param>
internal sealed class FleetRows(Network? network)
{
    private readonly Dictionary<string, int> _lineByKey = [];

    /// <summary>Why text cannot name a unit, a farm or a store, or null. An id is a part of tags and of addresses.</summary>
    public static string? IdFault(string id) =>
        id.Length > InputLimits.IdLength ? $"is longer than the limit of {InputLimits.IdLength} characters"
        : id.Any(letter => char.IsControl(letter) || letter is '/' or '\\') ? "holds a slash or a control character, which an id cannot"
        : !id.Any(char.IsLetterOrDigit) ? "needs a letter or a digit"
        : null;

    public static void CheckCount(CsvTable table, int limit)
    {
        if (table.Rows.Count > limit)
        {
            throw new InputException(table.Path, "", $"has {table.Rows.Count} rows, more than the limit of {limit}");
        }
    }

    /// <returns>Null if a problem was reported.</returns>
    public string? Id(CsvRow row)
    {
        var id = row.Text("id");
        if (id.Length == 0)
        {
            return null;
        }

        var key = Spelling.Key(id);
        var fault = IdFault(id)
            ?? (key is "total" or "totals" or "sum" ? "looks like a row of totals; delete the row, or choose another id" : null)
            ?? (_lineByKey.TryAdd(key, row.Line) ? null : $"is already the id on line {_lineByKey[key]}");
        if (fault is not null)
        {
            row.Fail("id", $"{Spelling.Quote(id)} {fault}");
        }

        return fault is null ? id : null;
    }

    public int Bus(CsvRow row, InputReport report)
    {
        var before = report.ProblemCount;
        var bus = row.WholeNumber("bus");
        if (network is null || report.ProblemCount > before || row.IsEmpty("bus"))
        {
            return bus;
        }

        if (!network.HasBus(bus))
        {
            row.Fail("bus", $"bus {bus} is not in the network");
        }
        else if (network.Buses[network.IndexOf(bus)].Type == BusType.Isolated)
        {
            row.Fail("bus", $"bus {bus} is isolated (type 4) in the network");
        }

        return bus;
    }
}
