using Tdrc.Operations.Studies;
using Tdrc.PowerFlow;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class EstimatedControlTests
{
    [Theory]
    [InlineData(DisturbanceType.MeterScaled, "unit.Base.p_mw", -1)]
    [InlineData(DisturbanceType.MeterOffset, "unit.Old.p_mw", 40)]
    [InlineData(DisturbanceType.MeterScaled, "bus.3.load_mw", 1.5)]
    [InlineData(DisturbanceType.MeterScaled, "farm.W.p_mw", 0)]
    [InlineData(DisturbanceType.MeterScaled, "branch.2.p_mw", 3)]
    [InlineData(DisturbanceType.MeterOffset, "bus.2.v_pu", -0.05)]
    [InlineData(DisturbanceType.BreakerMisreport, "branch.2.breaker", 0)]
    public async Task A_lying_meter_is_one_alarm_moves_no_unit_and_clears_when_it_has_mended(DisturbanceType type, string tag, double size)
    {
        var (clean, faulty) = (new Loop(), new Loop());
        await clean.RunAsync(minutes: 50);
        await faulty.RunAsync(minutes: 20);

        faulty.Disturb(type, tag, size, minutes: 31);
        await faulty.RunAsync(minutes: 1);
        Assert.Equal([$"meter.{tag}"], faulty.Alarms);
        await faulty.RunAsync(minutes: 29);

        Assert.Equal([$"meter.{tag}"], faulty.Alarms);
        Assert.Equal(clean.Desk.Plans.Count, faulty.Desk.Plans.Count);
        Assert.All(clean.Grid.Units, unit => Assert.Equal(clean[unit.Id].TargetMw, faulty[unit.Id].TargetMw, tolerance: 4));
        await faulty.RunAsync(minutes: 11);
        Assert.Empty(faulty.Alarms);
    }

    [Fact]
    public async Task With_the_estimator_off_the_same_meter_moves_the_units()
    {
        var loop = new Loop(settings: new EmsSettings { Estimator = false });
        await loop.RunAsync(minutes: 20);

        loop.Disturb(DisturbanceType.MeterScaled, "bus.3.load_mw", 1.5);
        await loop.RunAsync(minutes: 15);

        Assert.Equal(EstimatorState.Off, loop.Desk.Estimate?.State);
        Assert.True(loop.Redispatches.Last().LoadMw[0] > 1.4 * loop.Simulator.Truth().LoadMw);
    }

    [Fact]
    public async Task A_contact_that_misses_a_trip_is_overruled_and_the_outage_is_planned_for()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 5);

        loop.Disturb(DisturbanceType.MeterStuck, "branch.2.breaker");
        loop.Disturb(DisturbanceType.LineTrip, "2");
        await loop.RunAsync(minutes: 1);

        Assert.Contains(
            "takes it to be open", loop.Desk.Status.Conditions.Single(condition => condition.Key == "meter.branch.2.breaker").Message);
        Assert.Equal("outage", loop.DayAheads.Last().Reason);
        Assert.Equal([true, false, true], loop.Desk.Estimate?.Point.BranchClosed);
    }

    [Fact]
    public async Task The_estimate_follows_a_load_step_behind_a_dead_RTU()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 5);

        loop.Disturb(DisturbanceType.RtuOutage, "rtu3");
        loop.Disturb(DisturbanceType.LoadStep, "3", 100);
        await loop.RunAsync(minutes: 25);

        var (truth, values) = (loop.Simulator.Truth(), loop.Desk.Estimate!.Values.ToDictionary(value => value.Tag));
        var netMw = values["bus.3.load_mw"].Value - values["unit.Local.p_mw"].Value - values["farm.W.p_mw"].Value;
        Assert.Equal(truth.LoadMw - loop["Local"].Mw - truth.WindMw, netMw, tolerance: 3);
        Assert.Equal(truth.Buses[2].VoltagePu, values["bus.3.v_pu"].Value, tolerance: 0.003);
        Assert.Equal((MeterUse.Missing, false), (values["bus.3.load_mw"].Use, values["bus.3.load_mw"].HasMeasured));
        Assert.Contains("telemetry", loop.Alarms);
        Assert.Empty(loop.Desk.Estimate.FaultyTags);
    }

    [Fact]
    public async Task Units_behind_a_dead_RTU_still_count_as_reserve_for_a_trip_and_give_it()
    {
        var loop = new Loop();
        await loop.RunAsync(minutes: 20);
        var requiredMw = loop.Redispatches.Last().ReserveUpRequiredMw[0];

        loop.Disturb(DisturbanceType.RtuOutage, "rtu2");
        await loop.RunAsync(minutes: 15);
        var before = loop["Mid"].Mw;

        // Mid moves 60 MW in the half hour in which reserve must be there. The largest unit, whose loss it is for, also gives way a little.
        Assert.InRange(requiredMw - loop.Redispatches.Last().ReserveUpRequiredMw[0], 55, 75);

        loop.Disturb(DisturbanceType.UnitTrip, "Base");
        await loop.RunAsync(minutes: 10);

        Assert.InRange(loop["Mid"].Mw - before, 20, 200);
    }

    [Fact]
    public async Task An_excluded_meter_has_no_alarm_and_its_unit_is_still_dispatched()
    {
        var loop = new Loop();
        loop.Disturb(DisturbanceType.MeterScaled, "unit.Base.p_mw", -1);
        loop.Desk.Flags["unit.Base.p_mw"] = QualityFlag.Excluded;

        await loop.RunAsync(minutes: 20);

        var value = loop.Desk.Estimate!.Values.Single(value => value.Tag == "unit.Base.p_mw");
        Assert.Equal(MeterUse.Excluded, value.Use);
        Assert.Equal(loop["Base"].Mw, value.Value, tolerance: 4);
        Assert.Empty(loop.Alarms);
        Assert.Contains(loop.Desk.Commands, command => command.Tag == Tags.UnitSetPointMw("Base"));
    }

    [Theory]
    [InlineData(1.04, false)]
    [InlineData(2, true)]
    public async Task A_value_entered_by_hand_may_be_rough_but_not_wrong(double factor, bool isRejected)
    {
        var loop = new Loop();
        loop.Desk.Entered["bus.3.load_mw"] = factor * loop.Simulator.Truth().LoadMw;

        await loop.RunAsync(minutes: 2);

        Assert.Equal(isRejected, loop.Alarms.Contains("meter.bus.3.load_mw"));
    }

    [Fact]
    public async Task When_the_estimator_fails_the_ems_says_so_and_goes_on_from_the_meters_that_are_not_known_to_lie()
    {
        var loop = new Loop();
        loop.Disturb(DisturbanceType.MeterScaled, "bus.3.load_mw", 2);
        await loop.RunAsync(minutes: 5);

        loop.Desk.InvalidTags.AddRange(loop.Grid.Network.Buses.Select(bus => Tags.BusVoltagePu(bus.Id)));
        await loop.RunAsync(minutes: 30);

        Assert.Contains("no voltage is measured", loop.Desk.Status.Conditions.Single(condition => condition.Key == "estimator").Message);
        Assert.Equal((EstimatorState.Failed, 0), (loop.Desk.Estimate!.State, loop.Desk.Estimate.Values.Count));
        Assert.Equal(loop.Simulator.Truth().LoadMw, loop.Redispatches.Last().LoadMw[0], tolerance: 25);
        loop.AssertServed();
        loop.Desk.InvalidTags.Clear();
        await loop.RunAsync(minutes: 1);
        Assert.Equal(["meter.bus.3.load_mw"], loop.Alarms);
    }

    [Fact]
    public async Task Each_violation_has_its_own_alarm_and_the_table_is_renewed_on_a_switching_and_for_a_restarted_scada()
    {
        var grid = SmallGrid.Create();
        var weak =
            grid.Network.WithBranches([.. grid.Network.Branches.Select(branch => branch with { RatingMw = 250, EmergencyRatingMw = 250 })]);
        var loop = new Loop(grid with { Network = weak });
        await loop.RunAsync(minutes: 61);
        var table = loop.Desk.Security!;

        Assert.Superset(new HashSet<string> { "n-1", "n-1.branch.2.overload.3", "n-1.branch.3.overload.2" }, loop.Alarms.ToHashSet());
        Assert.Subset(
            loop.Alarms.ToHashSet(), table.Contingencies.SelectMany(row => row.Violations).Select(broken => broken.Key).ToHashSet());
        Assert.Equal(table.Contingencies.OrderByDescending(row => row.Severity), table.Contingencies);
        Assert.Equal(3 + loop.Simulator.Truth().Units.Count(unit => unit.State != UnitRunState.Off), table.Contingencies.Count);

        loop.Desk.Security = null;
        await loop.RunAsync(minutes: 1);
        Assert.Equal(table, loop.Desk.Security);
        loop.Disturb(DisturbanceType.LineTrip, "1");
        await loop.RunAsync();
        Assert.Equal(2, loop.Desk.Security!.Contingencies.Count(row => row.HasBranch));
    }

    [Fact]
    public async Task A_state_with_no_ac_solution_clears_no_security_alarm()
    {
        var grid = SmallGrid.Create();
        grid = grid with
        {
            Network = grid.Network.WithBranches([.. grid.Network.Branches.Select(branch => branch with { EmergencyRatingMw = 100 })]),
        };
        var field = new SimulatedField(grid, new GridSimulator(grid, grid.Load.Start), rtuCount: 1);
        var cancellation = TestContext.Current.CancellationToken;
        var sound = new StateReader(grid).Read(await field.ReadAsync(cancellation));
        var collapsed = sound with
        {
            Time = sound.Time.AddHours(1),
            Buses = [.. sound.Buses.Select(bus => bus with { ServedMw = 1000 * bus.ServedMw })],
        };
        var monitor = new SecurityMonitor(grid, new OperatingSettings());
        SecurityAnalysis? Analyse(GridState state) =>
            monitor.RunIfDue(NetworkAnalysis.Of(grid, state, new CaseFlow(grid), before: null), isLockstep: true, cancellation);
        Analyse(sound);
        var raised = monitor.Conditions;

        Assert.Empty(Analyse(collapsed)!.Outages);
        Assert.NotEmpty(raised);
        Assert.Equal(raised, monitor.Conditions);
    }

    [Fact]
    public async Task A_policy_sees_the_estimated_state()
    {
        var policy = new Watcher();
        var fault = new Disturbance(DisturbanceType.MeterScaled, "bus.3.load_mw", -1);
        var study = new ClosedLoop(SmallGrid.Create(), SmallGrid.Start, TimeSpan.FromMinutes(5))
        {
            Policy = policy,
            Scenario = [new(SmallGrid.Start, fault)],
        };

        await study.RunAsync(Loop.Cancellation);

        Assert.True(policy.State!.IsEstimated);
        Assert.Equal(["bus.3.load_mw"], policy.State.RejectedMeters);
        Assert.Equal(400, policy.State.DemandMw, tolerance: 20);
        Assert.InRange(policy.State.Buses[2].VoltagePu.GetValueOrDefault(), 0.95, 1.05);
    }

    private sealed class Watcher : IPolicy
    {
        public GridState? State { get; private set; }

        public Task<Answer> DecideAsync(Situation situation, CancellationToken cancellation)
        {
            State = situation.State;
            return Task.FromResult(new Answer { Orders = [] });
        }
    }
}
