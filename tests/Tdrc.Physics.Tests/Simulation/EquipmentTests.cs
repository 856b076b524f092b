using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class EquipmentTests
{
    private static readonly Unit Big = Tiny.Unit("A", 2000, 500);

    private static readonly Unit Peaker = Tiny.Unit("B", 100, 0) with
    {
        MinMw = 20,
        RampMwPerHour = 60,
        InitialHours = -5,
        MinUpHours = 2,
        MinDownHours = 2,
        StartupCost = 700,
        ShutdownCost = 50,
        NoLoadCostPerHour = 90,
    };

    [Fact]
    public void Units_follow_their_set_points_at_their_ramps()
    {
        var simulator = Tiny.Case(550, Big, Tiny.Unit("B", 100, 50) with { RampMwPerHour = 60 }).Simulate();

        simulator.Order(ControlKind.UnitSetPoint, 0, 470);
        simulator.Order(ControlKind.UnitSetPoint, 1, 80);

        Assert.Equal(60, simulator.Run(minutes: 10).Units[1].Mw, 1e-3);
        Assert.Equal(80, simulator.Run(minutes: 25).Units[1].Mw, 1e-3);
        Assert.Equal(50, simulator.Totals.Frequency.MinHz, 1e-4);
    }

    [Fact]
    public void A_unit_starts_and_stops_along_its_trajectory_and_pays_for_both()
    {
        var simulator = Tiny.Case(500, Big, Peaker).Simulate();
        Assert.Equal(-5, simulator.Truth().Units[1].StateHours);

        simulator.Order(ControlKind.UnitRun, 1, 1);
        var starting = simulator.Run(minutes: 15).Units[1];
        simulator.Order(ControlKind.UnitRun, 1, 1);
        var on = simulator.Run(minutes: 105).Units[1];
        simulator.Order(ControlKind.UnitRun, 1, 0);
        var stopping = simulator.Run(minutes: 15).Units[1];
        simulator.Run(minutes: 45);

        Assert.Equal((UnitRunState.Starting, 0.25, 15), (starting.State, starting.StateHours, Math.Round(starting.Mw, 3)));
        Assert.Equal((UnitRunState.On, 2, 20), (on.State, on.StateHours, Math.Round(on.Mw, 3)));
        Assert.Equal((UnitRunState.Stopping, -0.25, 5), (stopping.State, stopping.StateHours, Math.Round(stopping.Mw, 3)));
        Assert.Equal(
            [(0, UnitRunState.Starting), (20, UnitRunState.On), (120, UnitRunState.Stopping), (140, UnitRunState.Off)],
            simulator.TakeEvents().Select(e => ((int)Math.Round((e.Time - Tiny.Start).TotalMinutes), (UnitRunState)e.Value)));
        Assert.Equal(1, simulator.Totals.Starts);
        Assert.Equal((20 * 500 * 3) + 700 + 50 + (90 * 140 / 60.0), simulator.Totals.Cost, 0.5);
    }

    [Theory]
    [InlineData(ControlKind.UnitSetPoint, 0, 2001, "not from 0 to 2000 MW")]
    [InlineData(ControlKind.UnitSetPoint, 0, double.NaN, "not a finite number")]
    [InlineData(ControlKind.UnitSetPoint, 2, 1, "no such control")]
    [InlineData(ControlKind.UnitRun, 0, 0.5, "neither 0 nor 1")]
    [InlineData(ControlKind.UnitRun, 0, 0, "last one on")]
    [InlineData(ControlKind.UnitRun, 1, 1, "down for 1 h of its minimum 2 h")]
    [InlineData(ControlKind.FarmCap, 0, -1, "not from 0 to 80 MW")]
    [InlineData(ControlKind.BusShed, 0, 5, "bus 1 has no load")]
    [InlineData(ControlKind.BusShed, 1, -5, "below 0")]
    [InlineData(ControlKind.BranchClose, 1, 1, "locked out until 2030-01-01T00:10Z")]
    public void A_refused_control_gives_its_reason_and_changes_nothing(ControlKind kind, int index, double value, string reason)
    {
        var simulator = Tiny.Case(500, Big, Peaker with { InitialHours = -1 }).WithFarm(80, 0, 0).Simulate();
        simulator.Suffer(DisturbanceType.LineTrip, "2", minutes: 10);
        var before = simulator.Save();

        Assert.Contains(reason, simulator.Apply(new GridControl(kind, index, value)));
        Assert.Equal(before, simulator.Save());
    }

    [Fact]
    public void Cost_curves_and_cold_starts_are_priced()
    {
        var curved = Big with { CostCurve = [new(0, 0), new(400, 4000), new(2000, 52000)] };
        var cold = Tiny.Unit("B", 1e-6, 0) with { InitialHours = -5, StartupCost = 100, StartupSteps = [new(4, 300), new(9, 900)] };
        var simulator = Tiny.Case(500, curved, cold).Simulate();

        simulator.Order(ControlKind.UnitRun, 1, 1);
        simulator.Run(minutes: 60);

        Assert.Equal(4000 + (100 * 30) + 300, simulator.Totals.Cost, 0.01);
    }

    [Fact]
    public void A_unit_in_a_planned_outage_begins_off_and_may_start_in_time_for_its_end()
    {
        var simulator = Tiny.Case(500, Big, Peaker with { InitialHours = 5, Outages = [new(Tiny.Start, Tiny.Start.AddHours(1))] })
            .Simulate();

        Assert.Equal(UnitRunState.Off, simulator.Run(minutes: 20).Units[1].State);
        Assert.Contains("planned outage", simulator.Check(new GridControl(ControlKind.UnitRun, 1, 1)));
        simulator.Run(minutes: 10);
        simulator.Order(ControlKind.UnitRun, 1, 1);
    }

    [Fact]
    public void A_tripped_unit_refuses_to_run_until_its_outage_ends()
    {
        var simulator = Tiny.Case(520, Big, Tiny.Unit("B", 100, 20)).Simulate();
        var start = new GridControl(ControlKind.UnitRun, 1, 1);

        simulator.Suffer(DisturbanceType.UnitTrip, "B", minutes: 30);

        Assert.Equal(UnitRunState.Tripped, simulator.Run(minutes: 29).Units[1].State);
        Assert.Contains("has tripped", simulator.Check(start));
        Assert.Contains("not running", simulator.Disturb(new Disturbance(DisturbanceType.UnitTrip, "B")));
        Assert.Equal(UnitRunState.Off, simulator.Run(minutes: 1).Units[1].State);
        Assert.Null(simulator.Check(start));
    }

    [Fact]
    public void A_cap_takes_hold_at_the_farms_ramp_and_curtailment_is_priced()
    {
        var simulator = Tiny.Case(580, Big).WithFarm(100, 80, 80).Simulate();

        simulator.Order(ControlKind.FarmCap, 0, 20);

        Assert.Equal(50, simulator.Run(minutes: 3).WindMw, 1e-6);
        Assert.Equal(new FarmReading(20, 80, 20), simulator.Run(minutes: 57).Farms[0]);
        Assert.Equal(57, simulator.Totals.CurtailedMwh, 0.02);
        Assert.Equal(50 * simulator.Totals.CurtailedMwh, simulator.Totals.PenaltyCost, 1e-6);
    }

    [Fact]
    public void Ordered_shedding_holds_until_it_is_lifted()
    {
        var simulator = Tiny.Case(500, Big).Simulate();

        simulator.Order(ControlKind.BusShed, 1, 30);
        var shed = simulator.Run(minutes: 20);
        simulator.Order(ControlKind.BusShed, 1, 0);

        Assert.Equal((470, 47, 30), (Math.Round(shed.LoadMw, 3), Math.Round(shed.Buses[1].LoadMvar, 3), shed.ShedMw));
        Assert.Equal(500, simulator.Run(minutes: 20).LoadMw, 1e-3);
        Assert.Equal(10, simulator.Totals.ShedMwh, 1e-6);
    }

    [Fact]
    public void A_wind_collapse_comes_and_goes_over_minutes()
    {
        var simulator = Tiny.Case(600, Big).WithFarm(100, 100, 100).Simulate();

        simulator.Suffer(DisturbanceType.WindCollapse, size: 0.8, minutes: 20);

        Assert.Equal(60, simulator.Run(minutes: 2).WindAvailableMw, 1e-6);
        Assert.Equal(20, simulator.Run(minutes: 10).WindAvailableMw, 1e-6);
        Assert.Equal(100, simulator.Run(minutes: 13).WindAvailableMw, 1e-6);
    }

    [Theory]
    [InlineData(125, null)]
    [InlineData(150, 41.25)]
    [InlineData(200, 10.0)]
    public void An_overload_trips_in_inverse_time_and_recloses(double loadMw, double? tripMinutes)
    {
        // The rated line takes all but a thousandth of the flow.
        Branch[] branches = [new(1, 2, 0, 1e-4, 0, 90, 100), new(1, 2, 0, 0.1)];
        var network = new Network(100, [new(1, BusType.Reference), new(2, BusType.Load, 1)], branches, []);
        var simulator = (Tiny.Case(loadMw, Big) with { Network = network }).Simulate();

        simulator.Run(minutes: tripMinutes + 31 ?? 120);

        var breaker = simulator.TakeEvents().Select(e => (Minutes: (e.Time - Tiny.Start).TotalMinutes, e.Value)).ToList();
        var record = simulator.Totals.Overloads[0];
        Assert.Equal(tripMinutes is null ? [] : [0, 1], breaker.Select(change => change.Value));
        Assert.Equal(tripMinutes ?? 120, record.LongestSeconds / 60, 0.5);
        Assert.Equal(loadMw / 90, record.PeakLoading, 0.01);
        Assert.All(breaker, change => Assert.Equal(tripMinutes!.Value + (30 * change.Value), change.Minutes, 0.5));
    }

    [Fact]
    public void An_order_to_open_cancels_the_reclosing()
    {
        var simulator = Tiny.Case(500, Big).Simulate();

        simulator.Suffer(DisturbanceType.LineTrip, "1", minutes: 5);
        simulator.Order(ControlKind.BranchClose, 0, 0);

        Assert.False(simulator.Run(minutes: 10).Branches[0].Closed);
        simulator.Order(ControlKind.BranchClose, 0, 1);
    }

    [Fact]
    public void With_no_AC_solution_it_goes_on_in_DC_and_says_so()
    {
        var simulator = Tiny.Case(500, Big).WithBranches(new(1, 2, 0, 0.12), new(1, 2, 0, 0.12)).Simulate();

        simulator.Suffer(DisturbanceType.LineTrip, "1", minutes: 5);

        var failed = simulator.Run(minutes: 1);
        Assert.False(failed.VoltagesValid);
        Assert.Equal(500, failed.Branches[1].Mw, 1e-3);
        Assert.True(simulator.Run(minutes: 5).VoltagesValid);
        Assert.Equal(300, simulator.Totals.SecondsWithoutAcSolution);
        Assert.Equal(
            [(1, 0), (-1, 1)],
            simulator.TakeEvents().Where(e => e.Kind == GridEventKind.VoltageValidity).Select(e => (e.Index, (int)e.Value)));
    }

    [Fact]
    public void Units_on_one_bus_share_its_Mvar_by_their_ranges()
    {
        var small = Tiny.Unit("B", 100, 0) with { MinMvar = -100, MaxMvar = 100 };

        var truth = Tiny.Case(500, Big with { MinMvar = -300, MaxMvar = 300 }, small).Simulate().Truth();

        Assert.Equal(truth.Branches.Sum(branch => branch.Mvar), truth.Units.Sum(unit => unit.Mvar), 1e-6);
        Assert.Equal(3 * truth.Units[1].Mvar, truth.Units[0].Mvar, 1e-6);
    }
}
