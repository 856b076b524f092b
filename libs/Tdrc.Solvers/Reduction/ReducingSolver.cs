namespace Tdrc.Solvers;

/// <summary>
/// Hands a back end only what the model's fixed columns leave of it. The reduction is made at the first solve, and lasts, with the back
/// end's basis, for as long as the bounds stay within those of that time. Only rows outside the blocks get true duals, and no column gets
/// a reduced cost.
/// </summary>
/// <param name="blocks">The rows that may be left out, in groups that share no column. Their bounds must not change.</param>
internal sealed class ReducingSolver(SolverKind kind, LinearModel model, Range[] blocks) : ISolver
{
    private (ReducedModel Model, ISolver Solver)? _reduction;

    public Solution SolveLp(CancellationToken cancellation)
    {
        var (reduced, solver) = Reduction();
        return Expand(reduced, solver.SolveLp(cancellation));
    }

    public Solution SolveMilp(MilpOptions options, CancellationToken cancellation)
    {
        var (reduced, solver) = Reduction();
        var own = options with
        {
            Start = options.Start is { } start ? reduced.Shrink(start) : null,
            OnSolution = options.OnSolution is { } report ? (values, objective) => report(reduced.Expand(values), objective) : null,
        };
        return Expand(reduced, solver.SolveMilp(own, cancellation));
    }

    public void Dispose() => _reduction?.Solver.Dispose();

    private static Solution Expand(ReducedModel reduced, Solution solution) => solution with
    {
        Values = solution.HasValues ? reduced.Expand(solution.Values) : [],
        Duals = solution.Duals.Length > 0 ? reduced.ExpandDuals(solution.Duals) : [],
        ReducedCosts = [],
    };

    private (ReducedModel Model, ISolver Solver) Reduction()
    {
        if (_reduction is not { } reduction || !reduction.Model.Follow())
        {
            Dispose();
            var reduced = new ReducedModel(model, blocks);
            _reduction = reduction = (reduced, Solver.Open(kind, reduced.Reduced));
        }

        return reduction;
    }
}
