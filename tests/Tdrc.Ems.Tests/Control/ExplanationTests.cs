using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class ExplanationTests
{
    [Fact]
    public async Task A_line_at_its_limit_is_named_with_what_it_adds_to_each_price_and_the_units_on_both_sides_of_it()
    {
        var plan = await PlanAsync(SmallGrid.Create(ratingMw: 150));

        var period = plan.Explanations[5];
        var line = Assert.Single(period.Lines);
        Assert.Equal(2, line.Branch);
        Assert.Equal(line.LimitMw, line.FlowMw, tolerance: 0.01);
        Assert.All(plan.Prices.Zip(line.PerMwh), bus => Assert.Equal(bus.First.EnergyPerMwh[5], period.MeanPricePerMwh + bus.Second, 0.01));
        Assert.True(line.PerMwh[0] < -5);
        Assert.Equal(2, period.Marginal.Count);
        Assert.All(period.Marginal, plant =>
        {
            var unit = SmallGrid.Create().Units.Single(unit => $"unit.{unit.Id}" == plant.Element);
            Assert.Equal(unit.EnergyCostPerMwh, plant.CostPerMwh, 1e-6);
            Assert.Equal(unit.EnergyCostPerMwh, plan.Prices[unit.Bus - 1].EnergyPerMwh[5], 0.01);
        });
    }

    [Theory]
    [InlineData(450, 500, 30, CausingLimit.Capacity)]
    [InlineData(330, 500, 30, CausingLimit.Reserve)]
    [InlineData(200, 100, 30, CausingLimit.Branch)]
    [InlineData(200, 500, 1, CausingLimit.Cost)]
    public async Task A_start_has_the_limit_that_the_other_units_could_not_keep(
        double loadMw, double ratingMw, double costPerMwh, CausingLimit limit)
    {
        // The load is at its lowest at the start, and 80 MW above the one given at noon.
        var grid = SmallGrid.Create(loadMw, swingMw: 80, ratingMw) with
        {
            Units =
            [
                SmallGrid.Unit("Base", 1, 200, 10) with { MustRun = true }, SmallGrid.Unit("Old", 1, 200, 15) with { MustRun = true },
                SmallGrid.Unit("Local", 3, 200, costPerMwh, initialHours: -0.1),
            ],
        };

        var plan = await PlanAsync(grid, new EmsSettings { TripReserve = limit == CausingLimit.Reserve });

        var start = Assert.Single(
            plan.Explanations.Take(13).SelectMany(period => period.Causes), cause => cause.Action == CausedAction.Start);
        Assert.Equal((limit, "unit.Local", limit == CausingLimit.Branch ? 2 : 0), (start.Limit, start.Elements.Single(), start.Branch));
    }

    [Theory]
    [InlineData(3, 500, CausingLimit.MinimumOutput)]
    [InlineData(1, 40, CausingLimit.Branch)]
    public async Task Curtailment_has_its_limit(int farmBus, double ratingMw, CausingLimit limit)
    {
        var grid = SmallGrid.Create(loadMw: farmBus == 3 ? 70 : 150, ratingMw: ratingMw);
        grid = grid with
        {
            Units = [SmallGrid.Unit("Local", 3, 200, 30) with { MustRun = true }],
            Farms = [new Farm("W", farmBus, 100)],
        };
        grid = farmBus == 3 ? grid : grid with
        {
            Network = grid.Network.WithBranches([.. grid.Network.Branches.Select(
            (branch, index) => branch with { InService = index != 0 })])
        };

        var cause = Assert.Single((await PlanAsync(grid, new EmsSettings { TripReserve = false })).Explanations[5].Causes);

        Assert.Equal((CausedAction.Curtailment, limit, "farm.W"), (cause.Action, cause.Limit, cause.Elements.Single()));
        Assert.InRange(cause.Mw, 10, 35);
    }

    [Theory]
    [InlineData(1100, 2000, CausingLimit.Capacity)]
    [InlineData(600, 100, CausingLimit.Branch)]
    public async Task Shedding_has_its_limit(double loadMw, double ratingMw, CausingLimit limit)
    {
        var plan = await PlanAsync(SmallGrid.Create(loadMw, ratingMw: ratingMw));

        var cause = Assert.Single(plan.Explanations[5].Causes);

        Assert.Equal((CausedAction.Shedding, limit, "bus.3"), (cause.Action, cause.Limit, cause.Elements.Single()));
    }

    private static async Task<Plan> PlanAsync(GridCase grid, EmsSettings? settings = null)
    {
        var loop = new Loop(grid, settings);
        await loop.RunAsync();
        return loop.DayAheads.First();
    }
}
