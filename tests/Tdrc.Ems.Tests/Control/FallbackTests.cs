using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class FallbackTests
{
    [Fact]
    public async Task Units_behind_a_dead_link_get_no_orders_and_their_load_is_estimated()
    {
        var loop = new Loop(SmallGrid.Create(swingMw: 60), startHour: 4);
        await loop.RunAsync(minutes: 61);

        loop.Disturb(DisturbanceType.RtuOutage, "rtu3", minutes: 60);
        loop.Desk.Commands.Clear();
        await loop.RunAsync(minutes: 59);

        Assert.Contains(
            "unit Local, farm W, load at bus 3", loop.Desk.Status.Conditions.Single(condition => condition.Key == "telemetry").Message);
        Assert.NotEmpty(loop.Desk.Commands);
        Assert.DoesNotContain(loop.Desk.Commands, command => command.Tag.StartsWith("unit.Local", StringComparison.Ordinal));
        Assert.Equal(loop.Simulator.Truth().LoadMw, loop.Redispatches.Last().LoadMw[0], tolerance: 25);
        await loop.RunAsync(minutes: 2);
        Assert.DoesNotContain("telemetry", loop.Alarms);
        loop.AssertServed();
    }

    [Fact]
    public async Task An_unseen_unit_is_scheduled_at_its_last_set_point_and_not_where_secondary_control_has_taken_it()
    {
        var loop = new Loop(SmallGrid.Create(swingMw: 60), startHour: 4);
        await loop.RunAsync(minutes: 20, stepMinutes: 5);
        var setPointMw = loop["Local"].TargetMw;
        loop.Disturb(DisturbanceType.RtuOutage, "rtu3", minutes: 60);
        await loop.RunAsync(minutes: 1);
        loop.Disturb(DisturbanceType.LoadStep, size: 60);
        loop.Advance(minutes: 9);
        Assert.InRange(loop["Local"].Mw - setPointMw, 10, 60);

        await loop.RunAsync();

        Assert.Equal(setPointMw, loop.Redispatches.Last().Units.Single(unit => unit.UnitId == "Local").PMw[0], tolerance: 0.1);
    }

    [Fact]
    public async Task A_plan_that_had_to_hold_an_unseen_unit_is_renewed_as_soon_as_the_unit_is_seen()
    {
        var loop = new Loop(SmallGrid.Create(swingMw: 60), startHour: 4);
        bool IsHeldInPlan() => loop.DayAheads.Last().Inputs.Units.Single(unit => unit.UnitId == "Local").Rules[^1].HasOn;
        await loop.RunAsync(minutes: 50, stepMinutes: 5);
        loop.Disturb(DisturbanceType.RtuOutage, "rtu3", minutes: 28);
        await loop.RunAsync(minutes: 10, stepMinutes: 5);
        Assert.True(IsHeldInPlan());

        await loop.RunAsync(minutes: 30, stepMinutes: 5);

        Assert.Equal(["start", "rolling", "telemetry"], loop.DayAheads.Select(plan => plan.Reason));
        Assert.False(IsHeldInPlan());
    }

    [Fact]
    public async Task With_no_telemetry_nothing_is_ordered_until_it_is_back()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 1);

        Array.ForEach(["rtu1", "rtu2", "rtu3"], rtu => loop.Disturb(DisturbanceType.RtuOutage, rtu, minutes: 40));
        loop.Desk.Commands.Clear();
        await loop.RunAsync(minutes: 39);

        Assert.Contains("blind", loop.Alarms);
        Assert.Empty(loop.Desk.Commands);
        await loop.RunAsync(minutes: 1);
        Assert.DoesNotContain("blind", loop.Alarms);
        Assert.NotEmpty(loop.Desk.Commands);
    }

    [Fact]
    public async Task A_dead_forecast_gives_persistence_in_a_wide_band_and_a_new_plan_once_it_is_back()
    {
        var loop = new Loop { ForecastIsDead = true };
        await loop.RunAsync(minutes: 30);

        var outlook = loop.Redispatches.Last().Outlook;
        Assert.Contains("forecast", loop.Alarms);
        Assert.True(outlook.IsFallback);
        Assert.Equal(50, outlook.Forecast[0].Mw[3], tolerance: 1);
        Assert.Equal(30, outlook.LowMw[3], tolerance: 1);

        loop.ForecastIsDead = false;
        await loop.RunAsync(minutes: 30);

        Assert.DoesNotContain("forecast", loop.Alarms);
        Assert.Equal([true, false], loop.SpecialPlans.Select(plan => plan.Outlook.IsFallback));
        loop.AssertServed();
    }

    [Fact]
    public async Task When_the_solver_has_no_time_units_keep_their_set_points_and_both_solves_are_alarms()
    {
        var loop = new Loop(settings: new EmsSettings { PlanTimeLimitSeconds = 0, RedispatchTimeLimitSeconds = 0 });

        await loop.RunAsync(minutes: 20);

        Assert.Equal(["no-plan", "plan-time-limit", "redispatch-failed"], loop.Alarms.Order());
        Assert.Empty(loop.Desk.Commands);
        loop.AssertServed();
    }

    [Fact]
    public async Task When_redispatch_fails_units_follow_the_last_one_to_its_end()
    {
        var loop = new Loop(SmallGrid.Create(swingMw: 100), startHour: 5);
        await loop.RunAsync(minutes: 120);
        var last = loop.Redispatches.Last();

        loop.OutlookIsBroken = true;
        await loop.RunAsync(minutes: 45);

        Assert.Contains("redispatch-failed", loop.Alarms);
        Assert.NotEqual(last.LoadMw[0], last.LoadMw[3], tolerance: 5);
        Assert.All(last.Units.Where(unit => unit.On[3]), unit => Assert.Equal(unit.PMw[3], loop[unit.UnitId].TargetMw, tolerance: 0.06));
        loop.Desk.Commands.Clear();
        await loop.RunAsync(minutes: 30);
        Assert.Empty(loop.Desk.Commands);
        loop.AssertServed();
    }

    [Fact]
    public async Task A_failed_plan_leaves_the_one_in_force_and_is_tried_again_after_an_hour()
    {
        var loop = new Loop(startHour: 23.5);
        await loop.RunAsync();

        loop.PlanFault = new InvalidOperationException("out of memory");
        await loop.RunAsync(minutes: 60);
        Assert.Contains("plan-failed", loop.Alarms);
        Assert.DoesNotContain("no-plan", loop.Alarms);
        loop.PlanFault = null;
        await loop.RunAsync(minutes: 30);

        Assert.DoesNotContain("plan-failed", loop.Alarms);
        Assert.Equal(SmallGrid.Start.AddHours(25).ToUnixTimeMilliseconds(), loop.DayAheads.Last().MadeMs);
    }

    [Fact]
    public async Task An_infeasible_day_gives_the_plan_that_breaks_least_and_an_alarm_that_names_the_limit()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 800, swingMw: 350), new EmsSettings { TripReserve = false, LoadReserve = 0 });

        await loop.RunAsync();

        Assert.Contains("of load at bus 3 cannot be served",
            loop.Desk.Status.Conditions.Single(condition => condition.Key == "plan-infeasible").Message);
        Assert.All(loop.DayAheads.Single().Units, unit => Assert.Equal(200, unit.PMw[12], 3));
    }

    [Fact]
    public async Task After_a_refusal_the_others_make_up_for_the_unit_and_it_is_tried_again_next_interval()
    {
        var loop = new Loop();
        var tag = Tags.UnitSetPointMw("Base");
        loop.Desk.RefusedTags.Add(tag);

        await loop.RunAsync(minutes: 14);

        Assert.Contains("in local control", loop.Desk.Status.Conditions.Single(condition => condition.Key == "command").Message);
        Assert.Single(loop.Desk.Commands, command => command.Tag == tag);
        var around = loop.Redispatches.Single(plan => plan.Reason == "refusal");
        Assert.Single(around.Units[0].PMw.Select(mw => Math.Round(mw, 3)).Distinct());

        loop.Desk.RefusedTags.Clear();
        await loop.RunAsync(minutes: 1);

        Assert.Equal(2, loop.Desk.Commands.Count(command => command.Tag == tag));
        Assert.DoesNotContain("command", loop.Alarms);
    }

    [Fact]
    public async Task An_unforeseen_fault_is_an_alarm_and_the_next_step_goes_on()
    {
        var loop = new Loop();
        await loop.RunAsync();

        loop.Desk.PlanIdInForce = 999;
        await loop.StepAsync();
        Assert.Contains("fault", loop.Alarms);
        loop.Desk.PlanIdInForce = loop.DayAheads.Single().Id;
        await loop.StepAsync();

        Assert.DoesNotContain("fault", loop.Alarms);
    }

    [Fact]
    public async Task While_plans_cannot_be_stored_dispatch_follows_them_all_the_same_and_they_are_stored_later()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 250), new EmsSettings { TripReserve = false });
        loop.Desk.StoresPlans = false;
        await loop.RunAsync(minutes: 70);

        // With no reserve for it, a trip would leave the other units short.
        string[] insecure = ["n-1", "n-1.unit.Base.shortfall", "n-1.unit.Old.shortfall"];
        Assert.Equal([.. insecure, "storage"], loop.Alarms.Order());
        Assert.Equal(UnitRunState.Off, loop["Local"].State);
        loop.Desk.StoresPlans = true;
        await loop.RunAsync();

        Assert.Equal(insecure, loop.Alarms);
        Assert.Equal(["start", "rolling"], loop.DayAheads.Select(plan => plan.Reason));
        Assert.Equal(4, loop.Redispatches.Count(plan => plan.Reason == "schedule"));
    }

    [Fact]
    public async Task Orders_do_not_wait_for_a_database_that_hangs()
    {
        var (loop, gate) = (new Loop(SmallGrid.Create(swingMw: 100), startHour: 5), new TaskCompletionSource());
        await loop.RunAsync();
        loop.Desk.StorageGate = gate.Task;

        foreach (var _ in Enumerable.Range(0, 6))
        {
            loop.Desk.Commands.Clear();
            loop.Advance(minutes: 15);
            await loop.StepAsync();
            Assert.NotEmpty(loop.Desk.Commands);
        }

        gate.SetResult();
        await loop.RunAsync();
    }

    [Fact]
    public async Task Orders_for_a_breaker_that_has_closed_again_during_the_solve_are_not_sent()
    {
        var loop = new Loop(SmallGrid.Create(ratingMw: 260));
        await loop.RunAsync(minutes: 20);
        Assert.Null(loop.Simulator.Apply(new GridControl(ControlKind.BranchClose, 2, 0)));
        loop.Desk.Commands.Clear();

        loop.DuringRedispatch = () => Assert.Null(loop.Simulator.Apply(new GridControl(ControlKind.BranchClose, 2, 1)));
        await loop.RunAsync();

        Assert.Null(loop.DuringRedispatch);
        Assert.Empty(loop.Desk.Commands);
        await loop.RunAsync();
        Assert.All(loop.DayAheads.Last().Inputs.Branches, branch => Assert.True(branch.InService));
    }

    [Fact]
    public async Task A_breaker_whose_position_is_indeterminate_stays_as_it_was()
    {
        var loop = new Loop(SmallGrid.Create(ratingMw: 260));
        await loop.RunAsync(minutes: 5);

        loop.Desk.InvalidTags.Add(Tags.BranchBreaker(3));
        await loop.RunAsync(minutes: 60);

        Assert.Contains("breaker of branch 3", loop.Desk.Status.Conditions.Single(condition => condition.Key == "telemetry").Message);
        Assert.DoesNotContain("outage", loop.Desk.Plans.Select(plan => plan.Reason));
        Assert.True(loop.DayAheads.Last().Inputs.Branches[2].InService);
    }

    [Fact]
    public async Task A_plan_made_on_persistence_is_renewed_as_soon_as_there_is_a_model()
    {
        var loop = new Loop { HasModel = false };
        await loop.RunAsync(minutes: 5);

        loop.HasModel = true;
        await loop.RunAsync(minutes: 11);

        Assert.Equal([("start", true), ("forecast", false)], loop.DayAheads.Select(plan => (plan.Reason, plan.Outlook.IsFallback)));
    }
}
