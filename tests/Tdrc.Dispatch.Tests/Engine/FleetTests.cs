using Tdrc.Cases;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

public sealed class FleetTests
{
    private static readonly Unit Backup = Unit("backup", 1, 0, 500, 100);

    [Fact]
    public void A_cost_curve_is_followed_up_to_the_price_of_the_next_unit()
    {
        var curved = Unit("curved", 1, 20, 100, 0) with { CostCurve = [new(20, 500), new(60, 900), new(100, 6900)] };

        var schedule = OneBus([curved, Backup], 40, 90).Optimum();

        AssertMw([40, 60], schedule.Units[0].OutputMw);
        Assert.Equal(700 + 900 + 3000, schedule.Costs.Energy, 1e-4);
    }

    [Theory]
    [InlineData(1, 10 + 40)]
    [InlineData(5, 70 + 40)]
    public void A_start_costs_by_the_time_off(double hoursOff, double cost)
    {
        var unit = Unit("G", 1, 20, 100, 1) with { InitialHours = -hoursOff, StartupCost = 10, StartupSteps = [new(2, 40), new(4, 70)] };

        Assert.Equal(cost, OneBus([unit], 50, 0, 0, 50).Optimum().Costs.Startup, 1e-6);
    }

    [Fact]
    public void A_unit_ramps_down_to_a_planned_outage_and_up_after_it()
    {
        var unit = Unit("G", 1, 10, 100, 1) with
        {
            RampMwPerHour = 30,
            ShutdownMw = 20,
            StartupMw = 15,
            Outages = [new(Start.AddHours(2.5), Start.AddHours(3))],
        };

        AssertMw([50, 20, 0, 15, 45], OneBus([unit, Backup], 100, 100, 100, 100, 100).Optimum().Units[0].OutputMw);
    }

    [Fact]
    public void An_outage_that_comes_too_soon_to_ramp_down_for_still_happens()
    {
        var unit =
            Unit("G", 1, 10, 100, 1) with { RampMwPerHour = 10, InitialMw = 100, Outages = [new(Start.AddHours(1), Start.AddHours(9))] };

        AssertMw([100, 0], OneBus([unit, Backup], 100, 100).Optimum().Units[0].OutputMw);
    }

    [Fact]
    public void A_must_run_unit_runs_at_a_loss() =>
        AssertMw([30], OneBus([Unit("G", 1, 30, 100, 900) with { MustRun = true }, Backup], 80).Optimum().Units[0].OutputMw);

    [Theory]
    [InlineData(false, 70)]
    [InlineData(true, 55)]
    public void Under_the_pglib_convention_reserve_uses_up_the_ramp(bool withinRamps, double outputMw)
    {
        var unit = Unit("G", 1, 10, 100, 1) with { RampMwPerHour = 20, InitialMw = 50 };
        var problem =
            OneBus([unit, Backup with { ReserveUpMaxMw = 0 }], 100) with { SpinningReserveMw = [15], ReserveWithinRamps = withinRamps };

        AssertMw([outputMw], problem.Optimum().Units[0].OutputMw);
    }

    [Theory]
    [InlineData(60)]
    [InlineData(30)]
    [InlineData(15)]
    public void Costs_and_minimum_times_do_not_depend_on_the_period(int minutes)
    {
        var unit = Unit("G", 1, 10, 100, 200) with { NoLoadCostPerHour = 7, InitialHours = 1, MinUpHours = 3 };
        var problem = OneBus([unit, Backup], Arrays.Of(48 * 60 / minutes, _ => 50.0));

        var schedule = (problem with { Outlook = problem.Outlook with { Period = TimeSpan.FromMinutes(minutes) } }).Optimum();

        Assert.Equal((48 * 50 * 100) + (2 * ((10 * 100) + 7)), schedule.Costs.Total, 1e-3);
    }

    [Fact]
    public void A_rule_wins_over_minimum_times_and_ramps()
    {
        var unit = Unit("G", 1, 10, 100, 1) with { RampMwPerHour = 10, InitialMw = 90, InitialHours = 1, MinUpHours = 9, MinDownHours = 9 };
        UnitRule[] rules = [new() { MaxMw = 40 }, new() { Commitment = Commitment.Off }, new() { Commitment = Commitment.On }];

        var schedule = (OneBus([unit, Backup], 100, 100, 100) with { Rules = [rules, [UnitRule.Free, UnitRule.Free, UnitRule.Free]] })
            .Optimum();

        AssertMw([40, 0, 10], schedule.Units[0].OutputMw);
    }

    [Fact]
    public void A_load_error_is_covered_by_reserve_and_widens_the_band()
    {
        var problem = OneBus([Backup with { ReserveUpCostPerMwh = 1 }], 100, 100);
        var outlook =
            problem.Outlook with { SigmaMw = [], LoadSigmaMw = [0, 10], Scenarios = [new("hot", 1, []) { LoadErrorMw = [12, 0] }] };

        AssertMw([12, 19.5996], (problem with { Outlook = outlook }).Optimum().Units[0].ReserveUpMw);
    }
}
