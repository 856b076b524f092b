using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class StorageTests
{
    private static readonly Store Battery = new() { Id = "B", Bus = 3, PowerMw = 80, EnergyMwh = 320, ReserveUpCostPerMwh = 0.1 };

    private static readonly EmsSettings NoTripReserve = new() { TripReserve = false };

    [Fact]
    public async Task A_store_fills_at_night_keeps_its_energy_through_the_morning_and_gives_it_at_the_peak()
    {
        var grid = SmallGrid.Create(loadMw: 500, swingMw: 250);
        var (with, without) = (new Loop(grid with { Stores = [Battery] }, NoTripReserve), new Loop(grid, NoTripReserve));

        await with.RunAsync(minutes: 8 * 60, stepMinutes: 15);
        var morningMwh = Stored(with).EnergyMwh;
        await with.RunAsync(minutes: 8 * 60, stepMinutes: 15);
        var afternoonMwh = Stored(with).EnergyMwh;
        await with.RunAsync(minutes: 10 * 60, stepMinutes: 15);
        await without.RunAsync(minutes: 26 * 60, stepMinutes: 15);

        Assert.InRange(morningMwh, 290, 320);
        Assert.InRange(afternoonMwh, 0, 100);
        Assert.InRange(with.Simulator.Totals.Cost, 0, without.Simulator.Totals.Cost - 1000);
        with.AssertServed();
    }

    [Fact]
    public async Task A_store_leaves_its_trajectory_when_energy_is_worth_more_than_the_plan_thought()
    {
        // With four units that must run, the price is the same all day.
        var grid = SmallGrid.Create(loadMw: 300);
        grid = grid with { Units = [.. grid.Units.Take(4).Select(unit => unit with { MustRun = true })], Stores = [Battery] };
        var loop = new Loop(grid, NoTripReserve with { PlanEveryHours = 24 });
        await loop.RunAsync(minutes: 150, stepMinutes: 15);
        var planned = loop.DayAheads.Single().Stores[0];

        loop.Disturb(DisturbanceType.LoadStep, size: 190);
        await loop.RunAsync(minutes: 20);

        Assert.Equal(0, planned.PMw[2], 1e-3);
        Assert.InRange(Stored(loop).TargetMw, 30, 80);
    }

    [Fact]
    public async Task Reserve_that_a_store_holds_is_there_when_a_unit_trips()
    {
        var strong = Battery with { PowerMw = 220, EnergyMwh = 800 };
        var loop = new Loop(SmallGrid.Create() with { Stores = [strong] });
        await loop.RunAsync(minutes: 90, stepMinutes: 15);
        var lostMw = loop["Base"].Mw;
        var heldMw = loop.Redispatches.Last().Stores[0].ReserveUpMw[0];

        loop.Disturb(DisturbanceType.UnitTrip, "Base");
        await loop.RunAsync(minutes: 60);

        Assert.InRange(heldMw, 0.7 * lostMw, 440);
        Assert.Equal(0, loop.Simulator.Totals.ShedMwh);
        Assert.InRange(loop.Simulator.Totals.Frequency.MinHz, 49.5, 50);
        Assert.Equal(50, loop.Simulator.Truth().FrequencyHz, 0.02);
    }

    [Fact]
    public async Task A_manual_store_is_planned_around_from_its_measured_charge_and_the_plan_solves_again()
    {
        var loop = new Loop(SmallGrid.Create() with { Stores = [Battery] });
        await loop.RunAsync(minutes: 15, stepMinutes: 15);

        loop.Desk.LockedTags.Add(Tags.StoreSetPointMw("B"));
        loop.TakeOver(Tags.StoreAgc("B"), 0);
        loop.TakeOver(Tags.StoreSetPointMw("B"), 40);
        await loop.RunAsync(minutes: 45, stepMinutes: 5);

        var plan = loop.DayAheads.Last();
        var again = Dispatcher.Solve(StoredInputs.Read(loop.Grid, plan, "plan"), new() { Gap = plan.Inputs.Gap }, Loop.Cancellation);
        Assert.Contains(loop.DayAheads, earlier => earlier.Reason == "outage");
        Assert.Equal(40, Stored(loop).TargetMw);
        Assert.Equal(Stored(loop).EnergyMwh, plan.Inputs.Stores[0].InitialMwh, 0.01);
        Assert.All(plan.Stores[0].ReserveUpMw, mw => Assert.Equal(0, mw));
        Assert.Equal(plan.TotalCost, again.TotalCost, 0.01);
        loop.AssertServed();
    }

    [Fact]
    public async Task A_tripped_store_gets_no_orders_and_a_restarted_EMS_still_follows_the_plan()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 500, swingMw: 250) with { Stores = [Battery, Battery with { Id = "C" }] });
        await loop.RunAsync(minutes: 15, stepMinutes: 15);

        loop.Disturb(DisturbanceType.StoreTrip, "C");
        await loop.RunAsync(minutes: 5);
        var (plans, before) = (loop.DayAheads.Count(), loop.Redispatches.Last());
        loop.Restart();
        await loop.RunAsync();

        Assert.Equal("outage", loop.DayAheads.Last().Reason);
        Assert.DoesNotContain("command", loop.Alarms);
        Assert.Equal(plans, loop.DayAheads.Count());
        Assert.NotSame(before, loop.Redispatches.Last());
        Assert.Equal(before.Stores[0].ValuePerMwh[^1], loop.Redispatches.Last().Stores[0].ValuePerMwh[^1], 1.0);
    }

    private static StoreReading Stored(Loop loop) => loop.Simulator.Truth().Stores[0];
}
