using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Ems.Tests;

/// <summary>Unit A feeds the load over a short line with no resistance, rated 100. Unit B stands beside the load.</summary>
public sealed class LineLimitsTests
{
    private static readonly UnitStatus Off = new(UnitPhase.Off, 1, 0);

    [Theory]
    [InlineData(0, 0, 0.05, 95)]
    [InlineData(60, 0, 0, 80)]
    [InlineData(0, 100, 0, 60)]
    [InlineData(120, 0, 0, 30)]
    public void A_rating_is_tightened_by_the_mvar_that_the_model_or_the_meter_shows(
        double loadMvar, double meterMva, double margin, double limitMw)
    {
        var grid = Grid(60, loadMvar);
        var analysis = Analysis(grid, 60, Off, meterMva);

        Assert.Equal(limitMw, Limited(grid, margin, analysis).Network.Branches[0].RatingMw, tolerance: 0.05);
        Assert.Equal(loadMvar > 80, analysis.Overloads().Any());
    }

    [Fact]
    public void The_margin_grows_where_secondary_control_would_load_the_line()
    {
        // B is at its maximum, so all of 2% more load, 5.6 MW, comes over the line. That is kept free below 99.
        var grid = Grid(280, 0);

        var problem = Limited(grid, 0.05, Analysis(grid, 80, new UnitStatus(UnitPhase.On, 1, 200)));

        Assert.Equal(93.4, problem.Network.Branches[0].RatingMw, tolerance: 0.05);
        Assert.Equal(5.6, problem.MarginMw![0], tolerance: 0.05);
    }

    [Fact]
    public void A_unit_that_would_supply_the_mvar_raises_the_rating_while_it_runs()
    {
        var grid = Grid(70, 50);

        var derating = Assert.Single(Limited(grid, 0.05, Analysis(grid, 70, Off)).Deratings);

        Assert.Equal((0, 1, true), (derating.Branch, derating.Unit, derating.WhenOn));
        Assert.Equal(Math.Sqrt((99 * 99) - (50 * 50)) - 99, derating.Mw, tolerance: 0.05);
    }

    [Fact]
    public void Of_several_states_the_one_that_loads_the_branch_most_sets_its_limit()
    {
        var grid = Grid(60, 60);

        var problem = Limited(grid, 0, Analysis(grid, 20, Off), Analysis(grid, 60, Off), Analysis(grid, 30, Off));

        Assert.Equal(80, problem.Network.Branches[0].RatingMw, tolerance: 0.05);
    }

    private static GridCase Grid(double loadMw, double loadMvar) => SmallGrid.Create() with
    {
        Network = new Network(
            100, [new Bus(1, BusType.Reference), new Bus(2, BusType.Load, loadMw, loadMvar)], [new Branch(1, 2, 0, 1e-4, 0, 100)], []),
        Units = [SmallGrid.Unit("A", 1, 200, 10), SmallGrid.Unit("B", 2, 200, 10)],
        Farms = [],
    };

    private static NetworkAnalysis Analysis(GridCase grid, double aMw, UnitStatus b, double meterMva = 0)
    {
        var state = new GridState
        {
            Time = SmallGrid.Start,
            Units = [new UnitState(new UnitStatus(UnitPhase.On, 1, aMw), aMw, IsLocked: false), new UnitState(b, b.OutputMw, false)],
            Farms = [],
            Buses = [new BusState(0, 0, IsHeld: false), new BusState(aMw + b.OutputMw, 0, IsHeld: false)],
            Branches = [new BranchState(IsClosed: true, meterMva)],
            Unseen = [],
            IsBlind = false,
        };
        return new NetworkAnalysis(grid, state, new CaseFlow(grid), previous: null);
    }

    private static DispatchProblem Limited(GridCase grid, double margin, params NetworkAnalysis[] states)
    {
        var outlook = SmallGrid.Wind(new Timeframe(SmallGrid.Start, TimeSpan.FromHours(1), 1), grid.Settings, 0);
        return new LineLimits(grid, new EmsSettings { LineMargin = margin }).Applied(DispatchProblem.For(grid, outlook), states);
    }
}
