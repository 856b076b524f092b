using static Tdrc.Solvers.HighsApi;

namespace Tdrc.Solvers;

internal sealed class HighsSolver(LinearModel model) : ISolver
{
    private static readonly string[] Heuristics =
        ["mip_heuristic_run_rins", "mip_heuristic_run_rens", "mip_heuristic_run_root_reduced_cost", "mip_heuristic_run_feasibility_jump"];

    private readonly HighsInstance _lp = new(model);

    public Solution SolveLp(CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
        {
            return new Solution(SolveStatus.Stopped);
        }

        _lp.Load();
        var run = new HighsRun(model.Columns.Length, null, cancellation);
        var status = run.Execute(_lp);
        if (StatusOf(status) is null)
        {
            // A basis that many changes have left ill-conditioned can defeat the simplex where a fresh start does not.
            _ = ClearSolver(_lp.Handle);
            status = run.Execute(_lp);
        }

        var solution = new Solution(StatusOf(status) ?? throw Failure(status));
        if (solution.Status != SolveStatus.Optimal)
        {
            return solution;
        }

        var (values, reducedCosts, duals) =
            (new double[model.Columns.Length], new double[model.Columns.Length], new double[model.Rows.Length]);
        _ = GetSolution(_lp.Handle, values, reducedCosts, 0, duals);
        var objective = GetObjectiveValue(_lp.Handle);
        return solution with { Values = values, ReducedCosts = reducedCosts, Duals = duals, Objective = objective, Bound = objective };
    }

    public Solution SolveMilp(MilpOptions options, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested || !model.Columns.ToArray().Any(column => column.IsInteger))
        {
            return SolveLp(cancellation);
        }

        // An instance of its own leaves the LP's basis as it is.
        using var highs = new HighsInstance(model);
        highs.Load();
        highs.MarkIntegers();
        Configure(highs, options);
        var status = new HighsRun(model.Columns.Length, options, cancellation).Execute(highs);
        var solution = new Solution(StatusOf(status) ?? throw Failure(status));
        if (solution.Status == SolveStatus.Infeasible)
        {
            return solution with { Bound = options.Cutoff };
        }

        _ = GetInfo(highs.Handle, "mip_dual_bound", out double bound);
        _ = GetInfo(highs.Handle, "primal_solution_status", out int found);
        solution = solution with { Bound = Math.Min(bound, options.Cutoff) };
        if (found != FeasibleSolution)
        {
            return solution;
        }

        var values = new double[model.Columns.Length];
        _ = GetSolution(highs.Handle, values, null, 0, null);
        return solution with { Values = values, Objective = GetObjectiveValue(highs.Handle) };
    }

    public void Dispose() => _lp.Dispose();

    private static void Configure(HighsInstance highs, MilpOptions options)
    {
        highs.Set("mip_rel_gap", options.Gap);
        highs.Set("mip_allow_restart", options.Restarts);
        if (options.TimeLimit is { } limit)
        {
            highs.Set("time_limit", Math.Max(0, limit.TotalSeconds));
        }

        if (options.NodeLimit is { } nodes)
        {
            highs.Set("mip_max_nodes", nodes);
        }

        if (double.IsFinite(options.Cutoff))
        {
            highs.Set("objective_bound", options.Cutoff);
        }

        if (!options.Heuristics)
        {
            highs.Set("mip_heuristic_effort", 0);
            Array.ForEach(Heuristics, heuristic => highs.Set(heuristic, false));
        }

        if (options.Start is { } start)
        {
            _ = SetSolution(highs.Handle, [.. start], 0, 0, 0);
        }
    }

    private static SolveStatus? StatusOf(ModelStatus status) => status switch
    {
        ModelStatus.Optimal or ModelStatus.Empty => SolveStatus.Optimal,
        ModelStatus.Infeasible or ModelStatus.UnboundedOrInfeasible or ModelStatus.ObjectiveBound => SolveStatus.Infeasible,
        ModelStatus.TimeLimit or ModelStatus.SolutionLimit or ModelStatus.Interrupt => SolveStatus.Stopped,
        _ => null,
    };

    private static SolverFailedException Failure(ModelStatus status) => new($"HiGHS ended with model status {(int)status}.");
}
