using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Ems;

/// <summary>A state with its on-line AC power flow. Those made by <see cref="With"/> share its solver, so they share a thread.</summary>
internal sealed record NetworkAnalysis
{
    /// <summary>Below this share of a rating, moving MW no longer helps a line that Mvar fill.</summary>
    private const double LeastRatingShare = 0.3;

    private readonly GridCase _grid;
    private readonly CaseFlow _solver;
    private readonly DcModel _dc;
    private readonly double[] _injectionMw;
    private readonly double[] _dcMw;

    public NetworkAnalysis(GridCase grid, GridState state, CaseFlow solver, FlowResult? previous)
    {
        (_grid, _solver) = (grid, solver);
        Flow = solver.Solve(state.OperatingPoint, previous);
        // A unit that an outage has cut off from the live grid could deliver nothing, so it is not started.
        State = Flow.Status == FlowStatus.NoSource ? state
            : state.Holding(unit => Flow.VoltagePu[grid.Network.IndexOf(grid.Units[unit].Bus)] == 0);
        (_dc, _injectionMw) = (solver.Dc, InjectionsMw());
        _dcMw = _dc.FlowsMw(_injectionMw);
    }

    public GridState State { get; init; }

    public FlowResult Flow { get; }

    private IReadOnlyList<Branch> Branches => _grid.Network.Branches;

    /// <summary>The analysis of another state of the same topology.</summary>
    public NetworkAnalysis With(GridState state) => new(_grid, state, _solver, Flow);

    /// <summary>The same analysis for another thread.</summary>
    public NetworkAnalysis Detached() => new(_grid, State, new CaseFlow(_grid), Flow);

    public IEnumerable<int> BranchesAbove(double loading) => Enumerable.Range(0, Branches.Count).Where(branch => Loading(branch) > loading);

    /// <summary>
    /// The MW that a DC flow may reach for the branch to carry a share of its rating in MVA: what its Mvar leave, less the MW by which
    /// AC passes DC for the same injections.
    /// </summary>
    public double LimitMw(int branch, double share)
    {
        var acMw = Math.Max(Math.Abs(Flow.FromMw[branch]), Math.Abs(Flow.ToMw[branch]));
        var mvarSquared = Math.Max(0, Math.Pow(Mva(branch), 2) - (acMw * acMw));
        var allowedMva = Branches[branch].RatingMw * share;
        var limitMw = Math.Sqrt(Math.Max(0, (allowedMva * allowedMva) - mvarSquared)) - Math.Max(0, acMw - Math.Abs(_dcMw[branch]));
        return Math.Max(limitMw, LeastRatingShare * allowedMva);
    }

    /// <summary>
    /// By branch, the most that its flow grows when the load rises or falls by a share and secondary control makes up for it, which it
    /// does with the units that can still move that way, by their size.
    /// </summary>
    public double[] DriftMw(double loadShare)
    {
        var driftMw = new double[Branches.Count];
        foreach (var sign in (int[])[1, -1])
        {
            var movers = _grid.Units.Zip(State.Units, (unit, state) => (Unit: unit, state.Status))
                .Where(pair => pair.Status.Phase == UnitPhase.On
                    && sign * ((sign > 0 ? pair.Unit.MaxMw : pair.Unit.MinMw) - pair.Status.OutputMw) > loadShare * pair.Unit.MaxMw)
                .Select(pair => pair.Unit).ToList();
            if (movers.Count == 0)
            {
                continue;
            }

            double[] injectionMw = [.. _injectionMw.Select((mw, bus) => mw - (sign * loadShare * State.Buses[bus].ServedMw))];
            var perSizeMw = sign * loadShare * State.Buses.Sum(bus => bus.ServedMw) / movers.Sum(unit => unit.MaxMw);
            movers.ForEach(unit => injectionMw[_grid.Network.IndexOf(unit.Bus)] += perSizeMw * unit.MaxMw);
            foreach (var (branch, mw) in _dc.FlowsMw(injectionMw).Index())
            {
                driftMw[branch] = Math.Max(driftMw[branch], Math.Abs(mw) - Math.Abs(_dcMw[branch]));
            }
        }

        return driftMw;
    }

    public double Loading(int branch) => Mva(branch) / Branches[branch].RatingMw;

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
        var insecure = Contingencies.Screen(_dc, Flow).Where(outage => outage.Overloads.Count > 0).ToList();
        var worst = insecure.Take(Named).Select(outage => Invariant(
            $"without {NameOf(outage.LostBranch)}, {NameOf(outage.Overloads[0].Branch)} carries {100 * outage.Overloads[0].Loading:F0}%"));
        return insecure.Count == 0 ? []
            : [Condition.Warning(
                "n-1", $"The loss of one branch would pass an emergency rating ({insecure.Count} such): {string.Join("; ", worst)}.")];
    }

    /// <summary>The meter wins where it shows more than the model.</summary>
    private double Mva(int branch) => Math.Max(Flow.Mva(branch), State.Branches[branch].MeasuredMva);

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
