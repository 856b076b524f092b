namespace Tdrc.Dispatch;

/// <summary>One look-ahead, of which the first period is carried out.</summary>
/// <param name="Problem">
/// The live network, load and outlook. Its rules, its prices and its units' initial state are not read. No load is
/// shed just to keep a branch's margin, but shedding for a heavy overload restores it.
/// </param>
/// <param name="Units">In the problem's order.</param>
/// <param name="Plan">With none, units stay on or off until the grid needs a change.</param>
public sealed record RedispatchRequest(DispatchProblem Problem, IReadOnlyList<UnitStatus> Units, CommitmentPlan? Plan)
{
    /// <summary>An overload must end within the first period. Otherwise load is shed only for one of more than 5%.</summary>
    public bool IsReliefUrgent { get; init; }
}

/// <param name="Run">True to start the unit now, false to stop it now, null to leave it.</param>
/// <param name="SetPointMw">Null for a unit that takes none.</param>
/// <param name="IsOffPlan">The grid needs the unit started, kept on or stopped, against the plan.</param>
public sealed record UnitOrder(bool? Run, double? SetPointMw, bool IsOffPlan);

/// <param name="Problem">As it was last solved.</param>
/// <param name="Orders">By unit. Empty if the time limit came before any schedule.</param>
public sealed record RedispatchResult(DispatchProblem Problem, DispatchResult Result, IReadOnlyList<UnitOrder> Orders)
{
    /// <summary>The units cannot reach the load in the first period, whatever the lines carry.</summary>
    public bool LacksPower { get; init; }

    /// <summary>Load is shed to end an overload.</summary>
    public bool IsRelief { get; init; }
}
