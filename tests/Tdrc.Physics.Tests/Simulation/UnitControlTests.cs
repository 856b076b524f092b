using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class UnitControlTests
{
    [Fact]
    public void A_unit_holds_the_voltage_that_it_is_given_also_after_a_restore()
    {
        var grid = Tiny.Case(100, Tiny.Unit("A", 500, 100));
        var simulator = grid.Simulate();

        simulator.Order(ControlKind.UnitVoltageSetPoint, 0, 1.04);
        var truth = GridSimulator.Restore(grid, simulator.Save(), "state").Run(minutes: 1);

        Assert.Equal((1.04, 1.04), (truth.Buses[0].VoltagePu, truth.UnitRegulators[0].VoltageTargetPu));
        Assert.Equal("1.5 pu is not from 0.8 to 1.2 pu", simulator.Apply(new GridControl(ControlKind.UnitVoltageSetPoint, 0, 1.5)));
    }

    [Fact]
    public void The_time_outside_the_voltage_limits_is_counted()
    {
        var simulator = Tiny.Case(100, Tiny.Unit("A", 500, 100)).Simulate();
        simulator.Run(minutes: 1);

        simulator.Order(ControlKind.UnitVoltageSetPoint, 0, 1.12);
        simulator.Run(minutes: 2);

        Assert.Equal(120, simulator.Totals.SecondsOutsideVoltageLimits);
        Assert.Equal(0.02, simulator.Totals.WorstVoltageExcessPu, 1e-9);
    }

    [Theory]
    [InlineData(0, 120)]
    [InlineData(1, 170)]
    public void A_unit_off_agc_stays_at_its_set_point_while_the_others_follow_the_load(int agc, double expectedMw)
    {
        var simulator = Tiny.Case(300, Tiny.Unit("A", 400, 180), Tiny.Unit("B", 400, 120)).Simulate();
        simulator.Order(ControlKind.UnitAgc, 1, agc);

        simulator.Suffer(DisturbanceType.LoadStep, size: 100);
        var truth = simulator.Run(minutes: 15);

        Assert.Equal(expectedMw, truth.Units[1].Mw, 0.1);
        Assert.Equal(agc == 1, truth.UnitRegulators[1].IsOnAgc);
        Assert.Equal(50, truth.FrequencyHz, 1e-3);
    }
}
