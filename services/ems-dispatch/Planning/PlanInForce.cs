using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>The day-ahead plan that SCADA holds as in force, as far as the EMS acts on it.</summary>
/// <param name="Commitment">Null if the plan was made for other units.</param>
internal sealed record PlanInForce(Plan Plan, CommitmentPlan? Commitment, DateTimeOffset End)
{
    public static PlanInForce Of(GridCase grid, Plan plan)
    {
        var horizon = PlanMessages.TimeframeOf(plan);
        var fits = horizon.PeriodCount > 0 && plan.Units.Select(unit => unit.UnitId).SequenceEqual(grid.Units.Select(unit => unit.Id));
        var commitment = new CommitmentPlan(horizon.Start, horizon.Period, [.. plan.Units.Select(unit => unit.On)]);
        return new PlanInForce(plan, fits ? commitment : null, horizon.TimeOf(horizon.PeriodCount));
    }

    public CommitmentPlan? At(DateTimeOffset now) => now < End ? Commitment : null;

    /// <summary>The case's settings with the risk levels that operators had set when the plan was made.</summary>
    public StudySettings WithOperatorsLevels(StudySettings study) => Plan.Inputs is not { } inputs ? study
        : StudyKeys.Apply(study, inputs.OperatorKeys.Select(key => $"{key}={inputs.Study[key]}"), $"plan {Plan.Id}");

    /// <summary>Whether the plan was made with the units tripped and the breakers open that are so now.</summary>
    public bool KnowsOutagesOf(GridState state) => Plan.Inputs is { } inputs
        && inputs.Branches.Select(branch => branch.InService).SequenceEqual(state.Branches.Select(branch => branch.IsClosed))
        && inputs.Units.Select(unit => unit.HasFixedMw)
            .SequenceEqual(state.Units.Select(unit => unit.IsLocked || unit.Status.Phase == UnitPhase.Tripped));
}
