using Tdrc.Cases;

namespace Tdrc.Dispatch;

public enum DispatchStatus
{
    /// <summary>The gap that was asked for is proven.</summary>
    Optimal,

    /// <summary>The time limit or a cancellation came first. There may be no schedule.</summary>
    TimeLimit,

    Infeasible,
}

/// <param name="LowerBound">Negative infinity until there is one.</param>
/// <param name="Cost">Of the best schedule so far; infinite until there is one.</param>
public sealed record SolveProgress(double Seconds, double LowerBound, double Cost)
{
    public double Gap => double.IsFinite(Cost) ? Math.Max(0, Cost - LowerBound) / Math.Max(1, Math.Abs(Cost)) : double.PositiveInfinity;
}

public sealed record DispatchResult
{
    public required DispatchStatus Status { get; init; }

    /// <summary>The best schedule found, which has passed the <see cref="Audit"/>; null if there is none.</summary>
    public Schedule? Schedule { get; init; }

    /// <summary>Null without a schedule, or if they were not asked for, or if the solve was cancelled or far out of time.</summary>
    public Prices? Prices { get; init; }

    /// <summary>No schedule costs less.</summary>
    public required double LowerBound { get; init; }

    public required double Seconds { get; init; }

    /// <summary>The band that the schedule covers; null for a problem with no uncertainty.</summary>
    public WindBand? Band { get; init; }

    /// <summary>For an infeasible problem, the cheapest set of limits to break.</summary>
    public IReadOnlyList<Violation> Causes { get; init; } = [];

    public IReadOnlyList<SolveProgress> Convergence { get; init; } = [];

    /// <summary>Infinite without a schedule.</summary>
    public double TotalCost => Schedule?.Costs.Total ?? double.PositiveInfinity;

    public double Gap => new SolveProgress(Seconds, LowerBound, TotalCost).Gap;
}
