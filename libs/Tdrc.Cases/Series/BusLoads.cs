using System.Globalization;

namespace Tdrc.Cases;

/// <summary><c>bus-load.csv</c>: the buses that have a load series of their own.</summary>
internal static class BusLoads
{
    /// <summary>How far rounding may take the buses' sum from the system load, as a share of it.</summary>
    private const double Tolerance = 0.005;

    public static TimeSeries? Read(string path, Network network, FileConventions conventions, InputReport report)
    {
        string[] live = [.. network.Buses.Where(bus => bus.Type != BusType.Isolated).Select(bus => Figure.Text(bus.Id))];
        var file = new CaseSeries(path, live, conventions, report);
        var found = live.Select(name => (Name: name, Value: file.Named(name))).Where(bus => bus.Value is not null).ToList();
        foreach (var column in file.Others.Except(found.Select(bus => bus.Value!.Column))
            .Where(column => column.Name.Any(char.IsAsciiDigit)))
        {
            report.Fail(path, $"column {Spelling.Quote(column.Name)}", "is not the number of a bus in service in the network");
        }

        if (found.Count == 0)
        {
            report.Fail(path, "", $"has no column headed by a bus number; its columns are {SeriesSheet.List(file.Others)}");
            return null;
        }

        var names = found.ConvertAll(bus => bus.Name);
        return SeriesFile.Read(file.Open(found.ConvertAll(bus => bus.Value!), names), names, (_, _, mw) => mw);
    }

    public static TimeSeries? Total(TimeSeries? busLoad)
    {
        if (busLoad is null)
        {
            return null;
        }

        double[] totalMw =
            [.. Enumerable.Range(0, busLoad.RowCount).Select(row => busLoad.Names.Select((_, at) => busLoad.Column(at)[row]).Sum())];
        return new TimeSeries(busLoad.Start, busLoad.Step, [SeriesFile.LoadColumn], [totalMw]);
    }

    public static void CheckAgainstTotal(GridCase grid, string path, InputReport report)
    {
        if (Total(grid.BusLoad) is not { } listed)
        {
            return;
        }

        if ((listed.Start, listed.Step, listed.RowCount) != (grid.Load.Start, grid.Load.Step, grid.Load.RowCount))
        {
            report.Fail(path, "column time", $"must have the same times as {CaseFolder.SystemLoad}");
            return;
        }

        var othersTakeRest = OtherWeights(grid).Sum() > 0;
        for (var row = 0; row < listed.RowCount; row++)
        {
            var (sumMw, systemMw) = (listed.Column(0)[row], grid.Load.Column(0)[row]);
            if ((othersTakeRest ? sumMw - systemMw : Math.Abs(sumMw - systemMw)) > Tolerance * Math.Abs(systemMw))
            {
                report.Fail(path, $"at {TimeText.Format(listed.TimeOf(row))}",
                    $"the buses add up to {Math.Round(sumMw, 3).Text()} MW, but {CaseFolder.SystemLoad} has {systemMw.Text()} MW");
            }
        }
    }

    /// <summary>By bus: its own column's value, or its part of what those leave of the total.</summary>
    public static double[] Spread(GridCase grid, double total, Func<int, double> ofColumn)
    {
        if (grid.BusLoad is null)
        {
            return [.. grid.Network.LoadShares.Select(share => share * total)];
        }

        double[] own = [.. grid.BusLoad.Names.Select((_, column) => ofColumn(column))];
        var (weights, ownSum) = (OtherWeights(grid), own.Sum());
        var weightSum = weights.Sum();
        var othersTakeRest = weightSum > 0 && total > ownSum;
        double[] loads = [.. weights.Select(weight => othersTakeRest ? weight / weightSum * (total - ownSum) : 0)];

        // What no other bus takes is rounding, which is scaled away so that the buses add up to the total.
        var scale = othersTakeRest || ownSum == 0 ? 1 : total / ownSum;
        foreach (var (column, name) in grid.BusLoad.Names.Index())
        {
            loads[IndexOf(grid, name)] = scale * own[column];
        }

        return loads;
    }

    private static double[] OtherWeights(GridCase grid)
    {
        double[] weights = [.. grid.Network.LoadShares];
        foreach (var name in grid.BusLoad!.Names)
        {
            weights[IndexOf(grid, name)] = 0;
        }

        return weights;
    }

    private static int IndexOf(GridCase grid, string column) => grid.Network.IndexOf(int.Parse(column, CultureInfo.InvariantCulture));
}
