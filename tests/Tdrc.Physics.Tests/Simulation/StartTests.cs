using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class StartTests
{
    [Theory]
    [InlineData("demo", "2024-07-01")]
    [InlineData("sg126", "2012-10-01")]
    [InlineData("ieee118", "2012-06-27")]
    public void A_case_begins_balanced_in_AC_and_within_its_ratings(string name, string day)
    {
        var grid = Load(name);
        foreach (var step in Enumerable.Range(0, 5))
        {
            var simulator = new GridSimulator(grid, TimeText.Parse(day, "day").AddHours(101 * step), Tiny.Quiet);

            var truth = simulator.Truth();
            simulator.Run(minutes: 2);

            Assert.True(truth.VoltagesValid);
            Assert.Equal(truth.LoadMw + truth.LossesMw, truth.GenerationMw + truth.WindMw, 0.01);
            Assert.Equal(0, truth.ShedMw);
            Assert.InRange(truth.Branches.Max(branch => branch.Loading), 0.3, 1);
            Assert.InRange(simulator.Totals.Frequency.MinHz, 49.97, 50);
            Assert.InRange(simulator.Totals.Frequency.MaxHz, 50, 50.03);
        }
    }

    [Fact]
    public void A_day_of_the_126_bus_grid_stays_in_AC_and_its_energy_adds_up()
    {
        var simulator = new GridSimulator(Load("sg126"), TimeText.Parse("2012-10-01", "day"));

        simulator.Run(minutes: 24 * 60);

        var totals = simulator.Totals;
        Assert.Equal((0, 0), (totals.SecondsWithoutAcSolution, totals.ShedMwh));
        Assert.InRange(totals.LossesMwh / totals.ServedMwh, 0.02, 0.06);
        Assert.Equal(totals.ServedMwh + totals.LossesMwh, totals.GeneratedMwh + totals.WindMwh, 0.1);
    }

    [Fact]
    public void Units_are_added_where_the_initial_ones_cannot_carry_the_load_or_a_line_cannot()
    {
        var off = Tiny.Unit("B", 300, 0, bus: 2) with { InitialHours = -3 };
        var weak = new Branch(1, 2, 0, 0.01, RatingMw: 300);

        Assert.Equal(UnitRunState.Off, Tiny.Case(400, Tiny.Unit("A", 500, 400), off).Simulate().Truth().Units[1].State);
        Assert.Equal(0, Tiny.Case(600, Tiny.Unit("A", 500, 400), off).Simulate().Truth().ShedMw);
        Assert.InRange(Tiny.Case(400, Tiny.Unit("A", 500, 400), off).WithBranches(weak).Simulate().Truth().Branches[0].Loading, 0.85, 0.95);
    }

    [Fact]
    public void Too_much_wind_begins_capped_and_too_much_load_begins_shed()
    {
        var unit = Tiny.Unit("A", 500, 400) with { MinMw = 200 };

        var windy = Tiny.Case(300, unit).WithFarm(250, 250, 250).Simulate().Run(minutes: 10);
        var overloaded = Tiny.Case(600, unit).Simulate().Run(minutes: 10);

        Assert.Equal((100, 50), (Math.Round(windy.WindMw, 3), Math.Round(windy.FrequencyHz, 3)));
        Assert.Equal((100, 50), (Math.Round(overloaded.ShedMw, 3), Math.Round(overloaded.FrequencyHz, 3)));
    }

    private static GridCase Load(string name) => CaseFolder.Load(name == "demo" ? name : ReferenceData.PathOf($"cases/{name}"));
}
