using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>An LP solution of the master that violates no line limit and pays its true recourse.</summary>
internal sealed record Point(Solution Lp, Evaluation Evaluation)
{
    public double[] Values => Lp.Values;
}

/// <summary>The first stage with the line limits and cuts found so far: a relaxation of the whole problem that only gets tighter.</summary>
internal sealed class Master : IDisposable
{
    private readonly SecondStage _second;
    private readonly Penalties _penalties;
    private readonly ISolver _solver;
    private readonly Column[] _initialColumns;

    public Master(Instance instance, SecondStage second, SolverKind solver)
    {
        _second = second;
        First = new FirstStage(instance);
        _penalties = new Penalties(First);
        Facets = Arrays.Of(instance.Periods, t => new FacetRows(First, _penalties, t));
        _initialColumns = Model.Columns.ToArray();
        _solver = Solver.Open(solver, Model);
    }

    public FirstStage First { get; }

    public FacetRows[] Facets { get; }

    public LinearModel Model => First.Model;

    public IEnumerable<int> OnColumns => First.Units.SelectMany(unit => unit.On);

    public Solution SolveLp(CancellationToken stop) => _solver.SolveLp(stop);

    /// <summary>Solves the LP and adds what it violates, until the recourse is right to within a share of the cost.</summary>
    /// <returns>The last LP, and its point unless it was infeasible, stopped, or dearer than the cutoff.</returns>
    public (Solution Lp, Point? Point) Tighten(double tolerance, double cutoff, CancellationToken stop)
    {
        for (var round = 1; ; round++)
        {
            var lp = _solver.SolveLp(stop);
            if (lp.Status != SolveStatus.Optimal || lp.Objective > cutoff)
            {
                return (lp, null);
            }

            var lines = First.AddViolatedLines(lp.Values);
            var evaluation = _second.Evaluate(First, lp.Values);
            var missing = evaluation.Cost - lp.Values[First.Recourse];
            var cuts = missing > tolerance * Math.Abs(lp.Objective) ? AddViolatedCuts(lp.Values, evaluation) : 0;
            if (lines + cuts == 0)
            {
                return (lp, new Point(lp, evaluation));
            }
        }
    }

    public void Fix(int onColumn, bool isOn) => Model.SetBounds(onColumn, isOn ? 1 : 0, isOn ? 1 : 0);

    public void Release(int onColumn) => Model.SetBounds(onColumn, _initialColumns[onColumn].Lower, _initialColumns[onColumn].Upper);

    public void ReleaseAll()
    {
        foreach (var column in OnColumns)
        {
            Release(column);
        }
    }

    public void Dispose() => _solver.Dispose();

    public int AddViolatedCuts(double[] values, Evaluation evaluation)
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
