namespace Tdrc.Solvers;

public enum SolverKind
{
    Highs,
    Scip,
    Gurobi,
}

public static class Solver
{
    /// <exception cref="SolverUnavailableException">The back end is not installed, or has no licence.</exception>
    public static ISolver Open(SolverKind kind, LinearModel model) => kind switch
    {
        SolverKind.Highs => new HighsSolver(model),
        SolverKind.Scip => new ScipSolver(model),
        SolverKind.Gurobi => new GurobiSolver(model),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}

/// <summary>The message says what to install, or why a licence was refused.</summary>
public sealed class SolverUnavailableException(string message) : Exception(message);

/// <summary>The back end gave up on a model, as a rule for numerical reasons.</summary>
public sealed class SolverFailedException(string message) : Exception(message);
