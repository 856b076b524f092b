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

    /// <returns>The problem with tighter ratings where the dispatch would use up more than half a margin; null if there is none.</returns>
    public static DispatchProblem? Tighten(GridCase grid, NetworkAnalysis now, LiveProblem live, Schedule schedule, double margin)
    {
        var problem = live.Problem;
        var then = now.With(now.State.Following(grid, schedule, 0, live.DemandMw[0]));
        Branch[] branches = [.. problem.Network.Branches];
        foreach (var branch in then.Flow.Converged ? then.BranchesAbove(1 - (margin / 2)) : [])
        {
            var deratedMw = problem.Deratings
                .Where(derating => derating.Branch == branch && schedule.Units[derating.Unit].On[0] == derating.WhenOn)
                .Sum(derating => derating.Mw);
            var ratingMw = then.LimitMw(branch, LineLimits.ReliefShare) - problem.MarginMw![branch] + deratedMw;
            if (ratingMw > 0 && ratingMw < (1 - LeastChange) * branches[branch].RatingMw)
            {
                branches[branch] = branches[branch] with { RatingMw = ratingMw };
            }
        }

        return branches.SequenceEqual(problem.Network.Branches) ? null : problem with { Network = grid.Network.WithBranches(branches) };
    }
}
