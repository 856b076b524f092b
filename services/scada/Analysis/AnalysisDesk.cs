using Tdrc.Cases;
using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Analysis;

/// <summary>The EMS's latest estimate and contingency table. They hold for as long as an EMS checks in, and nothing stores them.</summary>
internal sealed class AnalysisDesk(GridCase grid, EmsDesk ems, PointTable points)
{
    private readonly Lock _gate = new();
    private volatile StateReport? _state;
    private volatile SecurityReport? _security;

    public StateReport? State => _state;

    public SecurityReport? Security => _security;

    /// <param name="security">Null keeps the one that is held.</param>
    public void Take(StateReport state, SecurityReport? security)
    {
        if (!Fits(state.Point) || security?.Contingencies.All(Fits) == false)
        {
            throw new RefusedException(Refusal.Invalid, $"The analysis is not of the case that SCADA has, {grid.Name}.");
        }

        lock (_gate)
        {
            _state = state;
            _security = security ?? _security;
            points.Annotate(state.Values.Select(value => (value.Tag, value.Value)), state.FaultyTags);
        }
    }

    /// <summary>Drops what an EMS that has gone left behind.</summary>
    public void Check()
    {
        var isGone = ems.Status is null;
        lock (_gate)
        {
            if (isGone && _state is not null)
            {
                _state = null;
                _security = null;
                points.Annotate([], []);
            }
        }
    }

    private static bool IsIndex(int index, int count) => index >= 0 && index < count;

    private bool Fits(LivePoint? point) => point is null
        || (new[] { point.UnitOn.Count, point.UnitMw.Count, point.UnitVoltagePu.Count }.All(count => count == grid.Units.Count)
            && new[] { point.BusLoadMw.Count, point.BusLoadMvar.Count }.All(count => count == grid.Network.Buses.Count)
            && new[] { point.FarmMw.Count, point.FarmVoltagePu.Count }.All(count => count == grid.Farms.Count)
            && point.Inverters.All(inverter => grid.Network.HasBus(inverter.BusId))
            && point.BranchClosed.Count == grid.Network.Branches.Count);

    private bool Fits(ContingencyResult result)
    {
        var branchCount = grid.Network.Branches.Count;
        return (result.HasUnit ? IsIndex(result.Unit, grid.Units.Count) : IsIndex(result.Branch, branchCount))
            && (!result.HasHeaviestBranch || IsIndex(result.HeaviestBranch, branchCount))
            && result.Violations.All(violation =>
                IsIndex(violation.Index, violation.Type == ViolationType.Overload ? branchCount : grid.Network.Buses.Count));
    }
}
