using Tdrc.Cases;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class VoltageControlTests
{
    /// <summary>At the case's set points of 1 pu, the load's Mvar pull bus 3 below 0.95 pu.</summary>
    private static GridCase Sagging()
    {
        var grid = SmallGrid.Create();
        Bus Limited(Bus bus) => bus with { MinVoltagePu = 0.95, MaxVoltagePu = 1.05, LoadMvar = 0.9 * bus.LoadMw };
        return grid with
        {
            Network = new Network(100, [.. grid.Network.Buses.Select(Limited)], grid.Network.Branches, []),
            Units = [.. grid.Units.Where(unit => unit.Bus != 3)],
        };
    }

    [Fact]
    public async Task Set_points_bring_a_low_voltage_within_its_limits_and_lower_the_losses()
    {
        var (controlled, plain) = (new Loop(Sagging()), new Loop(Sagging(), new EmsSettings { VoltageControl = false }));

        await controlled.RunAsync(minutes: 60);
        await plain.RunAsync(minutes: 60);

        Assert.Equal(
            (0, 3600), (controlled.Simulator.Totals.SecondsOutsideVoltageLimits, plain.Simulator.Totals.SecondsOutsideVoltageLimits));
        Assert.True(controlled.Simulator.Totals.LossesMwh < 0.93 * plain.Simulator.Totals.LossesMwh);
        Assert.DoesNotContain(plain.Desk.Commands, command => command.Tag.EndsWith("v_setpoint_pu", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false, 1.02, 1.05)]
    [InlineData(true, 0.9999, 1.0001)]
    public async Task A_farm_and_a_store_lift_their_voltage_unless_they_are_manual(bool isManual, double leastPu, double mostPu)
    {
        var grid = Sagging() with
        {
            Farms = [new Farm("W", 3, 700)],
            Stores = [new Store { Id = "B", Bus = 3, PowerMw = 700, EnergyMwh = 10 }],
        };
        var loop = new Loop(grid);
        if (isManual)
        {
            loop.Desk.LockedTags.Add(Tags.FarmCapMw("W"));
            loop.Desk.LockedTags.Add(Tags.StoreSetPointMw("B"));
        }

        await loop.RunAsync(minutes: 60, stepMinutes: 15);

        var truth = loop.Simulator.Truth();
        Assert.All(
            [truth.Buses[2].VoltagePu, truth.FarmRegulators[0].VoltageTargetPu, truth.Stores[0].VoltageTargetPu],
            voltagePu => Assert.InRange(voltagePu, leastPu, mostPu));
    }

    [Fact]
    public async Task A_dear_unit_is_started_and_kept_on_for_a_voltage_that_no_set_point_can_hold()
    {
        var grid = Sagging();
        grid = grid with
        {
            Network = grid.Network.WithBranches([.. grid.Network.Branches.Select(line => line with { ReactancePu = 0.06 })]),
            Units = [.. grid.Units, SmallGrid.Unit("Local", 3, 50, 90, initialHours: -24)],
        };
        var loop = new Loop(grid, new EmsSettings { TripReserve = false });
        Assert.InRange(loop.Simulator.Truth().Buses[2].VoltagePu, 0.5, 0.9);

        await loop.RunAsync(minutes: 180, stepMinutes: 5);

        Assert.Equal((0, 0), (loop.Simulator.Totals.SecondsOutsideVoltageLimits, loop.Simulator.Totals.ShedMwh));
        Assert.DoesNotContain(false, loop.DayAheads.Last().Units[^1].On);
    }

    [Theory]
    [InlineData(0.0003, true)]
    [InlineData(0.02, false)]
    public async Task Load_is_shed_for_a_voltage_only_where_a_little_mends_it(double shortPu, bool sheds)
    {
        // Weak lines feed a fifth of the load, so that a MW shed there lifts its voltage by about 0.001 pu.
        var grid = Sagging();
        Bus[] buses = [grid.Network.Buses[0] with { LoadMw = 400 }, .. grid.Network.Buses.Skip(1)];
        Branch[] weak = [.. grid.Network.Branches.Select(line => line.ToBus == 3 ? line with { ReactancePu = 0.36 } : line)];
        grid = grid with { Network = new Network(100, [.. buses], weak, []) };
        var free = new Loop(grid, simulation: new SimulatorOptions { LoadError = 0, MeasurementNoise = 0 });
        await free.RunAsync(minutes: 5);
        Array.ForEach([0, 1, 2, 3], unit => free.Simulator.Apply(new GridControl(ControlKind.UnitVoltageSetPoint, unit, 1.048)));
        free.Simulator.Apply(new GridControl(ControlKind.FarmVoltageSetPoint, 0, 1.048));
        buses[2] = buses[2] with { MinVoltagePu = free.Simulator.Truth().Buses[2].VoltagePu + shortPu };
        var loop = new Loop(grid with { Network = new Network(100, buses, weak, []) }, simulation: free.Simulator.Options);

        await loop.RunAsync(minutes: 30);

        Assert.Equal(sheds, loop.Simulator.Truth().ShedMw > 0);
        Assert.Equal(sheds, loop.Simulator.Truth().Buses[2].VoltagePu >= buses[2].MinVoltagePu);
    }

    [Fact]
    public async Task Mvar_are_moved_off_a_line_that_they_overload()
    {
        // 0.04 pu between the buses drives over 100 Mvar through each line from bus 1.
        var grid = SmallGrid.Create(ratingMw: 220);
        var loop = new Loop(grid with { Units = [.. grid.Units.Select(unit => unit with { VoltageSetPu = unit.Bus == 1 ? 1.06 : 0.98 })] });
        Assert.True(loop.Simulator.Truth().Branches[1].Loading > 1);

        await loop.RunAsync(minutes: 30);

        Assert.Equal(0, loop.Simulator.Totals.Overloads[1].TotalSeconds);
        loop.AssertServed();
    }

    [Fact]
    public async Task A_unit_that_reports_no_voltage_set_point_gets_none_and_keeps_its_bus_where_it_is()
    {
        var loop = new Loop();
        loop.Desk.InvalidTags.Add(Tags.UnitVoltageTargetPu("Local"));

        await loop.RunAsync(minutes: 20);

        Assert.DoesNotContain(loop.Desk.Commands, command => command.Tag == Tags.UnitVoltageSetPointPu("Local"));
        Assert.Equal(1, loop.Simulator.Truth().Buses[2].VoltagePu, 6);
    }

    [Fact]
    public async Task A_stopping_unit_leaves_the_grid_with_no_step_in_the_voltage()
    {
        var loop = new Loop(SmallGrid.Create(loadMw: 250), new EmsSettings { TripReserve = false });
        var stepPu = double.NaN;
        while (loop["Local"].State != UnitRunState.Off && loop.Simulator.Time < SmallGrid.Start.AddHours(2))
        {
            await loop.RunAsync();
            var beforePu = loop.Simulator.Truth().Buses[2].VoltagePu;
            loop.Advance(minutes: 1);
            stepPu = loop.Simulator.Truth().Buses[2].VoltagePu - beforePu;
        }

        Assert.Equal(UnitRunState.Off, loop["Local"].State);
        Assert.InRange(stepPu, -0.001, 0.001);
    }
}
