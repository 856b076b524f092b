using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// What one more MW of load costs. As a rule that is the LP's dual. But where the cost has a kink at the very load, as it has with
/// a lone unit at its minimum, many duals are optimal and a solver returns any of them. A slightly larger load picks the right one,
/// which is the highest.
/// </summary>
/// <param name="atOptimum">By period, from the duals of <paramref name="optimum"/>.</param>
internal sealed class MarginalEnergy(Master master, Schedule schedule, Solution optimum, PeriodPrices[] atOptimum, CancellationToken stop)
{
    /// <summary>Far above the solvers' tolerances, and far below the distance between two kinks.</summary>
    private const double StepMw = 2e-3;

    /// <summary>Bounds the solves, counted in the model's terms. A grid of a hundred buses gets some thousands.</summary>
    private const long MostWork = 100_000_000;

    private readonly long _workPerSolve = Enumerable.Range(0, master.Model.Rows.Length).Sum(row => (long)master.Model.TermsOf(row).Length);
    private readonly Instance _instance = master.First.Instance;
    private readonly LoadProbe _probe = new(master, schedule, stop);

    /// <summary>By period, then bus, the duals that give its price. Null where the load can neither rise nor fall.</summary>
    private readonly PeriodPrices?[][] _sources =
        Array.ConvertAll(atOptimum, period => Arrays.Of<PeriodPrices?>(period.Energy.Length, _ => period));

    private bool MayGoOn => !stop.IsCancellationRequested && _probe.SolveCount * _workPerSolve < MostWork;

    public double PerMwh(int bus, int t) => _sources[t][bus]?.Energy[bus] ?? DearestRunningPerMwh(t);

    public PriceParts PartsAt(int bus, int t) => _sources[t][bus]?.PartsAt(bus) ?? new PriceParts(DearestRunningPerMwh(t), 0, []);

    /// <returns>The periods for which the time or the work did not last.</returns>
    public List<int> SettleKinks()
    {
        List<int> unsettled = [];
        var kinked = Kinked([.. Enumerable.Range(0, _instance.Periods)]);
        foreach (var t in kinked)
        {
            if (!SettleByDirections(t))
            {
                SettleBusByBus(t);
            }

            if (!MayGoOn)
            {
                unsettled.Add(t);
            }
        }

        return [.. unsettled.Order()];
    }

    /// <summary>A number from 0.5 to 1.5 that has no simple ratio to any other's.</summary>
    private static double Uneven(int index) => 0.5 + (Math.Sqrt(index + 0.37) * 1e3 % 1);

    /// <summary>Those of the periods whose duals change when their loads rise a little or fall, or whose loads cannot.</summary>
    private List<int> Kinked(int[] periods)
    {
        List<int> kinked = [];
        foreach (var sign in (int[])[1, -1])
        {
            if (periods.Length == 0 || !MayGoOn)
            {
                return [.. periods];
            }

            if (_probe.Solve(periods.ToDictionary(t => t, t => StepsMw(t, UnevenShape(t, round: 0), sign))) is not { } lp)
            {
                var half = periods.Length / 2;
                return half == 0 ? [.. periods] : [.. Kinked(periods[..half]), .. Kinked(periods[half..])];
            }

            foreach (var t in periods)
            {
                var moved = KeepHighest(lp, t);
                if (ServedBuses(t).Any(bus => PriceDirections.Differ(atOptimum[t].Energy[bus], moved.Energy[bus])) && !kinked.Contains(t))
                {
                    kinked.Add(t);
                }
            }
        }

        // Ramps and stores tie periods together, so one period's kink can hide another's.
        return kinked.Count == 0 ? kinked : [.. kinked, .. Kinked([.. periods.Except(kinked)])];
    }

    /// <summary>Finds every way in which the period's prices can differ, and then raises one load of each group that moves alike.</summary>
    /// <returns>False if some load cannot move.</returns>
    private bool SettleByDirections(int t)
    {
        var directions = new PriceDirections();
        var isServed = UnevenShape(t, round: 0);
        double[] Served(PeriodPrices prices) => [.. prices.Energy.Select((price, bus) => isServed[bus] == 0 ? 0 : price)];
        for (var (round, known) = (1, -1); known < directions.Count && MayGoOn; round++)
        {
            known = directions.Count;
            var shape = directions.Across(UnevenShape(t, round));
            foreach (var sign in (int[])[1, -1])
            {
                if (Solve(t, StepsMw(t, shape, sign)) is not { } lp)
                {
                    return false;
                }

                directions.Add(Served(KeepHighest(lp, t)), Served(atOptimum[t]));
            }
        }

        // With one direction, the first two solves have reached both its ends.
        foreach (var bus in directions.Count > 1 ? directions.Leaders(ServedBuses(t)).TakeWhile(_ => MayGoOn) : [])
        {
            if (Solve(t, bus, StepMw) is not { } lp)
            {
                return false;
            }

            KeepHighest(lp, t);
        }

        return true;
    }

    /// <summary>One solve for each group of buses that the binding rows cannot tell apart.</summary>
    private void SettleBusByBus(int t)
    {
        master.First.Periods[t].Network.AddNear(optimum.Values, 1 - 1e-9);
        var pending = ServedBuses(t).ToList();
        while (pending is [var bus, ..] && MayGoOn)
        {
            // Where the committed units can give no more, the price is what the last MW costs.
            var lp = Solve(t, bus, StepMw) ?? Solve(t, bus, -StepMw);
            if (stop.IsCancellationRequested)
            {
                return;
            }

            var source = lp is null ? null : new PeriodPrices(master, lp.Duals, t);
            var marks = new PeriodPrices(master, BindingRows(lp ?? optimum), t).Energy;
            var alike = pending.Where(other => Math.Abs(marks[other] - marks[bus]) <= 1e-9 * (1 + Math.Abs(marks[bus]))).ToHashSet();
            pending.RemoveAll(alike.Contains);
            foreach (var other in alike)
            {
                _sources[t][other] = source;
            }
        }
    }

    private PeriodPrices KeepHighest(Solution lp, int t)
    {
        var moved = new PeriodPrices(master, lp.Duals, t);
        foreach (var bus in ServedBuses(t))
        {
            if (moved.Energy[bus] > PerMwh(bus, t) && PriceDirections.Differ(PerMwh(bus, t), moved.Energy[bus]))
            {
                _sources[t][bus] = moved;
            }
        }

        return moved;
    }

    private Solution? Solve(int t, double[] stepsMw) => _probe.Solve(new Dictionary<int, double[]> { [t] = stepsMw });

    private Solution? Solve(int t, int bus, double mw) =>
        Solve(t, Arrays.Of(_instance.Grid.BusCount, at => at == bus ? Step(t, bus, mw) : 0));

    /// <summary>By bus. Uneven steps cross every kink, whichever way it runs.</summary>
    private double[] UnevenShape(int t, int round)
    {
        var shape = new double[_instance.Grid.BusCount];
        foreach (var bus in ServedBuses(t))
        {
            shape[bus] = Uneven((((round * _instance.Periods) + t) * shape.Length) + bus);
        }

        return shape;
    }

    private double[] StepsMw(int t, double[] shape, int sign) =>
        Arrays.Of(shape.Length, bus => Step(t, bus, sign * shape[bus] * StepMw / Math.Sqrt(shape.Length)));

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
