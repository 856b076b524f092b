using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.V1;

namespace Tdrc.Scada.Analysis;

/// <param name="Detail">Why it has failed.</param>
/// <param name="Rejected">The meters that have an alarm.</param>
internal sealed record EstimateView(
    DateTime Time, EstimatorState State, string Detail, double? Objective, int? DegreesOfFreedom, IReadOnlyList<string> Rejected,
    IReadOnlyList<int> UnobservableBuses)
{
    public static EstimateView Of(StateReport report)
    {
        var isSolved = report.State == EstimatorState.Solved;
        return new EstimateView(
            Times.Utc(report.TimeMs), report.State, report.Detail, isSolved ? report.Objective : null,
            isSolved ? report.DegreesOfFreedom : null, [.. report.FaultyTags], [.. report.UnobservableBuses]);
    }
}

/// <param name="Residual">What was measured, less the estimate.</param>
internal sealed record EstimatedValueView(
    string Tag, double Value, DateTime Time, string Quality, MeterUse Meter, double? Measured, double? Residual, double? NormalisedResidual)
{
    public static EstimatedValueView Of(StateReport report, EstimatedValue value) => new(
        value.Tag,
        value.Value,
        Times.Utc(report.TimeMs),
        "estimated",
        value.Use,
        value.HasMeasured ? value.Measured : null,
        value.HasMeasured ? value.Measured - value.Value : null,
        value.HasNormalisedResidual ? value.NormalisedResidual : null);
}

/// <param name="Element">As its tags begin, such as <c>branch.12</c>.</param>
/// <param name="Value">In MVA, pu or MW, as are the limit and the value before.</param>
/// <param name="Alarm">Its key; null in a study.</param>
internal sealed record ViolationView(
    LimitKind Kind, string Element, double Value, double Limit, double Before, string Description, string? Alarm = null)
{
    public static ViolationView Of(Network network, Stress stress) => new(
        stress.Kind,
        stress.Kind == LimitKind.Overload
            ? BranchElement(stress.Index)
            : FormattableString.Invariant($"bus.{network.Buses[stress.Index].Id}"),
        stress.Value,
        stress.Limit,
        stress.Before,
        stress.Describe(network));

    public static ViolationView Of(Network network, LimitViolation violation) =>
        Of(network, new Stress((LimitKind)violation.Type, violation.Index, violation.Value, violation.Limit, violation.Before)) with
        {
            Alarm = $"ems.{violation.Key}",
        };

    public static string BranchElement(int index) => FormattableString.Invariant($"branch.{index + 1}");
}

/// <param name="Element">The one that is lost.</param>
/// <param name="Model">"ac", or "dc" if screening found that it comes close to no limit.</param>
/// <param name="Loading">Of the heaviest branch, as a share of its emergency rating.</param>
internal sealed record ContingencyView(
    int Rank, string Element, string Model, double Severity, string? HeaviestBranch, double? Loading, double? LowestVoltagePu,
    double? HighestVoltagePu, double LostLoadMw, IReadOnlyList<ViolationView> Violations)
{
    public static ContingencyView Of(GridCase grid, ContingencyResult result, int rank) => new(
        rank,
        result.HasUnit ? $"unit.{grid.Units[result.Unit].Id}" : ViolationView.BranchElement(result.Branch),
        result.SolvedInAc ? "ac" : "dc",
        result.Severity,
        result.HasHeaviestBranch ? ViolationView.BranchElement(result.HeaviestBranch) : null,
        result.HasHeaviestBranch ? result.Loading : null,
        result.HasLowestVoltagePu ? result.LowestVoltagePu : null,
        result.HasHighestVoltagePu ? result.HighestVoltagePu : null,
        result.LostLoadMw,
        [.. result.Violations.Select(violation => ViolationView.Of(grid.Network, violation))]);
}
