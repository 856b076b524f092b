using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <param name="Took">Wall time from the snapshot to the orders.</param>
/// <param name="Solved">Null if the policy did not take the EMS's proposal, or there was none.</param>
internal sealed record Decision(DateTimeOffset Time, string Reason, FreshOutlook Wind, TimeSpan Took, Redispatch? Solved)
{
    /// <summary>Why the EMS decided in a policy's place; null if it did not.</summary>
    public string? PolicyFault { get; init; }
}

/// <param name="Analysis">Null if too little of the grid is seen to act on.</param>
internal sealed record Observation(Estimation Estimation, NetworkAnalysis? Analysis);

/// <summary>What operations have done, for whoever stores, logs or counts it. A listener must return at once.</summary>
internal sealed class Journal
{
    private volatile SolveProgress[] _convergence = [];

    /// <summary>Once for each step.</summary>
    public event Action<Observation>? Observed;

    public event Action<SecurityAnalysis>? SecurityAnalysed;

    /// <summary>Its solve ends in <see cref="PlanMade"/> or <see cref="PlanMissed"/> before another begins.</summary>
    public event Action? PlanBegun;

    public event Action<DayPlan>? PlanMade;

    /// <summary>With the cause.</summary>
    public event Action<string>? PlanMissed;

    /// <summary>After its orders have been answered.</summary>
    public event Action<Decision>? Decided;

    public event Action<IReadOnlyList<OrderOutcome>>? OrdersAnswered;

    public event Action<Condition>? ConditionRaised;

    /// <summary>With the name of the work.</summary>
    public event Action<string, Exception>? Failed;

    /// <summary>Of the plan's solve that is under way, or else of the last one.</summary>
    public IReadOnlyList<SolveProgress> Convergence => _convergence;

    public void Note(Observation observation) => Observed?.Invoke(observation);

    public void Note(SecurityAnalysis analysis) => SecurityAnalysed?.Invoke(analysis);

    public void NotePlanBegun() => PlanBegun?.Invoke();

    public void NotePlanMissed(string cause) => PlanMissed?.Invoke(cause);

    public void Note(DayPlan plan) => PlanMade?.Invoke(plan);

    public void Note(Decision decision) => Decided?.Invoke(decision);

    public void Note(IReadOnlyList<OrderOutcome> outcomes) => OrdersAnswered?.Invoke(outcomes);

    public void Note(Condition raised) => ConditionRaised?.Invoke(raised);

    public void Note(string work, Exception fault) => Failed?.Invoke(work, fault);

    /// <summary>Each solve's bounds begin with no schedule or with a lower time, which starts the list anew.</summary>
    public void Note(SolveProgress progress) =>
        _convergence = _convergence is [.., var last] && last.Seconds <= progress.Seconds && last.Cost >= progress.Cost
            ? [.. _convergence, progress]
            : [progress];
}
