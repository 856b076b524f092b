using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>An LP solution of the master that violates no line limit and pays its true recourse.</summary>
internal sealed record Point(Solution Lp, Evaluation Evaluation)
{
    public double[] Values => Lp.Values;
}

/// <summary>Sees an LP that has called for more rows, and says whether to go on.</summary>
/// <param name="evaluation">Null if the LP overloads a line.</param>
internal delegate bool Watch(Solution lp, Evaluation? evaluation);

/// <summary>The first stage with the line limits and cuts found so far: a relaxation of the whole problem that only gets tighter.</summary>
internal sealed class Master : IDisposable
{
    private const int LargeRows = 20_000;
    private const int LargeFleetRows = 80_000;

    private const double NearShare = 0.9;

    /// <summary>A cut is near if moving this share of the load could make it bind.</summary>
    private const double NearLoadShare = 0.01;

    private readonly SecondStage _second;
    private readonly Penalties _penalties;
    private readonly SolverKind _kind;
    private readonly ISolver _solver;
    private readonly Lazy<Lagrangian> _lagrangian;

    public Master(Instance instance, SecondStage second, SolverKind solver, int threads = 1)
    {
        _second = second;
        First = new FirstStage(instance);
        _penalties = new Penalties(First);
        Facets = Arrays.Of(instance.Periods, t => new FacetRows(First, _penalties, t));
        _kind = solver;
        var backEnd = Open(Model);
        _solver = IsLargeFleet ? backEnd : new SimplexSolver(Model, backEnd);
        _lagrangian = new(() => new Lagrangian(First, threads));
    }

    public FirstStage First { get; }

    public FacetRows[] Facets { get; }

    /// <summary>The LP takes a second or more.</summary>
    public bool IsLarge => First.UnitRowCount > LargeRows;

    /// <summary>The LP of such a fleet is too slow to start from, or to branch on.</summary>
    public bool IsLargeFleet => First.UnitRowCount > LargeFleetRows;

    public Lagrangian Lagrangian => _lagrangian.Value;

    public LinearModel Model => First.Model;

    public Range[] UnitRows => Array.ConvertAll(First.Units, unit => unit.Rows);

    /// <summary>By scenario, then period.</summary>
    public int[][] PenaltyColumns => _penalties.Columns;

    public IEnumerable<int> OnColumns => First.Units.SelectMany(unit => unit.On);

    public static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < 1e-6;

    /// <summary>A copy of the model with these columns fixed.</summary>
    public LinearModel With(IEnumerable<Decision> decisions)
    {
        var model = Model.Copy();
        foreach (var (column, value) in decisions)
        {
            model.SetBounds(column, value, value);
        }

        return model;
    }

    /// <summary>A solver for the master's model or a copy. The back end sees nothing of the commitments that are fixed there.</summary>
    public ISolver Open(LinearModel model) => new ReducingSolver(_kind, model, UnitRows);

    /// <summary>Solves the LP and adds what it violates, until the recourse is right to within a share of the cost.</summary>
    /// <returns>The last LP, and its point unless it was infeasible, stopped or given up.</returns>
    public (Solution Lp, Point? Point) Tighten(double tolerance, CancellationToken stop, Watch? watch = null)
    {
        while (true)
        {
            var lp = _solver.SolveLp(stop);
            if (lp.Status != SolveStatus.Optimal)
            {
                return (lp, null);
            }

            // Scenarios say little of a schedule that overloads its own lines.
            var evaluation = First.AddViolatedLines(lp.Values) > 0 ? null : _second.Evaluate(First, lp.Values);
            if (evaluation is not null)
            {
                var missing = evaluation.Cost - lp.Values[First.Recourse];
                if (missing <= tolerance * Math.Max(1, Math.Abs(lp.Objective)) || AddViolatedCuts(lp.Values, evaluation) == 0)
                {
                    return (lp, new Point(lp, evaluation));
                }
            }

            if (watch?.Invoke(lp, evaluation) == false)
            {
                return (lp, null);
            }
        }
    }

    /// <summary>
    /// Evaluates a point part of the way from a good dispatch to an LP's, and adds its cuts. Where many dispatches cost the same, the LP
    /// leaps between extremes, and cuts from nearer the optimum tame it sooner.
    /// </summary>
    public Point Between(Point inner, Solution outer, double share)
    {
        double[] values = [.. outer.Values.Select((value, column) => double.Lerp(inner.Values.ElementAtOrDefault(column), value, share))];
        var point = new Point(outer with { Values = values }, _second.Evaluate(First, values));
        AddViolatedCuts(outer.Values, point.Evaluation);
        return point;
    }

    /// <summary>The best dispatch for a commitment, given by unit and then period; null if it has none, or was stopped.</summary>
    /// <param name="guideMw">By store, then period, outputs whose directions settle which way a store goes where it would go both.</param>
    /// <param name="watch">Sees only LPs in which the stores are free.</param>
    public Point? Dispatch(IEnumerable<bool> commitment, double[][]? guideMw, double tolerance, CancellationToken stop, Watch? watch = null)
    {
        List<(int Index, Column Bounds)> before = [];
        void Hold(int column, double value)
        {
            before.Add((column, Model.Columns[column]));
            Model.SetBounds(column, value, value);
        }

        foreach (var (column, isOn) in OnColumns.Zip(commitment))
        {
            Hold(column, isOn ? 1 : 0);
        }

        var relaxed = Tighten(tolerance, stop, watch).Point;
        var point = relaxed;
        List<StorePeriod> held = [];
        while (point is { Values: var values } && First.Directions.Overlaps(values) is { Count: > 0 } overlaps)
        {
            overlaps.ForEach(at => Hold(First.Directions.Against(at, values, guideMw), 0));
            held.AddRange(overlaps);
            point = Tighten(tolerance, stop).Point;
        }

        before.ForEach(column => Model.SetBounds(column.Index, column.Bounds.Lower, column.Bounds.Upper));
        if (relaxed is { Lp.Objective: var least } && (point is null || point.Lp.Objective > least + (1e-10 * Math.Abs(least))))
        {
            // Going both ways paid, so the bound needs binaries there.
            First.Directions.AddBinaries(held);
        }

        return point;
    }

    /// <summary>The best dispatch for a schedule's commitment. It costs no more than the schedule.</summary>
    public Point? Dispatch(Schedule schedule, double tolerance, CancellationToken stop) => Dispatch(
        schedule.Units.SelectMany(unit => unit.On),
        [.. schedule.Stores.Select(store => store.OutputMw.ToArray())],
        tolerance,
        stop);

    /// <summary>
    /// A MILP cannot ask for rows as it goes, so this adds those it is likely to need: lines near their rating, and for every scenario
    /// the cuts that are near, of the known slopes and the two that ignore the network.
    /// </summary>
    public void Anticipate(double[] values)
    {
        var instance = First.Instance;
        Facet[] copperPlate = [.. new[] { instance.Settings.ShedCostPerMwh, -instance.Settings.CurtailCostPerMwh }
            .Select(price => new Facet(Arrays.Of(instance.Grid.BusCount, _ => price), 0, IsFeasibility: false))];
        foreach (var (period, facets, loadMw) in First.Periods.Zip(Facets, instance.LoadMw))
        {
            period.Network.AddNear(values, NearShare);
            foreach (var facet in facets.Cuts.Select(cut => cut.Facet).Distinct().Concat(copperPlate).ToList())
            {
                facets.AddNear(facet, values, NearLoadShare * loadMw.Sum());
            }
        }
    }

    public void Dispose() => _solver.Dispose();

    private int AddViolatedCuts(double[] values, Evaluation evaluation)
    {
        var added = _penalties.AddViolatedDistribution(values);
        foreach (var (s, outcomes) in evaluation.Outcomes.Index())
        {
            foreach (var (t, outcome) in outcomes.Index())
            {
                if (outcome.Cost > values[_penalties.Columns[s][t]] + 1e-6 && Facets[t].Add(outcome.Facet, s))
                {
                    added++;
                }
            }
        }

        return added;
    }
}
