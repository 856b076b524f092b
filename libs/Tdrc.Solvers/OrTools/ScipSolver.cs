using Google.OrTools.LinearSolver;
using MpSolver = Google.OrTools.LinearSolver.Solver;

namespace Tdrc.Solvers;

/// <summary>SCIP through OR-Tools, which reports no solutions or bounds until a solve ends.</summary>
internal sealed class ScipSolver(LinearModel model) : ISolver
{
    // SCIP gives no duals here, so its LPs go to GLOP.
    private readonly OrToolsInstance _lp = new(model, MpSolver.CreateSolver("GLOP"), withIntegers: false);

    public Solution SolveLp(CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
        {
            return new Solution(SolveStatus.Stopped);
        }

        _lp.Load();
        using var parameters = new MPSolverParameters();
        // Presolve would discard the last basis.
        parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF);
        var status = _lp.Run(parameters, cancellation);
        if (status != MpSolver.ResultStatus.OPTIMAL)
        {
            return Unsolved(status, cancellation.IsCancellationRequested);
        }

        var objective = _lp.Solver.Objective().Value();
        return new Solution(SolveStatus.Optimal)
        {
            Values = [.. _lp.Variables.Select(variable => variable.SolutionValue())],
            ReducedCosts = [.. _lp.Variables.Select(variable => variable.ReducedCost())],
            Duals = [.. _lp.Constraints.Select(constraint => constraint.DualValue())],
            Objective = objective,
            Bound = objective,
        };
    }

    public Solution SolveMilp(MilpOptions options, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
        {
            return new Solution(SolveStatus.Stopped);
        }

        using var milp = new OrToolsInstance(model, MpSolver.CreateSolver("SCIP"), withIntegers: true);
        milp.Load();
        Configure(milp, options);
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, options.Gap);
        var status = milp.Run(parameters, cancellation);
        if (status is not (MpSolver.ResultStatus.OPTIMAL or MpSolver.ResultStatus.FEASIBLE))
        {
            var unsolved = Unsolved(status, cancellation.IsCancellationRequested || options.TimeLimit is not null);
            return unsolved.Status == SolveStatus.Infeasible ? unsolved with { Bound = options.Cutoff } : unsolved;
        }

        return new Solution(status == MpSolver.ResultStatus.OPTIMAL ? SolveStatus.Optimal : SolveStatus.Stopped)
        {
            Values = [.. milp.Variables.Select(variable => variable.SolutionValue())],
            Objective = milp.Solver.Objective().Value(),
            Bound = Math.Min(options.Cutoff, milp.Solver.Objective().BestBound()),
        };
    }

    public void Dispose() => _lp.Dispose();

    private static void Configure(OrToolsInstance milp, MilpOptions options)
    {
        if (options.TimeLimit is { } limit)
        {
            milp.Solver.SetTimeLimit(Math.Max(1, (long)limit.TotalMilliseconds));
        }

        if (options.Start is { } start)
        {
            using var variables = new MPVariableVector(milp.Variables);
            milp.Solver.SetHint(variables, [.. start]);
        }

        // SCIP would take Ctrl-C for itself.
        milp.Solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE");
    }

    private static Solution Unsolved(MpSolver.ResultStatus status, bool mayHaveStopped) =>
        status == MpSolver.ResultStatus.INFEASIBLE ? new Solution(SolveStatus.Infeasible)
        : mayHaveStopped ? new Solution(SolveStatus.Stopped)
        : throw new SolverFailedException($"SCIP ended as {status}.");
}
