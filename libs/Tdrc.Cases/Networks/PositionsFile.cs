namespace Tdrc.Cases;

/// <summary><c>positions.csv</c>.</summary>
internal static class PositionsFile
{
    /// <summary>Beyond any map's metres.</summary>
    private const double Furthest = 1e9;

    /// <param name="network">Null where it could not be read.</param>
    public static List<BusPosition> Read(string path, Network? network, FileConventions conventions, InputReport report)
    {
        Dictionary<int, int> lineByBus = [];
        List<BusPosition> positions = [];
        foreach (var row in CsvTable.Read(path, ["bus", "x", "y"], [], report, conventions).Rows)
        {
            var before = report.ProblemCount;
            var position = new BusPosition(
                row.WholeNumber("bus"), row.Number("x", -Furthest, Furthest), row.Number("y", -Furthest, Furthest));
            if (report.ProblemCount > before)
            {
                continue;
            }

            if (network?.HasBus(position.Bus) == false)
            {
                row.Fail("bus", $"bus {position.Bus} is not in the network");
            }
            else if (!lineByBus.TryAdd(position.Bus, row.Line))
            {
                row.Fail("bus", $"bus {position.Bus} has a position already, on line {lineByBus[position.Bus]}");
            }

            positions.Add(position);
        }

        return positions;
    }

    public static void Write(IReadOnlyList<BusPosition> positions, string path)
    {
        if (positions.Count == 0)
        {
            return;
        }

        using var csv = new CsvOutput(path);
        csv.Row("bus", "x", "y");
        foreach (var position in positions)
        {
            csv.Row(position.Bus, position.X, position.Y);
        }
    }
}
