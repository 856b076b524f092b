namespace Tdrc.Solvers;

public sealed record MilpOptions
{
    /// <summary>Relative to the objective.</summary>
    public double Gap { get; init; } = 1e-4;

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most cores to keep busy. Only Gurobi uses more than one.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>A value for every column. A start that is not feasible does no harm.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>Solutions that cost more are of no interest, so the solve may end as infeasible with this as its bound.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>Stops the search after this many nodes, where the back end can.</summary>
    public int? NodeLimit { get; init; }

    /// <summary>False spends all the time on the bound, for a caller that has a good solution already.</summary>
    public bool Heuristics { get; init; } = true;

    /// <summary>False keeps the solver from presolving again as columns get fixed, for a caller that has fixed them already.</summary>
    public bool Restarts { get; init; } = true;

    /// <summary>Called during the solve with each better solution and its objective, where the back end can.</summary>
    public Action<double[], double>? OnSolution { get; init; }

    /// <summary>Called during the solve when the bound rises, where the back end can.</summary>
    public Action<double>? OnBound { get; init; }
}
