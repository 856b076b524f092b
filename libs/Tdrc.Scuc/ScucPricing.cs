using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>
/// What one more MW of load costs. Where the cost has a kink at the very load, many duals are optimal and a solver returns any of them.
/// A slightly larger load picks the right one, which is the highest.
/// </summary>
/// <param name="dispatch">Solves the model as it then is with the best commitment fixed, and adds no line limit.</param>
internal sealed class ScucPricing(ScucInstance instance, ScucModel model, Func<Solution> dispatch)
{
    /// <summary>Far above the solvers' tolerances, and far below the distance between two kinks.</summary>
    private const double StepMw = 2e-3;

    /// <summary>Bounds the solves that go bus by bus, counted in the model's terms.</summary>
    private const long MostWork = 100_000_000;

    private readonly int[][] _islands =
        [.. Enumerable.Range(0, instance.Buses.Count).GroupBy(bus => model.Balance.Grid.IslandOf[bus]).Select(buses => buses.ToArray())];

    /// <param name="optimum">The best commitment's dispatch.</param>
    /// <returns>The prices by bus and then period, and the periods in which one may be too low, for want of time.</returns>
    public (double[][] Prices, List<int> UnsettledPeriods) Settle(Solution optimum)
    {
        var prices = model.Balance.Prices(optimum.Duals);
        model.Balance.AddBinding(optimum.Values);
        int[] periods = [.. Enumerable.Range(0, instance.PeriodCount)];
        var kinkedByLines = KinkedByLines(periods);
        var solvesLeft = MostWork / Math.Max(1, Enumerable.Range(0, model.Lp.Rows.Length).Sum(row => (long)model.Lp.TermsOf(row).Length));
        List<int> unsettled = [];
        foreach (var t in periods)
        {
            // Unless a line causes the kink, all prices of an island jump together.
            int[] buses = [.. _islands.Select(island => island[0])];
            var lacksSolves = kinkedByLines.Contains(t) && solvesLeft < instance.Buses.Count;
            if (kinkedByLines.Contains(t) && !lacksSolves)
            {
                buses = [.. _islands.SelectMany(island => island)];
                solvesLeft -= buses.Length;
            }

            if (!buses.All(bus => TryRaise(prices, bus, t)) || lacksSolves)
            {
                unsettled.Add(t);
            }
        }

        // One more MW of load can always be shed.
        return ([.. prices.Select(bus => bus.Zip(instance.ShedPenalty, Math.Min).ToArray())], unsettled);
    }

    /// <summary>A number from 0 to 1 that has no simple ratio to any other's.</summary>
    private static double Uneven(int index) => Math.Sqrt(index + 0.37) * 1e3 % 1;

    /// <summary>Takes the higher of each price and what it is with a little more load at this bus.</summary>
    /// <returns>False if the solve was stopped.</returns>
    private bool TryRaise(double[][] prices, int bus, int t)
    {
        var stepsMw = new double[instance.Buses.Count];
        stepsMw[bus] = StepMw;
        var lp = Dispatch([t], _ => stepsMw);
        var raised = lp.Status == SolveStatus.Optimal ? model.Balance.Prices(lp.Duals) : null;
        if (raised is null && lp.Status != SolveStatus.Infeasible)
        {
            return false;
        }

        foreach (var other in _islands.Single(island => island.Contains(bus)))
        {
            prices[other][t] = Math.Max(prices[other][t], raised?[other][t] ?? double.PositiveInfinity);
        }

        return true;
    }

    /// <summary>Those of the periods in which the differences between buses' prices depend on which way some load is moved.</summary>
    private List<int> KinkedByLines(int[] periods)
    {
        if (instance.Lines.Count == 0 || periods.Length == 0)
        {
            return [];
        }

        var there = Dispatch(periods, t => ShiftMw(t, sign: 1));
        var back = Dispatch(periods, t => ShiftMw(t, sign: -1));
        if (there.Status != SolveStatus.Optimal || back.Status != SolveStatus.Optimal)
        {
            return [.. periods];
        }

        var one = model.Balance.Prices(there.Duals);
        var other = model.Balance.Prices(back.Duals);
        double Jump(int bus, int t) => one[bus][t] - other[bus][t];
        bool IsUneven(int[] island, int t) => island.Max(bus => Jump(bus, t)) - island.Min(bus => Jump(bus, t)) > 1e-5;
        List<int> kinked = [.. periods.Where(t => _islands.Any(island => IsUneven(island, t)))];

        // Ramps and stores tie periods together, so one period's kink can hide another's.
        return kinked.Count == 0 ? kinked : [.. kinked, .. KinkedByLines([.. periods.Except(kinked)])];
    }

    /// <summary>By bus, uneven steps that leave each island's total as it is.</summary>
    private double[] ShiftMw(int t, int sign)
    {
        var shiftMw = new double[instance.Buses.Count];
        foreach (var island in _islands)
        {
            var mean = island.Average(bus => Uneven((t * shiftMw.Length) + bus));
            foreach (var bus in island)
            {
                shiftMw[bus] = sign * StepMw * (Uneven((t * shiftMw.Length) + bus) - mean);
            }
        }

        return shiftMw;
    }

    /// <summary>The model has its own loads back afterwards.</summary>
    private Solution Dispatch(int[] periods, Func<int, double[]> moreMw)
    {
        Array.ForEach(periods, t => model.Balance.SetExtraLoad(t, moreMw(t)));
        var lp = dispatch();
        Array.ForEach(periods, t => model.Balance.SetExtraLoad(t, new double[instance.Buses.Count]));
        return lp;
    }
}
