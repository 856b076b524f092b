using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>A plan as far as operations act on it. A stored plan gives one too.</summary>
/// <param name="IsFallback">It rests on persistence, not on a model's forecast.</param>
internal sealed record Announcement(CommitmentPlan Commitment, DateTimeOffset Made, bool IsFallback, Outages Outages)
{
    /// <summary>Each store's planned energy and its value.</summary>
    public IReadOnlyList<StoreSchedule> Stores { get; init; } = [];

    /// <summary>Whether the other has every unit on and off at the same times, as far as it reaches.</summary>
    public bool HasSameStartsAndStops(Announcement other) => other.Commitment.On.Index().All(unit =>
        unit.Item.Index()
            .All(period => period.Item == Commitment.IsOn(unit.Index, other.Commitment.Start + (other.Commitment.Period * period.Index))));
}

/// <summary>A plan that has just been solved, with all that it was made from.</summary>
/// <param name="Gap">What its solves were asked for.</param>
/// <param name="IsProposed">It waits for an operator's approval.</param>
/// <param name="OperatorStudy">The settings before a policy or a fixed reserve changed them.</param>
internal sealed record DayPlan(
    GridCase Grid, GridState From, string Reason, FreshOutlook Wind, Operation Operation, double Gap, bool IsProposed,
    StudySettings OperatorStudy)
{
    public Announcement Announcement => new(
        new CommitmentPlan(Wind.Outlook.Start, Wind.Outlook.Period, [.. Operation.Result.Schedule!.Units.Select(unit => unit.On)]),
        From.Time,
        Wind.IsFallback,
        From.Outages)
    {
        Stores = Operation.Result.Schedule.Stores,
    };
}
