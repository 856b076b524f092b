using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class ContingencyTests
{
    private static readonly StudyLimits Emergency = new(UsesEmergencyRatings: true, VoltageAllowancePu: 0);

    [Fact]
    public void An_outage_is_ranked_by_its_worst_violation_and_a_radial_one_says_what_it_cuts_off()
    {
        //  A, B (1) ══ (2) ── (3), with 150 MW of load at bus 2 and 10 MW at bus 3.
        Bus[] buses = [new(1, BusType.Reference), new(2, BusType.Load, 150), new(3, BusType.Load, 10)];
        Branch[] branches = [new(1, 2, 0, 0.01, 0, 90, 100), new(1, 2, 0, 0.01, 0, 90, 140), new(2, 3, 0, 0.01)];
        var grid =
            Tiny.Case(160, Tiny.Unit("A", 300, 100), Tiny.Unit("B", 150, 60)) with { Network = new Network(100, buses, branches, []) };

        var ranked = Run(grid, new OperatingPoint { UnitOn = [true, true], UnitMw = [100, 60], FarmMw = [], BusLoadMw = [0, 150, 10] });

        Outage[] expected =
        [
            new(OutageKind.Branch, 1), new(OutageKind.Branch, 0), new(OutageKind.Unit, 0), new(OutageKind.Branch, 2),
            new(OutageKind.Unit, 1),
        ];
        Assert.Equal(expected, ranked.Select(result => result.Outage));
        Assert.Equal([0.6, 0.14, 0.07, 0, 0], ranked.Select(result => Math.Round(result.Severity, 2)));
        Assert.Equal("branch 1 (1-2) would carry 178% of its rating", ranked[0].Stresses[0].Describe(grid.Network));
        Assert.Equal("the running units would fall short by 10 MW", ranked[2].Stresses[0].Describe(grid.Network));
        Assert.Equal([0, 0, 0, 10, 0], ranked.Select(result => result.LostLoadMw));
    }

    [Theory]
    [InlineData(60, "bus 2 would fall to 0.7")]
    [InlineData(110, "the power flow would have no solution")]
    public void A_loss_that_overloads_nothing_is_still_caught_by_its_voltage(double loadMw, string expected)
    {
        var grid = Tiny.Case(loadMw, Tiny.Unit("A", 1000, loadMw)).WithBranches(new Branch(1, 2, 0, 0.05), new Branch(1, 2, 0, 0.7));

        var ranked = Run(grid, new OperatingPoint { UnitOn = [true], UnitMw = [loadMw], FarmMw = [], BusLoadMw = [0, loadMw] });

        Assert.Equal(new Outage(OutageKind.Branch, 0), ranked[0].Outage);
        Assert.StartsWith(expected, ranked[0].Stresses[0].Describe(grid.Network));
    }

    [Fact]
    public void The_other_units_make_up_for_one_by_their_size_until_they_are_full()
    {
        var grid = Tiny.Case(
            390, Tiny.Unit("Lost", 200, 100), Tiny.Unit("Full", 100, 90), Tiny.Unit("Small", 200, 100), Tiny.Unit("Large", 400, 100));
        var point =
            new OperatingPoint { UnitOn = [true, true, true, true], UnitMw = [100, 90, 100, 100], FarmMw = [], BusLoadMw = [0, 390] };

        var outputMw = new GridStudy(grid, new CaseFlow(grid), point, Emergency).OutputsAfter(new Dictionary<int, double> { [0] = 0 });

        Assert.Equal([0, 100, 130, 160], outputMw.Select(mw => Math.Round(mw, 9)));
    }

    [Fact]
    public void The_quick_flow_of_each_branch_outage_is_that_of_a_network_without_the_branch()
    {
        var grid = DemoGrid.Create();
        var study = new GridStudy(grid, new CaseFlow(grid), PointOf(grid, hour: 18), Emergency);

        Assert.All(Enumerable.Range(0, grid.Network.Branches.Count), branch =>
        {
            var quick = study.Without(branch).Flow;
            var anew = study.After(new GridChange { BranchClosed = new Dictionary<int, bool> { [branch] = false } }).Flow;
            Assert.Equal(anew.Status, quick.Status);
            Assert.Equal(anew.VoltagePu, quick.VoltagePu, (one, other) => Math.Abs(one - other) < 1e-7);
            Assert.Equal(anew.FromMw, quick.FromMw, (one, other) => Math.Abs(one - other) < 1e-4);
        });
    }

    [Theory]
    [InlineData(3, 0.7, 0.05)]
    [InlineData(12, 0.8, 0.05)]
    [InlineData(18, 1, 0.02)]
    public void Screening_spares_many_AC_flows_and_misses_no_violation(int hour, double ratingShare, double allowancePu)
    {
        var demo = DemoGrid.Create();
        var grid =
            demo.WithBranches(
                [.. demo.Network.Branches.Select(b => b with { EmergencyRatingMw = ratingShare * Math.Round(1.3 * b.RatingMw) })]);
        var (point, limits) = (PointOf(demo, hour), Emergency with { VoltageAllowancePu = allowancePu });

        var (screened, full) = (Run(grid, point, limits), Run(grid, point, limits, screens: false));

        Assert.Equal(grid.Network.Branches.Count + point.UnitOn.Count(isOn => isOn), screened.Count);
        Assert.NotEmpty(full.SelectMany(result => result.Violations));
        Assert.Equal(full.SelectMany(result => result.Violations), screened.SelectMany(result => result.Violations));
        Assert.InRange(screened.Count(result => !result.IsSolvedInAc), 20, screened.Count);
    }

    private static IReadOnlyList<OutageResult> Run(GridCase grid, OperatingPoint point, StudyLimits? limits = null, bool screens = true) =>
        ContingencyAnalysis.Run(grid, new CaseFlow(grid), point, limits ?? Emergency, null, screens, TestContext.Current.CancellationToken);

    private static OperatingPoint PointOf(GridCase grid, int hour)
    {
        var truth = new GridSimulator(grid, new DateTimeOffset(2024, 10, 1, hour, 0, 0, TimeSpan.Zero)).Truth();
        return new OperatingPoint
        {
            UnitOn = [.. truth.Units.Select(unit => unit.State == UnitRunState.On)],
            UnitMw = [.. truth.Units.Select(unit => unit.Mw)],
            FarmMw = [.. truth.Farms.Select(farm => farm.Mw)],
            BusLoadMw = [.. truth.Buses.Select(bus => bus.LoadMw)],
        };
    }
}
