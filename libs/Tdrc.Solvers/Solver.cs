namespace Tdrc.Solvers;

public enum SolverKind
{
    Highs,
    Scip,
    Gurobi,
}

public static class Solver
{
    /// <exception cref="SolverUnavailableException">The back end is not installed.</exception>
    public static ISolver Open(SolverKind kind, LinearModel model) => kind switch
    {
        SolverKind.Highs => new HighsSolver(model),
        SolverKind.Scip => OrToolsSolver.Scip(model),
        SolverKind.Gurobi => OrToolsSolver.Gurobi(model),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}

/// <summary>The message says what to install.</summary>
public sealed class SolverUnavailableException(string message) : Exception(message);

/// <summary>The back end gave up on a model, as a rule for numerical reasons.</summary>
public sealed class SolverFailedException(string message) : Exception(message);
