using Tdrc.Solvers;

namespace Tdrc.Dispatch;

public enum Algorithm
{
    /// <summary>The tuned hybrid: it generates only the recourse blocks, cuts and line limits that matter.</summary>
    Hps,

    /// <summary>The paper's Algorithm 1: <see cref="Ccg"/> with Benders cuts in each round.</summary>
    HpsPaper,

    /// <summary>Column-and-constraint generation: each round adds a copy of every scenario.</summary>
    Ccg,

    Benders,

    /// <summary>One MILP with a copy of each scenario.</summary>
    Extensive,

    /// <summary><see cref="Ccg"/>, with each line limit added only once it is violated.</summary>
    CcgLazy,
}

public sealed record SolveOptions
{
    public Algorithm Algorithm { get; init; } = Algorithm.Hps;

    public SolverKind Solver { get; init; } = SolverKind.Highs;

    /// <summary>The solve ends once (cost − bound) / cost is no greater.</summary>
    public double Gap { get; init; } = 1e-4;

    /// <summary>Wall time, after which the best schedule so far is returned.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most cores that the solve may keep busy.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to solve the fixed-commitment LP for <see cref="DispatchResult.Prices"/>.</summary>
    public bool Prices { get; init; } = true;

    /// <summary>Called when a bound moves, from the solver's threads, one call at a time. It must return quickly.</summary>
    public Action<SolveProgress>? Progress { get; init; }
}
