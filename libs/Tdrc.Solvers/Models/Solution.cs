namespace Tdrc.Solvers;

public enum SolveStatus
{
    /// <summary>Within the gap that was asked for.</summary>
    Optimal,

    Infeasible,

    /// <summary>A limit or a cancellation came first.</summary>
    Stopped,
}

public sealed record Solution(SolveStatus Status)
{
    /// <summary>By column; empty if no solution was found.</summary>
    public double[] Values { get; init; } = [];

    public double Objective { get; init; } = double.PositiveInfinity;

    /// <summary>No solution costs less.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;

    /// <summary>By row, how the objective changes as the row's binding side rises. Only an optimal LP has them.</summary>
    public double[] Duals { get; init; } = [];

    /// <summary>By column. Only an optimal LP has them.</summary>
    public double[] ReducedCosts { get; init; } = [];

    public bool HasValues => double.IsFinite(Objective);
}
