using Tdrc.Dispatch;
using static Tdrc.Cli.SolveDocument;

namespace Tdrc.Cli;

/// <summary>One row of the JSON of <c>tdrc study</c>.</summary>
/// <param name="Cause">For an infeasible row, the largest of the limits that it cannot keep.</param>
internal sealed record StudyRow(
    int Row,
    OrderedDictionary<string, string> Settings,
    DispatchStatus Status,
    double? TotalCost,
    double? LowerBound,
    double? Gap,
    double Seconds,
    CostEntry? Costs,
    double? ExpectedShedMwh,
    double? ExpectedCurtailedMwh,
    string? Band,
    string? Cause)
{
    public static StudyRow Of(Combination combination, DispatchResult result) => new(
        combination.Row,
        combination.Values,
        result.Status,
        Finite(result.TotalCost),
        Finite(result.LowerBound),
        Finite(result.Gap),
        Math.Round(result.Seconds, 3),
        result.Schedule is { } schedule ? CostEntry.Of(schedule.Costs) : null,
        result.Schedule?.ExpectedShedMwh,
        result.Schedule?.ExpectedCurtailedMwh,
        result.Band?.Name,
        result.Causes is [var first, ..] ? first.Description : null);
}
