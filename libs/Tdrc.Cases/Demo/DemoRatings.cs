namespace Tdrc.Cases;

/// <summary>
/// Rates the demo's branches as a planner would: for merit-order dispatch at several levels of load and wind, with any one branch out.
/// Then the backbone lines that carry most are rated for a day of middling wind alone, which gives the demo its congestion. Their emergency
/// ratings still carry what any one outage brings.
/// </summary>
internal sealed class DemoRatings
{
    private const double EmergencyFactor = 1.3;

    /// <summary>Room for losses and reactive power, which a DC flow leaves out.</summary>
    private const double Margin = 1.2;

    private const int Bottlenecks = 2;

    private readonly Network _network;
    private readonly double[][] _reactance;

    private DemoRatings(Network network) => (_network, _reactance) = (network, BusReactances(network));

    public static List<Branch> Rate(Network network, IReadOnlyList<Unit> units, IReadOnlyList<Farm> farms)
    {
        var dc = new DemoRatings(network);
        double[] FlowsMw(double load, double wind) => dc.Flows(Injections(network, units, farms, load, wind));

        double[][] studied = [FlowsMw(1, 0), FlowsMw(1, 1), FlowsMw(0.8, 0), FlowsMw(0.8, 1), FlowsMw(0.6, 0), FlowsMw(0.6, 1)];
        var neededMw = dc.NeededMw(studied);
        var usualMw = FlowsMw(0.85, 0.45);
        bool OnBackbone(int bus) => network.Buses[network.IndexOf(bus)].BaseKv == DemoNetwork.BackboneKv;
        var tight = Enumerable.Range(0, usualMw.Length).Where(index => OnBackbone(network.Branches[index].ToBus))
            .OrderByDescending(index => Math.Abs(usualMw[index])).Take(Bottlenecks).ToList();
        return [.. network.Branches.Select((branch, index) =>
        {
            var leastMw = OnBackbone(branch.FromBus) ? 300 : 90;
            var secureMw = 10 * Math.Ceiling(Math.Max(leastMw, Margin * neededMw[index]) / 10);
            var ratingMw = tight.Contains(index) ? 10 * Math.Ceiling(Math.Abs(usualMw[index]) / 10) : secureMw;
            return branch with { RatingMw = ratingMw, EmergencyRatingMw = Math.Round(EmergencyFactor * secureMw) };
        })];
    }

    /// <summary>By unit, the cheapest outputs that meet a demand, with no regard to minimum outputs.</summary>
    public static double[] MeritOrderMw(IReadOnlyList<Unit> units, double demandMw)
    {
        var outputMw = new double[units.Count];
        foreach (var (index, unit) in units.Index().OrderBy(unit => unit.Item.EnergyCostPerMwh))
        {
            outputMw[index] = Math.Clamp(demandMw, 0, unit.MaxMw);
            demandMw -= outputMw[index];
        }

        return outputMw;
    }

    private static double[] Injections(Network network, IReadOnlyList<Unit> units, IReadOnlyList<Farm> farms, double load, double wind)
    {
        double[] mw = [.. network.Buses.Select(bus => -load * bus.LoadMw)];
        foreach (var farm in farms)
        {
            mw[network.IndexOf(farm.Bus)] += wind * farm.CapacityMw;
        }

        foreach (var (unit, outputMw) in units.Zip(MeritOrderMw(units, -mw.Sum())))
        {
            mw[network.IndexOf(unit.Bus)] += outputMw;
        }

        return mw;
    }

    /// <summary>The inverse of the susceptance matrix with the first bus earthed, by Gauss-Jordan elimination in place.</summary>
    private static double[][] BusReactances(Network network)
    {
        double[][] matrix = [.. network.Buses.Select(_ => new double[network.Buses.Count])];
        matrix[0][0] = 1;
        foreach (var branch in network.Branches)
        {
            var (from, to, susceptance) = (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus), Susceptance(branch));
            matrix[from][from] += susceptance;
            matrix[to][to] += susceptance;
            matrix[from][to] -= susceptance;
            matrix[to][from] -= susceptance;
        }

        foreach (var (at, pivotRow) in matrix.Index())
        {
            var pivot = pivotRow[at];
            pivotRow[at] = 1;
            for (var column = 0; column < pivotRow.Length; column++)
            {
                pivotRow[column] /= pivot;
            }

            foreach (var row in matrix.Where(row => row != pivotRow))
            {
                (var factor, row[at]) = (row[at], 0);
                for (var column = 0; column < row.Length; column++)
                {
                    row[column] -= factor * pivotRow[column];
                }
            }
        }

        return matrix;
    }

    private static double Susceptance(Branch branch) => 1 / (branch.ReactancePu * branch.Tap);

    /// <summary>By branch, the least rating that carries all the flows, and at its emergency level those after any one outage.</summary>
    private double[] NeededMw(double[][] studiedMw)
    {
        var neededMw = new double[_network.Branches.Count];
        foreach (var (lost, branch) in _network.Branches.Index())
        {
            var transfer = new double[_network.Buses.Count];
            (transfer[_network.IndexOf(branch.FromBus)], transfer[_network.IndexOf(branch.ToBus)]) = (1, -1);
            var shares = Flows(transfer);
            foreach (var flowMw in studiedMw)
            {
                for (var other = 0; other < neededMw.Length; other++)
                {
                    var afterMw = (flowMw[other] + (shares[other] * flowMw[lost] / (1 - shares[lost]))) / EmergencyFactor;
                    neededMw[other] = Math.Max(neededMw[other], Math.Abs(other == lost ? flowMw[lost] : afterMw));
                }
            }
        }

        return neededMw;
    }

    private double[] Flows(double[] injections)
    {
        var angles = new double[injections.Length];
        for (var source = 0; source < injections.Length; source++)
        {
            for (var bus = 0; injections[source] != 0 && bus < angles.Length; bus++)
            {
                angles[bus] += _reactance[bus][source] * injections[source];
            }
        }

        return [.. _network.Branches.Select(
            b => (angles[_network.IndexOf(b.FromBus)] - angles[_network.IndexOf(b.ToBus)]) * Susceptance(b))];
    }
}
