using Tdrc.Operations.Studies;
using Tdrc.PowerFlow;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class OperationTests
{
    [Fact]
    public async Task Shedding_that_is_too_small_to_order_counts_as_none()
    {
        var grid = SmallGrid.Create();
        var field = new SimulatedField(grid, new GridSimulator(grid, SmallGrid.Start), rtuCount: 1);
        var state = new StateReader(grid).Read(await field.ReadAsync(Loop.Cancellation));
        var orders = new Orders(NetworkAnalysis.Of(grid, state, new CaseFlow(grid), before: null));

        Assert.Equal([0, 0, 0], orders.WorthShedding([0, 0, 0.03]));
        Assert.Empty(orders.Shedding([0, 0, 0.03]));
        Assert.Equal([0, 0, 0.1], orders.WorthShedding([0, 0, 0.1]));
    }

    [Fact]
    public async Task A_day_with_starts_stops_and_congestion_runs_across_the_midnight_plan()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 480, swingMw: 220, ratingMw: 250), startHour: 2);

        await loop.RunAsync(minutes: 23 * 60, stepMinutes: 5);

        loop.AssertServed();
        Assert.Equal(["start", "schedule"], loop.SpecialPlans.Select(plan => plan.Reason));
        Assert.Equal(SmallGrid.Start.AddDays(1).ToUnixTimeMilliseconds(), loop.SpecialPlans.Last().MadeMs);
        Assert.Equal(24, loop.DayAheads.Count());
        Assert.Equal(23 * 4, loop.Redispatches.Count(plan => plan.Reason == "schedule"));
        Assert.Contains(loop.Desk.Commands, command => command.Tag == Tags.UnitRun("Peak") && command.Value == 1);
        Assert.Equal(UnitRunState.Off, loop["Peak"].State);
        Assert.InRange(loop.Simulator.Totals.Overloads[1].PeakLoading, 0.93, 1.05);
        Assert.InRange(loop.Simulator.Totals.Overloads[1].LongestSeconds, 0, 900);
    }

    [Fact]
    public async Task Set_points_cover_the_losses_so_that_secondary_control_has_little_to_add()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 700));
        await loop.RunAsync(minutes: 60);

        var truth = loop.Simulator.Truth();
        var orderedMw = truth.Units.Where(unit => unit.State == UnitRunState.On).Sum(unit => unit.TargetMw);

        Assert.True(truth.LossesMw > 3);
        Assert.Equal(truth.LoadMw + truth.LossesMw - truth.WindMw, orderedMw, tolerance: 2.5);
    }

    [Fact]
    public async Task While_the_load_rises_set_points_cover_it_to_the_end_of_their_interval()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 480, swingMw: 220), startHour: 5);
        await loop.RunAsync(minutes: 60);

        // The load rises by 7 MW in half an interval.
        var truth = loop.Simulator.Truth();
        var riseMw = loop.Grid.Load.InterpolateMw(0, truth.Time.AddMinutes(15)) - loop.Grid.Load.InterpolateMw(0, truth.Time);
        Assert.Equal(truth.LoadMw + truth.LossesMw + riseMw, loop.Redispatches.Last().LoadMw[0], tolerance: 2.5);
    }

    [Fact]
    public async Task A_trip_brings_a_redispatch_at_once_and_a_plan_without_the_unit()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 61);

        loop.Disturb(DisturbanceType.UnitTrip, "Base");
        await loop.RunAsync();

        var redispatch = loop.Redispatches.Last();
        Assert.Equal(("outage", loop.Simulator.Time.ToUnixTimeMilliseconds()), (redispatch.Reason, redispatch.MadeMs));
        Assert.Equal(("outage", redispatch.MadeMs), (loop.DayAheads.Last().Reason, loop.DayAheads.Last().MadeMs));
        Assert.DoesNotContain(true, loop.DayAheads.Last().Units[0].On);
        await loop.RunAsync(minutes: 30);
        Assert.Equal(50, loop.Simulator.Truth().FrequencyHz, tolerance: 0.2);
    }

    [Fact]
    public async Task The_overload_after_a_line_trip_is_an_alarm_until_it_is_cleared_within_its_allowed_time()
    {
        var loop = new Loop(SmallGrid.Create(ratingMw: 260));
        await loop.RunAsync(minutes: 67);

        loop.Disturb(DisturbanceType.LineTrip, "3");
        await loop.RunAsync();
        Assert.Contains("overload.2", loop.Alarms);
        await loop.RunAsync(minutes: 45);

        Assert.DoesNotContain("overload.2", loop.Alarms);
        Assert.InRange(loop.Simulator.Truth().Branches[1].Loading, 0.9, 1);
        Assert.InRange(loop.Simulator.Totals.Overloads[1].LongestSeconds, 1, 900);
        Assert.Equal(0, loop.Simulator.Truth().ShedMw);
    }

    [Fact]
    public async Task An_outage_that_would_overload_a_line_is_an_alarm()
    {
        var grid = SmallGrid.Create();
        var weak = grid.Network.WithBranches(
            [.. grid.Network.Branches.Select(branch => branch with { RatingMw = 250, EmergencyRatingMw = 250 })]);
        var (secure, insecure) = (new Loop(grid), new Loop(grid with { Network = weak }));

        await secure.RunAsync(minutes: 60);
        await insecure.RunAsync(minutes: 60);

        Assert.DoesNotContain("n-1", secure.Alarms);
        Assert.Contains("without branch 2 (1-3)", insecure.Desk.Status.Conditions.Single(condition => condition.Key == "n-1").Message);
    }

    [Fact]
    public async Task Load_that_was_shed_as_a_last_resort_is_restored()
    {
        // At noon the load is some 50 MW more than the units and the wind can give.
        var loop = new Loop(SmallGrid.Create(loadMw: 790, swingMw: 310), startHour: 9);

        await loop.RunAsync(minutes: 210, stepMinutes: 2);
        Assert.Contains("shedding", loop.Alarms);
        Assert.Contains(loop.Desk.Commands, command => command.Tag == Tags.BusShedSetPointMw(3) && command.Value > 0);
        Assert.InRange(loop.Simulator.Truth().ShedMw, 20, 100);
        await loop.RunAsync(minutes: 210, stepMinutes: 2);

        Assert.InRange(loop.Simulator.Totals.Frequency.MinHz, 49.7, 50);
        Assert.DoesNotContain("shedding", loop.Alarms);
        Assert.Equal(0, loop.Simulator.Truth().ShedMw);
    }

    [Fact]
    public async Task Missed_intervals_are_skipped()
    {
        var loop = new Loop();
        await loop.RunAsync();

        loop.Advance(minutes: 100);
        await loop.RunAsync(minutes: 4);

        Assert.Equal(2, loop.Redispatches.Count());
        Assert.Equal(SmallGrid.Start.AddMinutes(105).ToUnixTimeMilliseconds(), loop.Desk.Status.NextRedispatchMs);
    }

    [Fact]
    public async Task A_case_with_no_farms_needs_no_forecast()
    {
        var grid = SmallGrid.Create();
        var loop = new Loop(
            grid with { Farms = [], Wind = new(SmallGrid.Start, grid.Wind.Step, [], Array.Empty<double[]>()) })
        { ForecastIsDead = true };

        await loop.RunAsync(minutes: 30);

        loop.AssertServed();
        Assert.Single(loop.DayAheads);
        Assert.DoesNotContain("forecast", loop.Alarms);
    }

    [Fact]
    public async Task The_deterministic_policy_holds_its_fixed_reserve()
    {
        var loop = new Loop(settings: new EmsSettings { FixedReserveMw = 120, TripReserve = false });

        await loop.RunAsync();

        var plan = loop.DayAheads.Single();
        Assert.Equal(120, plan.Units.Sum(unit => unit.ReserveUpMw[5]), 3);
        Assert.Equal(120, plan.Units.Sum(unit => unit.ReserveDownMw[5]), 3);
    }
}
