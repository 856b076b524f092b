using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class ExternalTests
{
    private static readonly SimulatorOptions Primary = new() { LoadError = 0, SecondaryControl = false };

    // 100 MW of the load stands at bus 1, and the farm and unit B stand at bus 2.
    private static GridCase Grid
    {
        get
        {
            var grid = Tiny.Case(500, Tiny.Unit("A", 1000, 350), Tiny.Unit("B", 200, 100, bus: 2))
                .WithFarm(100, [.. Enumerable.Repeat(50.0, 24)]);
            return grid with
            {
                Farms = [grid.Farms[0] with { Bus = 2 }],
                Network = new(100, [new(1, BusType.Reference, 100, 0), new(2, BusType.Load, 400, 40)], grid.Network.Branches, []),
            };
        }
    }

    // The fall is the 20 MW over the simulated governors' S/(R·f₀) and the simulated loads' D·P/f₀.
    [Theory]
    [InlineData(ExternalKind.Unit, 1, 1000, 500)]
    [InlineData(ExternalKind.Farm, 0, 1200, 500)]
    [InlineData(ExternalKind.Load, 0, 1200, 400)]
    public void Measured_power_moves_frequency_and_gets_no_simulated_help(ExternalKind kind, int index, double governedMw, double dampedMw)
    {
        var (simulator, element) = (Grid.Simulate(Primary), new ExternalElement(kind, index));
        double Mw(GridReading reading) => kind switch
        {
            ExternalKind.Unit => reading.Units[index].Mw,
            ExternalKind.Farm => reading.Farms[index].Mw,
            _ => reading.Buses[index].LoadMw,
        };
        simulator.MakeExternal([element]);
        var before = simulator.Run(minutes: 1);
        var measuredMw = Mw(before) + (kind == ExternalKind.Load ? 20 : -20);

        simulator.SetExternal(element, new ExternalReading(measuredMw));
        var after = simulator.Run(minutes: 3);

        Assert.Equal(50, before.FrequencyHz, 1e-4);
        Assert.Equal(measuredMw, Mw(after), 1e-9);
        Assert.Equal(50 - (20 / ((governedMw / (0.05 * 50)) + (dampedMw / 50))), after.FrequencyHz, 1e-4);
    }

    [Theory]
    [InlineData(ExternalKind.Unit, 1)]
    [InlineData(ExternalKind.Farm, 0)]
    [InlineData(ExternalKind.Load, 1)]
    public void Measured_reactive_power_moves_the_voltage(ExternalKind kind, int index)
    {
        ExternalElement[] all = [new(ExternalKind.Unit, 1, true), new(ExternalKind.Farm, 0, true), new(ExternalKind.Load, 1, true)];
        var simulator = Grid.Simulate(Primary);
        simulator.MakeExternal(all);
        Array.ForEach(all, element => simulator.SetExternal(element, new ExternalReading(element.Kind == ExternalKind.Load ? 100 : 50)));
        var beforePu = simulator.Truth().Buses[1].VoltagePu;

        simulator.SetExternal(new(kind, index, true), kind == ExternalKind.Load ? new(100, Mvar: -20) : new(50, Mvar: 20));

        // 0.2 pu through two lines of 0.01 pu.
        Assert.Equal(1, beforePu, 1e-6);
        Assert.Equal(1.001, simulator.Truth().Buses[1].VoltagePu, 1e-5);
    }

    [Fact]
    public void An_external_unit_shows_its_equipments_state_and_takes_no_order_of_the_simulated_RTU()
    {
        var (simulator, unit) = (Grid.Simulate(), new ExternalElement(ExternalKind.Unit, 1));
        simulator.MakeExternal([unit]);
        (UnitRunState, double) After(ExternalReading? reading)
        {
            simulator.SetExternal(unit, reading);
            var truth = simulator.Run(seconds: 2).Units[1];
            return (truth.State, truth.Mw);
        }

        Assert.Contains("external", simulator.Apply(new GridControl(ControlKind.UnitSetPoint, 1, 80)));
        simulator.NoteExternalOrder(new GridControl(ControlKind.UnitSetPoint, 1, 80));
        Assert.Equal(80, simulator.Truth().Units[1].TargetMw);
        Assert.Equal((UnitRunState.Tripped, 0), After(null));
        Assert.Equal((UnitRunState.On, 90), After(new(90)));
        simulator.NoteExternalOrder(new GridControl(ControlKind.UnitRun, 1, 0));
        Assert.Equal((UnitRunState.Stopping, 40), After(new(40)));
        Assert.Equal((UnitRunState.Off, 0), After(new(0)));
    }

    [Fact]
    public void A_farm_at_its_cap_keeps_the_available_power_that_it_last_showed()
    {
        var (simulator, farm) = (Grid.Simulate(), new ExternalElement(ExternalKind.Farm, 0));
        simulator.MakeExternal([farm]);
        simulator.SetExternal(farm, new(70));
        simulator.NoteExternalOrder(new GridControl(ControlKind.FarmCap, 0, 40));

        simulator.SetExternal(farm, new(40));
        Assert.Equal(new FarmReading(40, 70, 40), simulator.Truth().Farms[0]);
        simulator.SetExternal(farm, new(30));
        Assert.Equal(new FarmReading(30, 30, 40), simulator.Truth().Farms[0]);
    }

    [Fact]
    public void Tenths_of_a_second_follow_the_same_course_as_whole_ones_also_across_a_save()
    {
        var (whole, fine) = (Grid.Simulate(Primary), Grid.Simulate(Primary));
        whole.Suffer(DisturbanceType.LoadStep, size: 50);
        fine.Suffer(DisturbanceType.LoadStep, size: 50);

        fine.AdvanceInTenthsTo(Tiny.Start.AddMilliseconds(150), TestContext.Current.CancellationToken);
        Assert.Equal(50 - (0.1 * 50 / (2 * 5 * 1200 / 50)), fine.Truth().FrequencyHz, 2e-4);
        fine = GridSimulator.Restore(Grid, fine.Save(), "test");
        for (var tenth = 2; tenth <= 30; tenth++)
        {
            fine.AdvanceInTenthsTo(Tiny.Start.AddMilliseconds(100 * tenth), TestContext.Current.CancellationToken);
        }

        Assert.Equal(whole.Run(seconds: 3).FrequencyHz, fine.Truth().FrequencyHz, 1e-9);
    }
}
