namespace Tdrc.Cases;

/// <summary><c>farms.csv</c>.</summary>
internal static class FarmsFile
{
    /// <summary>A farm's id heads a column beside these.</summary>
    private static readonly string[] Reserved = [Timeline.Column, "scenario", "probability", OutlookReader.LoadError];

    public static List<Farm> Read(string path, Network? network, FileConventions conventions, InputReport report)
    {
        var table = CsvTable.Read(path, ["id", "bus", "capacity_mw"], ["kind"], report, conventions);
        FleetRows.CheckCount(table, InputLimits.Farms);
        var rows = new FleetRows(network);
        var farms = new List<Farm>();
        foreach (var row in table.Rows)
        {
            var (id, bus, capacityMw) = (rows.Id(row), rows.Bus(row, report), row.Number("capacity_mw", min: 0));
            var kind = row.OptionalChoice<FarmKind>("kind") ?? FarmKind.Wind;
            if (capacityMw == 0)
            {
                row.Fail("capacity_mw", "must be above 0");
            }

            if (id is not null && Reserved.Contains(Spelling.Key(id)))
            {
                row.Fail("id", $"{Spelling.Quote(id)} names another column of the series, so it cannot be a farm's id");
            }
            else if (id is not null)
            {
                farms.Add(new Farm(id, bus, capacityMw == 0 ? double.NaN : capacityMw, kind));
            }
        }

        return farms;
    }

    public static void Write(IReadOnlyList<Farm> farms, string path)
    {
        using var csv = new CsvOutput(path);
        csv.Row("id", "bus", "capacity_mw", "kind");
        foreach (var farm in farms)
        {
            csv.Row(farm.Id, farm.Bus, farm.CapacityMw, EnumText.Of(farm.Kind));
        }
    }
}
