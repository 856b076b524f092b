using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class MeterFaultTests
{
    private static readonly GridCase Grid = Tiny.Case(500, Tiny.Unit("A", 1000, 500));
    private static readonly SimulatorOptions Exact = Tiny.Quiet with { MeasurementNoise = 0 };

    [Theory]
    [InlineData(DisturbanceType.MeterStuck, 0, 250)]
    [InlineData(DisturbanceType.MeterScaled, -1, -300)]
    [InlineData(DisturbanceType.MeterOffset, 7, 307)]
    public void A_fault_spoils_one_meter_until_it_ends_and_survives_a_restart(DisturbanceType type, double size, double readsMw)
    {
        var simulator = Grid.Simulate(Exact);
        simulator.Suffer(type, "branch.1.p_mw", size, minutes: 10);
        simulator.Suffer(DisturbanceType.LoadStep, size: 100);
        simulator = GridSimulator.Restore(Grid, simulator.Save(), "saved");

        var truth = simulator.Run(minutes: 9);

        Assert.Equal(300, truth.Branches[0].Mw, 0.01);
        Assert.Equal(readsMw, simulator.Measure().Branches[0].Mw, 0.01);
        Assert.Equal(truth.Branches[1].Mw, simulator.Measure().Branches[1].Mw, 0.01);
        Assert.Equal(simulator.Run(minutes: 1).Branches[0].Mw, simulator.Measure().Branches[0].Mw, 0.01);
    }

    [Fact]
    public void A_breaker_can_show_the_opposite_of_its_state_or_miss_a_trip()
    {
        var simulator = Grid.Simulate(Exact);
        simulator.Suffer(DisturbanceType.BreakerMisreport, "1");
        simulator.Suffer(DisturbanceType.MeterStuck, "branch.2.breaker");
        simulator.Suffer(DisturbanceType.LineTrip, "2");

        Assert.Equal([true, false], simulator.Truth().Branches.Select(branch => branch.Closed));
        Assert.Equal([false, true], simulator.Measure().Branches.Select(branch => branch.Closed));
    }

    [Fact]
    public void A_scan_between_two_power_flows_is_still_of_one_instant()
    {
        var simulator = Grid.Simulate(Exact with { FlowStepSeconds = 60 });
        simulator.Suffer(DisturbanceType.LoadStep, size: 100);

        var truth = simulator.Run(seconds: 3);

        Assert.NotEqual(truth.LoadMw, truth.Branches.Sum(branch => branch.Mw), 1.0);
        Assert.Equal(truth.LoadMw, simulator.Measure().Branches.Sum(branch => branch.Mw), 1e-4);
    }
}
