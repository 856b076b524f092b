using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Ems;

/// <summary>The limits that keep a DC dispatch within the branches' ratings in MVA, as learnt from AC flows.</summary>
internal sealed class LineLimits(GridCase grid, EmsSettings settings)
{
    /// <summary>Relief aims just inside the rating, so that noise does not keep a branch above it.</summary>
    public const double ReliefShare = 0.99;

    /// <summary>The share of the load that secondary control may have to make up between two dispatches.</summary>
    private const double DriftLoadShare = 0.02;

    /// <summary>A start or a stop seldom brings a branch from below this loading to its rating.</summary>
    private const double StressedLoading = 0.8;

    /// <summary>Of the rating; a smaller derating is left to the margin.</summary>
    private const double LeastDerating = 0.01;

    /// <summary>The problem on the live topology, with each branch's limits from the one of these states that loads it most.</summary>
    public DispatchProblem Applied(DispatchProblem problem, params IReadOnlyList<NetworkAnalysis> states)
    {
        var branches = grid.Network.Branches;
        var (limited, marginMw) = (new Branch[branches.Count], new double[branches.Count]);
        List<Derating> deratings = [];
        int WorstState(int branch) => states.Index().MaxBy(state => state.Item.Loading(branch)).Index;
        foreach (var worst in Enumerable.Range(0, branches.Count).GroupBy(WorstState))
        {
            var network = states[worst.Key];
            var driftMw = network.DriftMw(DriftLoadShare);
            foreach (var branch in worst)
            {
                var (ratingMw, trueMw) = (RatingMw(network, branch, driftMw[branch]), network.LimitMw(branch, ReliefShare));
                limited[branch] = branches[branch] with { InService = network.State.Branches[branch].IsClosed, RatingMw = ratingMw };
                marginMw[branch] = trueMw > ratingMw ? trueMw - ratingMw : 0;
            }

            deratings.AddRange(Deratings(network, [.. worst.Where(branch => network.Loading(branch) > StressedLoading)]));
        }

        return problem with { Network = grid.Network.WithBranches(limited), MarginMw = marginMw, Deratings = deratings };
    }

    /// <summary>The drift may take up to twice the set margin.</summary>
    private double RatingMw(NetworkAnalysis network, int branch, double driftMw) => Math.Max(
        network.LimitMw(branch, 1 - (2 * settings.LineMargin)),
        Math.Min(network.LimitMw(branch, 1 - settings.LineMargin), network.LimitMw(branch, ReliefShare) - driftMw));

    /// <summary>Each unit in turn is started or stopped in an AC flow, to see what that does to these branches' limits.</summary>
    private IEnumerable<Derating> Deratings(NetworkAnalysis network, int[] branches)
    {
        if (branches.Length == 0 || network.With(network.State.Unmetered()) is not { Flow.Converged: true } before)
        {
            yield break;
        }

        foreach (var (index, unit) in before.State.Units.Index())
        {
            var turnsOn = !unit.Status.IsSynchronised;
            var status = turnsOn ? new UnitStatus(UnitPhase.On, 0, grid.Units[index].MinMw) : new UnitStatus(UnitPhase.Off, 0, 0);
            UnitState[] units = [.. before.State.Units];
            units[index] = unit with { Status = status };
            var after = before.With(before.State with { Units = units });
            foreach (var branch in after.Flow.Converged ? branches : [])
            {
                var mw = before.LimitMw(branch, ReliefShare) - after.LimitMw(branch, ReliefShare);
                if (Math.Abs(mw) > LeastDerating * grid.Network.Branches[branch].RatingMw)
                {
                    yield return new Derating(branch, index, turnsOn, mw);
                }
            }
        }
    }
}
