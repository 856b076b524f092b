using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems;

/// <summary>
/// Ratings are tightened for the Mvar that flow now. A dispatch that moves much, or starts, stops or sheds, changes those too, so its
/// first period is tried in AC before it is ordered.
/// </summary>
internal static class AcCheck
{
    /// <summary>A rating that would fall by less than this share is left alone.</summary>
    private const double LeastChange = 0.02;

    /// <returns>The request with tighter ratings where the dispatch would use up more than half a margin; null if there is none.</returns>
    public static RedispatchRequest? Tighten(
        GridCase grid, NetworkAnalysis now, RedispatchRequest request, Schedule schedule, double margin)
    {
        var then = now.With(StateAfter(grid, now, request.Problem, schedule));
        var (present, foreseen) = (request.Problem.Network.Branches, then.Tightened(margin).Branches);
        var tighter = then.BranchesAbove(1 - (margin / 2))
            .Where(branch => foreseen[branch].RatingMw < (1 - LeastChange) * present[branch].RatingMw).ToHashSet();
        if (!then.Flow.Converged || tighter.Count == 0)
        {
            return null;
        }

        var network = grid.Network.WithBranches([.. present.Select((branch, index) => tighter.Contains(index) ? foreseen[index] : branch)]);
        return request with { Problem = request.Problem with { Network = network } };
    }

    private static GridState StateAfter(GridCase grid, NetworkAnalysis now, DispatchProblem problem, Schedule schedule)
    {
        var shedMw = Orders.ShedMw(grid, schedule);
        return now.State with
        {
            Units = [.. now.State.Units.Zip(schedule.Units, (unit, planned) =>
                unit with { Status = new UnitStatus(planned.On[0] ? UnitPhase.On : UnitPhase.Off, 0, planned.OutputMw[0]) })],
            Farms = [.. now.State.Farms.Zip(schedule.Farms, (farm, planned) => farm with { OutputMw = planned.ScheduledMw[0] })],
            Buses = [.. shedMw.Select((mw, bus) =>
                new BusState(problem.LoadMw[bus][0] - now.Flow.BusLossesMw[bus] - mw, mw, IsHeld: false))],
            Branches = [.. now.State.Branches.Select(branch => branch with { MeasuredMva = 0 })],
        };
    }
}
