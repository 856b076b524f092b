namespace Tdrc.Cases;

/// <summary><c>mpc.gencost</c>. Its second half, the cost of reactive power, is not read.</summary>
internal static class MatpowerCosts
{
    public const string Field = "gencost";

    private const int HeaderWidth = 4;

    public static Network AddTo(Network network, MatpowerMatrix? costs)
    {
        if (costs is not { RowCount: > 0 })
        {
            return network;
        }

        if (costs.RowCount < network.Generators.Count)
        {
            costs.Fail($"has {costs.RowCount} rows for {network.Generators.Count} generators");
            return network;
        }

        Generator[] priced = [.. network.Generators.Select((generator, row) => generator with { Cost = Read(costs, row, generator) })];
        return new Network(network.BaseMva, network.Buses, network.Branches, priced);
    }

    private static GeneratorCost? Read(MatpowerMatrix costs, int row, Generator generator)
    {
        var cells = costs[row];
        var count = cells is [1 or 2, _, _, var terms, ..] && double.IsInteger(terms) ? terms * (cells[0] == 1 ? 2 : 1) : -1;
        if (count < 1 || count > cells.Length - HeaderWidth || !Array.TrueForAll(cells, cell => Math.Abs(cell) <= InputLimits.Magnitude))
        {
            if (generator is { InService: true, MaxMw: > 0 })
            {
                costs.Fail(row, "n", "the row must be: model (1 or 2), startup, shutdown, n, and then n points or n coefficients");
            }

            return null;
        }

        var cost = new GeneratorCost { StartupCost = cells[1], ShutdownCost = cells[2] };
        var values = cells[HeaderWidth..(HeaderWidth + (int)count)];
        if (cells[0] == 2)
        {
            return cost with { Coefficients = values };
        }

        var points = values.Chunk(2).Select(pair => new CostPoint(pair[0], pair[1]));
        return cost with { Points = [.. points.DistinctBy(point => point.Mw).OrderBy(point => point.Mw)] };
    }
}
