namespace Tdrc.Solvers;

/// <summary>
/// Solves LPs with our own <see cref="DualSimplex"/>, and gives no reduced costs. A solution counts only if it keeps the model's rows and
/// meets its own bound. Any other LP, and every MILP, goes to the back end.
/// </summary>
/// <param name="model">Its costs must not change.</param>
internal sealed class SimplexSolver(LinearModel model, ISolver backEnd) : ISolver
{
    private const double FeasibilityTolerance = 1e-6;

    private DualSimplex? _last;

    public Solution SolveLp(CancellationToken cancellation)
    {
        var simplex = _last = UpToDate();
        var result = simplex.SolveToEnd(double.PositiveInfinity, cancellation);
        if (result.End == LpEnd.IterationLimit && cancellation.IsCancellationRequested)
        {
            return new Solution(SolveStatus.Stopped);
        }

        if (double.IsPositiveInfinity(result.Bound))
        {
            return new Solution(SolveStatus.Infeasible);
        }

        if (result.End == LpEnd.Optimal && Read(simplex, result.Bound) is var solution && IsCertain(solution))
        {
            return solution;
        }

        return backEnd.SolveLp(cancellation);
    }

    public Solution SolveMilp(MilpOptions options, CancellationToken cancellation) => backEnd.SolveMilp(options, cancellation);

    public void Dispose() => backEnd.Dispose();

    private DualSimplex UpToDate()
    {
        if (_last is not { } simplex || simplex.Lp.VariableCount < model.Columns.Length + model.Rows.Length)
        {
            return new DualSimplex(new ScaledLp(model), slack: 0, _last);
        }

        simplex.TakeBounds(model);
        return simplex;
    }

    private Solution Read(DualSimplex simplex, double bound)
    {
        var (values, objective) = (simplex.Values(), model.Offset);
        var columns = model.Columns;
        for (var j = 0; j < values.Length; j++)
        {
            values[j] = Math.Clamp(values[j], columns[j].Lower, columns[j].Upper);
            objective += columns[j].Cost * values[j];
        }

        return new Solution(SolveStatus.Optimal) { Values = values, Objective = objective, Bound = bound, Duals = simplex.Duals() };
    }

    private bool IsCertain(Solution solution)
    {
        var rows = model.Rows;
        for (var row = 0; row < rows.Length; row++)
        {
            var activity = model.Activity(row, solution.Values);
            var tolerance = FeasibilityTolerance + (1e-10 * Math.Abs(activity));
            if (!(activity >= rows[row].Lower - tolerance && activity <= rows[row].Upper + tolerance))
            {
                return false;
            }
        }

        return solution.Objective - solution.Bound <= 1e-5 + (1e-9 * Math.Abs(solution.Objective));
    }
}
