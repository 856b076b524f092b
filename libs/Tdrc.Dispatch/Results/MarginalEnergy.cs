using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// What one more MW of load costs. As a rule that is the LP's dual. But where the cost has a kink at the very load, as it has with
/// a lone unit at its minimum, many duals are optimal and a solver returns any of them. A slightly larger load picks the right one,
/// which is the highest.
/// </summary>
internal sealed class MarginalEnergy(Master master, Schedule schedule, Solution optimum, CancellationToken stop)
{
    /// <summary>Far above the solvers' tolerances, and far below the distance between two kinks.</summary>
    private const double StepMw = 2e-3;

    /// <summary>Bounds the solves for single periods and buses, counted in the model's terms, so that a large grid gets few.</summary>
    private const long MostWork = 4_000_000;

    private readonly long _workPerSolve = Enumerable.Range(0, master.Model.Rows.Length).Sum(row => (long)master.Model.TermsOf(row).Length);
    private readonly Instance _instance = master.First.Instance;
    private readonly LoadProbe _probe = new(master, schedule, stop);

    private bool MayGoOn => !stop.IsCancellationRequested && _probe.SolveCount * _workPerSolve < MostWork;

    /// <param name="prices">By period, then bus, from the duals of the optimum. They are corrected in place.</param>
    public void Correct(double[][] prices)
    {
        int[] periods = [.. Enumerable.Range(0, _instance.Periods)];
        var doubtful = new Queue<int>(Kinked(periods, prices));
        var seen = doubtful.ToHashSet();
        while (MayGoOn && doubtful.TryDequeue(out var t))
        {
            if (Kinked([t], prices).Count == 0)
            {
                continue;
            }

            CorrectPeriod(t, prices[t]);

            // Ramps tie a kink to the periods beside it, where the first look may have missed it.
            foreach (var neighbour in periods.Where(other => Math.Abs(other - t) == 1 && seen.Add(other)))
            {
                doubtful.Enqueue(neighbour);
            }
        }
    }

    private static bool Differ(double price, double other) => Math.Abs(price - other) > 1e-4 + (1e-5 * Math.Abs(price));

    /// <summary>A number from 0.5 to 1.5 that has no simple ratio to any other's.</summary>
    private static double Uneven(int index) => 0.5 + (Math.Sqrt(index + 0.37) * 1e3 % 1);

    /// <summary>Those of the periods whose duals change when every load rises a little, or falls. The highest are kept.</summary>
    private List<int> Kinked(int[] periods, double[][] prices)
    {
        var kinked = new SortedSet<int>();
        foreach (var sign in (int[])[1, -1])
        {
            if (_probe.Solve(periods.ToDictionary(t => t, t => UnevenStepsMw(t, sign))) is not { } lp)
            {
                return [.. periods];
            }

            foreach (var t in periods)
            {
                var moved = Pricing.EnergyPerMwh(master, lp.Duals, t);
                foreach (var bus in ServedBuses(t).Where(bus => Differ(prices[t][bus], moved[bus])))
                {
                    prices[t][bus] = Math.Max(prices[t][bus], moved[bus]);
                    kinked.Add(t);
                }
            }
        }

        return [.. kinked];
    }

    /// <summary>By bus. Uneven steps cross every kink, whichever way it runs.</summary>
    private double[] UnevenStepsMw(int t, int sign)
    {
        var stepsMw = new double[_instance.Grid.BusCount];
        foreach (var bus in ServedBuses(t))
        {
            stepsMw[bus] = Step(t, bus, sign * Uneven((t * stepsMw.Length) + bus) * StepMw / Math.Sqrt(stepsMw.Length));
        }

        return stepsMw;
    }

    /// <summary>One solve for each group of buses that the binding rows cannot tell apart.</summary>
    private void CorrectPeriod(int t, double[] prices)
    {
        master.First.Periods[t].Network.AddNear(optimum.Values, 1 - 1e-9);
        var pending = ServedBuses(t).ToList();
        while (pending is [var bus, ..] && MayGoOn)
        {
            Solution? Moved(double mw) =>
                _probe.Solve(new Dictionary<int, double[]> { [t] = Arrays.Of(prices.Length, at => at == bus ? Step(t, bus, mw) : 0) });

            // Where the committed units can give no more, the price is what the last MW costs.
            var lp = Moved(StepMw) ?? Moved(-StepMw);
            var price = lp is null ? DearestRunningPerMwh(t) : Pricing.EnergyPerMwh(master, lp.Duals, t)[bus];
            var marks = Pricing.EnergyPerMwh(master, BindingRows(lp ?? optimum), t);
            var alike = pending.Where(other => Math.Abs(marks[other] - marks[bus]) <= 1e-9 * (1 + Math.Abs(marks[bus]))).ToHashSet();
            pending.RemoveAll(alike.Contains);
            foreach (var other in alike)
            {
                prices[other] = price;
            }
        }
    }

    /// <summary>Made-up duals, one on each row that binds or nearly does. Buses with the same price under them have it under any.</summary>
    private double[] BindingRows(Solution lp)
    {
        var model = master.Model;
        var values = new double[model.Columns.Length];
        lp.Values.CopyTo(values, 0);
        return Arrays.Of(model.Rows.Length, row =>
        {
            var (lower, upper) = model.Rows[row];
            var activity = model.Activity(row, values);
            var near = 10 * StepMw * model.TermsOf(row).ToArray().Select(term => Math.Abs(term.Coefficient)).Append(1).Max();
            return activity <= lower + near ? Uneven(row) : activity >= upper - near ? -Uneven(row) : 0;
        });
    }

    /// <summary>A load that may be shed stays above 0.</summary>
    private double Step(int t, int bus, double mw) => _instance.LoadMw[t][bus] is > 0 and var loadMw ? Math.Max(mw, -loadMw / 2) : mw;

    /// <summary>The buses of the islands in which something runs.</summary>
    private IEnumerable<int> ServedBuses(int t)
    {
        var zones = _instance.Units.Where((_, unit) => schedule.Units[unit].On[t]).Select(unit => unit.Bus)
            .Concat(_instance.FarmBuses).Concat(master.First.Stores.Select(store => store.Bus))
            .Select(bus => _instance.Grid.ZoneOf[bus]).ToHashSet();
        return Enumerable.Range(0, _instance.Grid.BusCount).Where(bus => zones.Contains(_instance.Grid.ZoneOf[bus]));
    }

    private double DearestRunningPerMwh(int t) =>
        _instance.Problem.Units.Where((_, unit) => schedule.Units[unit].On[t]).Select(unit => unit.EnergyCostPerMwh).DefaultIfEmpty(0)
            .Max();
}
