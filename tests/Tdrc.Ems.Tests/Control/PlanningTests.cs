using Tdrc.Cases;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class PlanningTests
{
    [Fact]
    public async Task Redispatch_goes_on_with_no_plan_while_the_day_ahead_solve_runs()
    {
        var gate = new TaskCompletionSource();
        var loop = new Loop { PlanGate = gate.Task };
        foreach (var minutes in new[] { 0, 15, 15 })
        {
            loop.Advance(minutes);
            await loop.StepAsync();
        }

        await Wait.UntilAsync(async () =>
        {
            await loop.StepAsync();
            return loop.Desk.Plans.Count == 3;
        });
        Assert.Equal((3, "planning"), (loop.Desk.Plans.Count, loop.Desk.Status.Activity));
        gate.SetResult();
        await loop.RunAsync();

        Assert.Single(loop.DayAheads);
        Assert.Equal("plan", loop.Redispatches.Last().Reason);
        Assert.DoesNotContain("no-plan", loop.Alarms);
    }

    [Fact]
    public async Task A_plan_begins_from_the_units_real_state()
    {
        var grid = SmallGrid.Create(loadMw: 300);
        var loop = new Loop(grid with { Units = [.. grid.Units.SkipLast(1), grid.Units[^1] with { InitialHours = 0.5 }] });
        var peakMw = loop["Peak"].Mw;

        await loop.RunAsync();

        var plan = loop.DayAheads.Single();
        Assert.InRange(plan.Inputs.Units[^1].InitialH, 0.5, 0.56);
        Assert.Equal(peakMw, plan.Inputs.Units[^1].InitialMw, tolerance: 1);
        Assert.Equal([true, true, false], plan.Units[^1].On.Take(3));
    }

    [Fact]
    public async Task A_plan_made_at_night_has_the_losses_of_the_peak()
    {
        var grid = SmallGrid.Create(loadMw: 450, swingMw: 250);
        var loop = new Loop(
            grid with { Units = [.. grid.Units.Select(unit => unit with { Bus = 1 })] }, new EmsSettings { VoltageControl = false });
        await loop.RunAsync();

        // Two thirds of what the wind leaves take the direct line and one third the other two, each with 0.003 pu of resistance.
        var plan = loop.DayAheads.Single();
        var loadMw = grid.Load.InterpolateMw(0, SmallGrid.Start.AddHours(12.5));
        var lossesMw = 0.003 * 6 / 9 * Math.Pow(loadMw - 50, 2) / 100;
        Assert.InRange(plan.LoadMw[12] - loadMw, 0.9 * lossesMw, 1.15 * lossesMw);
    }

    [Fact]
    public async Task The_rest_of_the_day_is_planned_again_each_hour_and_the_next_hours_stay_as_announced()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 480, swingMw: 220), startHour: 2);

        await loop.RunAsync(minutes: 180, stepMinutes: 5);

        Assert.Equal([("start", 26), ("rolling", 25), ("rolling", 24), ("rolling", 23)],
            loop.DayAheads.Select(plan => (plan.Reason, plan.LoadMw.Count)));
        var (before, after) = (loop.DayAheads.SkipLast(1).Last(), loop.DayAheads.Last());
        Assert.Equal(before.Units.SelectMany(unit => unit.On.Take(1..7)), after.Units.SelectMany(unit => unit.On.Take(6)));
    }

    [Fact]
    public async Task A_rolling_plan_announces_the_start_that_a_lasting_load_step_calls_for_and_pays_for_the_change()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 500), new EmsSettings { TripReserve = false });
        await loop.RunAsync(minutes: 55, stepMinutes: 5);
        var before = loop.DayAheads.Single().Units.Count(unit => unit.On[5]);

        loop.Disturb(DisturbanceType.LoadStep, size: 200);
        await loop.RunAsync(minutes: 5, stepMinutes: 5);

        var plan = loop.DayAheads.Last();
        Assert.Equal(before + 1, plan.Units.Count(unit => unit.On[4]));
        Assert.True(plan.Costs.Single(item => item.Kind == "changes").Cost > 0);
    }

    [Fact]
    public async Task The_operator_is_asked_only_when_a_start_or_a_stop_changes()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 500), new EmsSettings { Approval = PlanApproval.Operator, TripReserve = false });
        await loop.RunAsync();
        loop.Desk.PlanIdInForce = loop.DayAheads.Single().Id;
        await loop.RunAsync(minutes: 115, stepMinutes: 5);

        loop.Disturb(DisturbanceType.LoadStep, size: 200);
        await loop.RunAsync(minutes: 5, stepMinutes: 5);

        Assert.Equal([PlanState.Proposed, PlanState.InForce, PlanState.Proposed], loop.DayAheads.Select(plan => plan.State));
    }

    [Fact]
    public async Task A_request_that_is_repeated_for_a_lost_receipt_is_taken_once()
    {
        var loop = new Loop();
        await loop.RunAsync();
        loop.Desk.Ask(new RunRequest { Kind = PlanKind.DayAhead });

        loop.Desk.HearsReceipts = false;
        await loop.RunAsync(minutes: 3);
        loop.Desk.HearsReceipts = true;
        await loop.RunAsync();

        Assert.Equal(["start", "operator"], loop.DayAheads.Select(plan => plan.Reason));
        Assert.Empty(loop.Desk.Requests);
    }

    [Fact]
    public async Task A_plan_of_version_1_poses_its_problem_as_it_did()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 500, ratingMw: 230));
        await loop.RunAsync();
        var plan = loop.DayAheads.Single();
        var inputs = plan.Inputs;
        plan.Inputs = new PlanInputs
        {
            Version = 1,
            Study = { inputs.Study },
            Units = { inputs.Units.Select(unit => new UnitInput { UnitId = unit.UnitId, InitialH = unit.InitialH }) },
            Branches = { inputs.Branches.Select(_ => new BranchInput { InService = true, RatingMw = 220, MarginMw = 9 }) },
            Loads = { inputs.Loads },
            SpinningReserveMw = { inputs.SpinningReserveMw },
        };
        plan.Inputs.Units[0].FixedMw = 150;
        plan.Inputs.Branches[2].Deratings.Add(new DeratingInput { UnitId = "Mid", WhenOn = true, Mw = 7 });

        var problem = StoredInputs.Read(loop.Grid, plan, "p.json");
        plan.Inputs.Branches[2].Deratings[^1].UnitId = "None";

        Assert.Equal((220, 9, 40_000), (problem.RatingMw![1][5], problem.MarginMw![1], problem.Elastic!.BeyondMarginPerMwh));
        Assert.Equal(new Dispatch.UnitRule { Commitment = Dispatch.Commitment.On, MinMw = 150, MaxMw = 150 }, problem.Rules![0][5]);
        Assert.Equal([new Dispatch.Derating(2, 2, WhenOn: true, 7)], problem.Deratings);
        Assert.Contains("a derating needs", Assert.Throws<InputException>(() => StoredInputs.Read(loop.Grid, plan, "p.json")).Message);
    }

    [Fact]
    public async Task A_proposed_plan_takes_effect_only_when_it_is_approved()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 250), new EmsSettings { Approval = PlanApproval.Operator, TripReserve = false });
        await loop.RunAsync(minutes: 90);

        Assert.All(loop.DayAheads, plan => Assert.Equal(PlanState.Proposed, plan.State));
        Assert.Contains("no-plan", loop.Alarms);
        Assert.Equal(UnitRunState.On, loop["Local"].State);

        loop.Desk.PlanIdInForce = loop.DayAheads.Last().Id;
        await loop.RunAsync(minutes: 60);

        Assert.DoesNotContain("no-plan", loop.Alarms);
        Assert.Equal(UnitRunState.Off, loop["Local"].State);
    }

    [Fact]
    public async Task A_restarted_ems_resumes_its_plan_and_the_operators_risk_level()
    {
        var loop = new Loop();
        await loop.RunAsync();
        loop.Desk.Ask(new RunRequest { Kind = PlanKind.DayAhead, GammaLsl = 0.001 });
        await loop.RunAsync(minutes: 20);

        loop.Restart();
        await loop.RunAsync();

        Assert.Equal(["start", "operator"], loop.DayAheads.Select(plan => plan.Reason));
        Assert.Equal(("start", 0.001), (loop.Redispatches.Last().Reason, loop.Redispatches.Last().Outlook.GammaLsl));
        Assert.Equal(SmallGrid.Start.AddHours(1).ToUnixTimeMilliseconds(), loop.Desk.Status.NextPlanMs);
        Assert.DoesNotContain("no-plan", loop.Alarms);
    }

    [Fact]
    public async Task A_restarted_ems_plans_anew_if_a_unit_tripped_meanwhile()
    {
        var loop = new Loop();
        await loop.RunAsync();
        loop.Disturb(DisturbanceType.UnitTrip, "Mid");

        loop.Restart();
        await loop.RunAsync();

        Assert.Equal([false, true], loop.DayAheads.Select(plan => plan.Inputs.Units[2].HasFixedMw));
    }

    [Fact]
    public async Task A_standby_does_nothing_until_it_gets_the_lease()
    {
        var loop = new Loop();
        loop.Desk.GrantsLease = false;
        await loop.RunAsync(minutes: 20);

        Assert.Equal((0, 0, "standby"), (loop.Desk.Commands.Count, loop.Desk.Plans.Count, loop.Desk.Status.Activity));
        loop.Desk.GrantsLease = true;
        await loop.RunAsync();
        Assert.NotEmpty(loop.Desk.Commands);
    }

    [Fact]
    public async Task A_unit_in_manual_control_gets_no_orders_and_is_planned_where_it_stands()
    {
        var loop = new Loop();
        loop.Desk.LockedTags.Add(Tags.UnitSetPointMw("Local"));

        await loop.RunAsync(minutes: 60);

        Assert.DoesNotContain(loop.Desk.Commands, command => command.Tag.StartsWith("unit.Local", StringComparison.Ordinal));
        var plan = loop.DayAheads.Last();
        Assert.All(plan.Units[3].PMw, mw => Assert.Equal(plan.Inputs.Units[3].InitialMw, mw, 3));
    }

    [Fact]
    public async Task An_operator_gets_a_redispatch_on_demand_and_an_alarm_for_a_bad_setting()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 1);

        loop.Desk.Ask(new RunRequest { Kind = PlanKind.Redispatch, GammaLsl = 2 });
        await loop.RunAsync();
        Assert.Contains("gamma_lsl", loop.Desk.Status.Conditions.Single(condition => condition.Key == "request").Message);
        loop.Desk.Ask(new RunRequest { Kind = PlanKind.Redispatch });
        await loop.RunAsync();

        Assert.Equal(["start", "operator"], loop.Redispatches.Select(plan => plan.Reason));
        Assert.DoesNotContain("request", loop.Alarms);
    }

    [Fact]
    public async Task A_stored_plan_is_solved_again_from_its_own_inputs_and_only_proposed()
    {
        var loop = new Loop(SmallGrid.Create(swingMw: 150));
        await loop.RunAsync(minutes: 90);
        var first = loop.DayAheads.Last();

        loop.Desk.Ask(new RunRequest { Kind = PlanKind.DayAhead, FromPlanId = first.Id });
        await loop.RunAsync();

        var again = loop.DayAheads.Last();
        Assert.Equal((PlanState.Proposed, first.Inputs), (again.State, again.Inputs));
        Assert.Equal(first.TotalCost, again.TotalCost, tolerance: 1e-6 * first.TotalCost);
    }

    [Fact]
    public async Task Another_risk_level_moves_only_its_edge_of_the_band_and_stays_once_it_is_approved()
    {
        var loop = new Loop { LowEdgeMw = study => study.GammaLsl < 0.002 ? 20 : 40 };
        await loop.RunAsync(minutes: 1);
        var first = loop.DayAheads.Single();

        loop.Desk.Ask(new RunRequest { Kind = PlanKind.DayAhead, FromPlanId = first.Id, GammaLsl = 0.001 });
        var runId = loop.Desk.Requests.Single().Id;
        await loop.RunAsync();

        var whatIf = loop.DayAheads.Last();
        Assert.Equal((PlanState.Proposed, runId, 0.001), (whatIf.State, whatIf.RunIds.Single(), whatIf.Outlook.GammaLsl));
        Assert.All(whatIf.Outlook.LowMw, mw => Assert.Equal(20, mw, 0.5));
        Assert.Equal((first.Outlook.HighMw, first.Outlook.Forecast), (whatIf.Outlook.HighMw, whatIf.Outlook.Forecast));
        Assert.Equal(first.Outlook.GammaLsl, loop.Desk.Status.RiskLevels.GammaLsl);

        loop.Desk.PlanIdInForce = whatIf.Id;
        await loop.RunAsync(minutes: 60, stepMinutes: 15);
        Assert.Equal(("rolling", 0.001), (loop.DayAheads.Last().Reason, loop.DayAheads.Last().Outlook.GammaLsl));
        loop.Restart();
        await loop.RunAsync();
        Assert.Equal(0.001, loop.Desk.Status.RiskLevels.GammaLsl);
    }

    [Fact]
    public async Task Each_request_is_answered_by_its_plan_or_by_the_cause_of_its_failure()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 1);
        async Task<string> AskAsync(RunRequest request)
        {
            loop.Desk.Ask(request);
            var id = loop.Desk.Requests[^1].Id;
            await loop.RunAsync();
            return id;
        }

        var plan = await AskAsync(new RunRequest { Kind = PlanKind.DayAhead });
        var redispatch = await AskAsync(new RunRequest { Kind = PlanKind.Redispatch });
        loop.PlanFault = new InvalidOperationException("out of order");
        var failed = await AskAsync(new RunRequest { Kind = PlanKind.DayAhead });

        Assert.Equal(
            [(PlanKind.DayAhead, plan), (PlanKind.Redispatch, redispatch)],
            loop.Desk.Plans.SelectMany(made => made.RunIds.Select(id => (made.Kind, id))));
        var failure = Assert.Single(loop.Desk.Status.RunFailures);
        Assert.Equal(failed, failure.RunId);
        Assert.EndsWith("out of order", failure.Cause);
    }

    [Fact]
    public async Task A_stored_plan_is_refused_for_another_case_or_from_a_later_release()
    {
        var loop = new Loop();
        await loop.RunAsync();
        var plan = loop.DayAheads.Single();

        var other = Assert.Throws<InputException>(() =>
            StoredInputs.Read(loop.Grid with { Units = [.. loop.Grid.Units.Skip(1)] }, plan, "p.json"));
        plan.Inputs.Version = 3;
        var later = Assert.Throws<InputException>(() => StoredInputs.Read(loop.Grid, plan, "p.json"));

        Assert.Equal("p.json, units: they are not the case's", other.Message);
        Assert.Equal("p.json, version: this release reads versions 1 to 2, not 3", later.Message);
    }
}
