using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Ems.Tests;

/// <summary>One unit feeds 60 MW over a short line with no resistance, rated 100.</summary>
public sealed class NetworkAnalysisTests
{
    [Theory]
    [InlineData(0, 0, 0.05, 95)]
    [InlineData(60, 0, 0, 80)]
    [InlineData(0, 100, 0, 60)]
    [InlineData(120, 0, 0, 30)]
    public void A_rating_is_tightened_by_the_mvar_that_the_model_or_the_meter_shows(
        double loadMvar, double meterMva, double margin, double limitMw)
    {
        var network = new Network(
            100, [new Bus(1, BusType.Reference), new Bus(2, BusType.Load, 60, loadMvar)], [new Branch(1, 2, 0, 1e-4, 0, 100)], []);
        var grid = SmallGrid.Create() with { Network = network, Units = [SmallGrid.Unit("A", 1, 200, 10)], Farms = [] };
        var state = new GridState
        {
            Time = SmallGrid.Start,
            Units = [new UnitState(new UnitStatus(UnitPhase.On, 1, 60), 60, IsLocked: false)],
            Farms = [],
            Buses = [new BusState(0, 0, IsHeld: false), new BusState(60, 0, IsHeld: false)],
            Branches = [new BranchState(IsClosed: true, meterMva)],
            Unseen = [],
            IsBlind = false,
        };

        var analysis = new NetworkAnalysis(grid, state, new CaseFlow(grid), previous: null);

        Assert.Equal(limitMw, analysis.Tightened(margin).Branches[0].RatingMw, tolerance: 0.05);
        Assert.Equal(loadMvar > 80, analysis.Overloads().Any());
    }
}
