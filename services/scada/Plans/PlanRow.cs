using Tdrc.V1;

namespace Tdrc.Scada.Plans;

/// <param name="Body">The whole <see cref="Plan"/> message. Its id and state are those of this row.</param>
internal sealed record PlanRow(PlanKind Kind, long MadeMs, long StartMs, string Reason, double? TotalCost, byte[] Body)
{
    public long Id { get; init; }

    public PlanState State { get; set; }

    public Plan ToPlan()
    {
        var plan = Plan.Parser.ParseFrom(Body);
        (plan.Id, plan.State) = (Id, State);
        return plan;
    }
}

internal sealed record PlanSummary(long Id, PlanKind Kind, PlanState State, long MadeMs, long StartMs, string Reason, double? TotalCost);
