using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class StoreTests
{
    private static readonly Store Battery = new()
    {
        Id = "B",
        Bus = 2,
        PowerMw = 100,
        ChargeMw = 60,
        EnergyMwh = 200,
        MinMwh = 10,
        ChargeEfficiency = 0.8,
        DischargeEfficiency = 0.9,
    };

    private static readonly GridCase Plain = Tiny.Case(500, Tiny.Unit("A", 1000, 400), Tiny.Unit("Small", 200, 100));
    private static readonly GridCase Grid = Plain with { Stores = [Battery] };

    [Theory]
    [InlineData(-50, 140)]
    [InlineData(45, 50)]
    public void An_hour_at_a_set_point_moves_the_energy_by_the_efficiency(double mw, double endMwh)
    {
        var simulator = OffAgc(mw);

        var truth = simulator.Run(minutes: 60);

        Assert.Equal(mw, truth.Stores[0].Mw, 0.05);
        Assert.Equal(500 - mw, truth.GenerationMw, 0.1);
        Assert.Equal(endMwh, truth.Stores[0].EnergyMwh, 0.7);
        Assert.Equal(truth.StoredMwh - 100, (0.8 * simulator.Totals.ChargedMwh) - (simulator.Totals.DischargedMwh / 0.9), 1e-6);
    }

    [Theory]
    [InlineData(-60, 200)]
    [InlineData(100, 10)]
    public void A_store_fades_out_when_it_is_full_or_empty(double mw, double endMwh)
    {
        var simulator = OffAgc(mw);

        var store = simulator.Run(minutes: 180).Stores[0];

        Assert.Equal(endMwh, store.EnergyMwh, 1e-3);
        Assert.Equal(0, store.Mw, 1e-3);
        Assert.Equal(mw, store.TargetMw);
    }

    [Fact]
    public void An_idle_store_loses_its_share_each_hour()
    {
        var simulator = (Plain with { Stores = [Battery with { LossPerHour = 0.1 }] }).Simulate();

        Assert.Equal(81, simulator.Run(minutes: 120).StoredMwh, 0.01);
    }

    [Fact]
    public void A_store_answers_a_trip_at_once_unless_it_is_empty()
    {
        double FallHz(GridCase grid)
        {
            var simulator = grid.Simulate();
            simulator.Suffer(DisturbanceType.UnitTrip, "Small");
            Assert.Equal(50, simulator.Run(minutes: 10).FrequencyHz, 0.005);
            return 50 - simulator.Totals.Frequency.MinHz;
        }

        Assert.InRange(FallHz(Grid), 0.1, 0.6 * FallHz(Plain));
        Assert.Equal(FallHz(Plain), FallHz(Plain with { Stores = [Battery with { InitialMwh = 10 }] }), 1e-3);
    }

    [Fact]
    public void A_store_far_larger_than_the_units_keeps_frequency_steady()
    {
        var grid = Tiny.Case(10, Tiny.Unit("A", 20, 10)) with { Stores = [Battery with { PowerMw = 500, ChargeMw = 500 }] };
        var simulator = grid.Simulate();

        simulator.Suffer(DisturbanceType.LoadStep, size: 30);

        Assert.Equal(50, simulator.Run(minutes: 10).FrequencyHz, 0.001);
        Assert.InRange(simulator.Totals.Frequency.MinHz, 49.9, 50);
    }

    [Fact]
    public void A_store_holds_its_voltage_until_it_trips_and_refuses_orders_until_it_is_back()
    {
        var simulator = OffAgc(40);
        var before = simulator.Run(minutes: 5);

        simulator.Suffer(DisturbanceType.StoreTrip, "B", minutes: 10);
        simulator = GridSimulator.Restore(Grid, simulator.Save(), "saved");
        var during = simulator.Run(minutes: 9);

        Assert.InRange(before.Stores[0].Mvar, 10, 33.01);
        Assert.Equal((UnitRunState.Tripped, 0, 0), (during.Stores[0].State, during.Stores[0].Mw, during.Stores[0].Mvar));
        Assert.Equal(before.StoredMwh, during.StoredMwh);
        Assert.True(during.Buses[1].VoltagePu < before.Buses[1].VoltagePu);
        Assert.Contains("store B has tripped", simulator.Check(new GridControl(ControlKind.StoreSetPoint, 0, 1)));
        Assert.Equal(UnitRunState.On, simulator.Run(minutes: 1).Stores[0].State);
        Assert.Equal("-61 MW is not from -60 to 100 MW", simulator.Check(new GridControl(ControlKind.StoreSetPoint, 0, -61)));
        Assert.Throws<InputException>(() => GridSimulator.Restore(Plain, simulator.Save(), "saved"));
    }

    [Fact]
    public void An_external_store_gives_what_is_measured_and_trips_when_it_is_silent()
    {
        var (simulator, element) = (Grid.Simulate(), new ExternalElement(ExternalKind.Store, 0, MeasuresMvar: true));
        simulator.MakeExternal([element]);

        simulator.SetExternal(element, new ExternalReading(-50, Mvar: 5));
        var charging = simulator.Run(minutes: 30);
        simulator.SetExternal(element, null);
        var silent = simulator.Run(minutes: 10);

        Assert.Equal(550, charging.GenerationMw, 0.1);
        Assert.Equal(550, charging.Branches.Sum(branch => branch.Mw), 0.1);
        Assert.Equal(120, charging.StoredMwh, 1e-6);
        Assert.Equal(UnitRunState.Tripped, silent.Stores[0].State);
        Assert.Equal(500, silent.GenerationMw, 0.1);
    }

    private static GridSimulator OffAgc(double setPointMw)
    {
        var simulator = Grid.Simulate();
        simulator.Order(ControlKind.StoreAgc, 0, 0);
        simulator.Order(ControlKind.StoreSetPoint, 0, setPointMw);
        return simulator;
    }
}
