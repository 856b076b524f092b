using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Ems;

/// <summary>
/// A state with its on-line AC power flow. Only <see cref="With"/> and <see cref="Insecurity"/> use the shared solver again.
/// </summary>
internal sealed record NetworkAnalysis
{
    /// <summary>Below this share of a rating, moving MW no longer helps a line that Mvar fill.</summary>
    private const double LeastRatingShare = 0.3;

    private readonly GridCase _grid;
    private readonly CaseFlow _solver;
    private readonly double[] _dcMw;

    public NetworkAnalysis(GridCase grid, GridState state, CaseFlow solver, FlowResult? previous)
    {
        (_grid, _solver) = (grid, solver);
        Flow = solver.Solve(state.OperatingPoint, previous);
        // A unit that an outage has cut off from the live grid could deliver nothing, so it is not started.
        State = Flow.Status == FlowStatus.NoSource ? state
            : state.Holding(unit => Flow.VoltagePu[grid.Network.IndexOf(grid.Units[unit].Bus)] == 0);
        _dcMw = solver.Dc.FlowsMw(InjectionsMw());
    }

    public GridState State { get; init; }

    public FlowResult Flow { get; }

    private IReadOnlyList<Branch> Branches => _grid.Network.Branches;

    /// <summary>The analysis of another state of the same topology.</summary>
    public NetworkAnalysis With(GridState state) => new(_grid, state, _solver, Flow);

    public IEnumerable<int> BranchesAbove(double loading) => Enumerable.Range(0, Branches.Count).Where(branch => Loading(branch) > loading);

    /// <summary>
    /// The live topology, with the rating that a DC flow must keep for the MVA to stay within the margin: what the branch's Mvar
    /// leave, less the MW by which AC passes DC for the same injections.
    /// </summary>
    public Network Tightened(double margin) => _grid.Network.WithBranches([.. Branches.Select((branch, index) =>
    {
        var acMw = Math.Max(Math.Abs(Flow.FromMw[index]), Math.Abs(Flow.ToMw[index]));
        var mvarSquared = Math.Max(0, Math.Pow(Mva(index), 2) - (acMw * acMw));
        var allowedMva = branch.RatingMw * (1 - margin);
        var limitMw = Math.Sqrt(Math.Max(0, (allowedMva * allowedMva) - mvarSquared)) - Math.Max(0, acMw - Math.Abs(_dcMw[index]));
        return branch with { InService = State.Branches[index].IsClosed, RatingMw = Math.Max(limitMw, LeastRatingShare * allowedMva) };
    })]);

    /// <summary>By branch, the MW that lie between its tightened rating and its true one.</summary>
    public double[] MarginMw(double margin) => [.. Branches.Zip(Tightened(0).Branches, Tightened(margin).Branches).Select(branch =>
        double.IsFinite(branch.First.RatingMw) ? Math.Max(margin * branch.First.RatingMw, branch.Second.RatingMw - branch.Third.RatingMw)
            : 0)];

    public IEnumerable<EmsCondition> Overloads() => BranchesAbove(1).Select(branch => Condition.Urgent(
        Invariant($"overload.{branch + 1}"), Invariant($"{NameOf(branch)} carries {100 * Loading(branch):F0}% of its rating.")));

    public IEnumerable<EmsCondition> Divergence() => Flow is { Converged: false, WorstBus: { } bus }
        ? [Condition.Warning(
            "power-flow", $"The AC power flow has no solution, worst at bus {_grid.Network.Buses[bus].Id}; margins rest on DC and meters.")]
        : [];

    /// <summary>One condition for all: most grids that are not dispatched for N-1 have several such outages at any time.</summary>
    public IEnumerable<EmsCondition> Insecurity()
    {
        const int Named = 3;
        var insecure = Contingencies.Screen(_solver.Dc, Flow).Where(outage => outage.Overloads.Count > 0).ToList();
        var worst = insecure.Take(Named).Select(outage => Invariant(
            $"without {NameOf(outage.LostBranch)}, {NameOf(outage.Overloads[0].Branch)} carries {100 * outage.Overloads[0].Loading:F0}%"));
        return insecure.Count == 0 ? []
            : [Condition.Warning(
                "n-1", $"The loss of one branch would pass an emergency rating ({insecure.Count} such): {string.Join("; ", worst)}.")];
    }

    /// <summary>The meter wins where it shows more than the model.</summary>
    private double Mva(int branch) => Math.Max(Flow.Mva(branch), State.Branches[branch].MeasuredMva);

    private double Loading(int branch) => Mva(branch) / Branches[branch].RatingMw;

    private string NameOf(int branch) => $"branch {branch + 1} ({Branches[branch].FromBus}-{Branches[branch].ToBus})";

    /// <summary>As the dispatch sees them: each bus also takes the losses around it.</summary>
    private double[] InjectionsMw()
    {
        double[] injectionMw = [.. State.Buses.Select((bus, index) => Flow.SlackMw[index] - bus.ServedMw - Flow.BusLossesMw[index])];
        foreach (var (unit, state) in _grid.Units.Zip(State.Units))
        {
            injectionMw[_grid.Network.IndexOf(unit.Bus)] += state.Status.OutputMw;
        }

        foreach (var (farm, state) in _grid.Farms.Zip(State.Farms))
        {
            injectionMw[_grid.Network.IndexOf(farm.Bus)] += state.OutputMw;
        }

        return injectionMw;
    }
}
