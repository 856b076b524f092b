using static Tdrc.Solvers.GurobiApi;

namespace Tdrc.Solvers;

/// <summary>Between solves it keeps only the LP's basis and nothing native, so an open solver holds no licence.</summary>
internal sealed class GurobiSolver : ISolver
{
    private const int Basic = 0;
    private const int AtLower = -1;
    private const int AtUpper = -2;
    private const int Free = -3;

    private readonly LinearModel _model;
    private int[]? _columnStates;
    private HashSet<RowSide> _binding = [];

    public GurobiSolver(LinearModel model)
    {
        _model = model;
        // A missing library or licence is told now, and not in the middle of a solve.
        GurobiEnvironment.Borrow().Dispose();
    }

    public Solution SolveLp(CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
        {
            return new Solution(SolveStatus.Stopped);
        }

        using var lp = new GurobiModel(_model, withIntegers: false, new SolveObserver(null, cancellation));
        lp.Set("Threads", 1);
        RestoreBasis(lp);
        var status = StatusOf(lp.Solve());
        if (status != SolveStatus.Optimal)
        {
            return new Solution(status);
        }

        KeepBasis(lp);
        var duals = new double[_model.Rows.Length];
        foreach (var (constraint, dual) in lp.Constraints.Zip(lp.Numbers("Pi", lp.Constraints.Length)))
        {
            duals[constraint.Row] += dual;
        }

        var objective = lp.Number("ObjVal");
        return new Solution(status)
        {
            Values = lp.Numbers("X", lp.ColumnCount),
            ReducedCosts = lp.Numbers("RC", lp.ColumnCount),
            Duals = duals,
            Objective = objective,
            Bound = objective,
        };
    }

    public Solution SolveMilp(MilpOptions options, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested || !_model.Columns.ToArray().Any(column => column.IsInteger))
        {
            return SolveLp(cancellation);
        }

        using var milp = new GurobiModel(_model, withIntegers: true, new SolveObserver(options, cancellation));
        Configure(milp, options);
        var solution = new Solution(StatusOf(milp.Solve()));
        if (solution.Status == SolveStatus.Infeasible)
        {
            return solution with { Bound = options.Cutoff };
        }

        solution = solution with { Bound = Math.Min(milp.NumberIfKnown("ObjBound") ?? double.NegativeInfinity, options.Cutoff) };
        return milp.Integer("SolCount") == 0
            ? solution
            : solution with { Values = milp.Numbers("X", milp.ColumnCount), Objective = milp.Number("ObjVal") };
    }

    public void Dispose()
    {
    }

    private static void Configure(GurobiModel milp, MilpOptions options)
    {
        milp.Set("MIPGap", options.Gap);
        milp.Set("Threads", options.Threads);
        // The default of 1e-5 would let a large unit that is off give more than the audit allows.
        milp.Set("IntFeasTol", 1e-6);
        if (options.TimeLimit is { } limit)
        {
            milp.Set("TimeLimit", Math.Max(0, limit.TotalSeconds));
        }

        if (options.NodeLimit is { } nodes)
        {
            milp.Set("NodeLimit", (double)nodes);
        }

        if (double.IsFinite(options.Cutoff))
        {
            milp.Set("Cutoff", options.Cutoff);
        }

        if (!options.Heuristics)
        {
            milp.Set("Heuristics", 0.0);
        }

        if (options.Start is { } start)
        {
            milp.Set("Start", start.ToArray());
        }
    }

    private static SolveStatus StatusOf(Status status) => status switch
    {
        Status.Optimal => SolveStatus.Optimal,
        Status.Infeasible or Status.InfeasibleOrUnbounded or Status.Cutoff => SolveStatus.Infeasible,
        Status.NodeLimit or Status.TimeLimit or Status.Interrupted => SolveStatus.Stopped,
        Status.IterationLimit or Status.SolutionLimit or Status.WorkLimit or Status.MemoryLimit => throw new SolverFailedException(
            $"Gurobi stopped at its {status}. Take that parameter out of gurobi.env."),
        _ => throw new SolverFailedException($"Gurobi ended with status {(int)status}."),
    };

    /// <summary>A column that is not basic stands at a bound that it has now, and at the same one as before if it can.</summary>
    private static int StateOf(Column column, int before) =>
        before == Basic ? Basic
        : double.IsFinite(column.Upper) && (before == AtUpper || double.IsInfinity(column.Lower)) ? AtUpper
        : double.IsFinite(column.Lower) ? AtLower
        : Free;

    private void KeepBasis(GurobiModel lp)
    {
        var rowStates = lp.IntegersIfKnown("CBasis", lp.Constraints.Length);
        _columnStates = rowStates is null ? null : lp.IntegersIfKnown("VBasis", lp.ColumnCount);
        _binding = [.. lp.Constraints.Zip(rowStates ?? []).Where(row => row.Second != Basic).Select(row => row.First)];
    }

    private void RestoreBasis(GurobiModel lp)
    {
        // A row that bound and has since changed its sense leaves no basis.
        if (_columnStates is not { } before || lp.Constraints.Count(_binding.Contains) != _binding.Count)
        {
            return;
        }

        int[] columns = [.. _model.Columns.ToArray().Select((column, j) => StateOf(column, j < before.Length ? before[j] : AtLower))];
        lp.Set("VBasis", columns);
        lp.Set("CBasis", Array.ConvertAll(lp.Constraints, constraint => _binding.Contains(constraint) ? AtLower : Basic));
    }
}
