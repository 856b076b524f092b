using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class FrequencyTests
{
    [Theory]
    [InlineData(50, 5, 1, 0.05, 2)]
    [InlineData(60, 3, 2, 0.04, 5)]
    public void A_trip_follows_the_closed_form(double nominalHz, double h, double d, double r, double t)
    {
        const double LostMw = 60, LoadMw = 1000, LeftMw = 2000;
        var options = new SimulatorOptions { NominalHz = nominalHz, InertiaSeconds = h, LoadDamping = d, Droop = r, GovernorSeconds = t };
        var simulator = Tiny.Case(LoadMw, Tiny.Unit("A", 1200, 500), Tiny.Unit("B", 800, 440), Tiny.Unit("C", 100, LostMw))
            .Simulate(options with { LoadError = 0, SecondaryControl = false });

        // The step response of Δf(s) = −ΔP·(1 + sT) / ((M·s + D)(1 + sT) + K).
        var (inertia, damping, gain) = (2 * h * LeftMw / nominalHz, d * LoadMw / nominalHz, LeftMw / (r * nominalHz));
        var decay = (inertia + (damping * t)) / (2 * inertia * t);
        var omega = Math.Sqrt(((damping + gain) / (inertia * t)) - (decay * decay));
        double ExpectedHz(double seconds)
        {
            var (sine, cosine) =
                (Math.Exp(-decay * seconds) * Math.Sin(omega * seconds), Math.Exp(-decay * seconds) * Math.Cos(omega * seconds));
            return nominalHz - (LostMw / (damping + gain) * (1 - cosine - (decay / omega * sine))) - (LostMw * sine / (inertia * omega));
        }

        simulator.Suffer(DisturbanceType.UnitTrip, "C");

        for (var second = 1; second <= 60; second++)
        {
            Assert.Equal(ExpectedHz(second), simulator.Run(seconds: 1).FrequencyHz, 5e-4);
        }

        Assert.Equal(Enumerable.Range(0, 1000).Min(step => ExpectedHz(step / 100.0)), simulator.TakeFrequencyRange().MinHz, 1e-3);
        Assert.Equal(ExpectedHz(60), simulator.TakeFrequencyRange().MinHz, 5e-4);
    }

    [Fact]
    public void Secondary_control_restores_frequency_no_faster_than_the_ramps()
    {
        var simulator = Tiny.Case(500, Tiny.Unit("A", 1000, 500) with { RampMwPerHour = 240 }).Simulate();

        simulator.Suffer(DisturbanceType.LoadStep, size: 40);

        // After 5 of 10 minutes the governor and the load, 400 and 10.8 MW/Hz, still carry half the step.
        Assert.Equal(50 - (20 / 410.8), simulator.Run(minutes: 5).FrequencyHz, 1e-3);
        Assert.Equal(50, simulator.Run(minutes: 10).FrequencyHz, 1e-4);
        Assert.Equal(540, simulator.Truth().GenerationMw, 0.01);
    }

    [Fact]
    public void With_no_headroom_frequency_stays_low_by_the_load_damping()
    {
        var simulator = Tiny.Case(495, Tiny.Unit("A", 500, 495)).Simulate();

        simulator.Suffer(DisturbanceType.LoadStep, "2", size: 10);

        Assert.Equal(50 * 500 / 505.0, simulator.Run(minutes: 10).FrequencyHz, 1e-4);
        Assert.Equal(0, simulator.Totals.ShedMwh);
    }

    [Fact]
    public void Relays_shed_in_stages_and_the_load_comes_back_once_there_is_headroom()
    {
        var simulator = Tiny.Case(1000, Tiny.Unit("A", 880, 880), Tiny.Unit("B", 300, 120)).Simulate();

        simulator.Suffer(DisturbanceType.UnitTrip, "B", minutes: 4);

        Assert.Equal(150, simulator.Run(minutes: 4).ShedMw, 1e-6);
        Assert.Equal(50, simulator.Truth().FrequencyHz, 0.01);
        Assert.Equal(
            [(1, 75), (2, 75)],
            simulator.TakeEvents().Where(e => e.Kind == GridEventKind.LoadShed).Select(e => (e.Index, (int)(e.Value + 0.5))));
        Assert.InRange(simulator.Run(minutes: 20).ShedMw, 120, 149);

        simulator.Order(ControlKind.UnitRun, 1, 1);

        Assert.Equal(0, simulator.Run(minutes: 15).ShedMw);
        Assert.Equal(
            [GridEventKind.LoadRestored], simulator.TakeEvents().Select(e => e.Kind).Where(kind => kind != GridEventKind.UnitState));
    }

    [Fact]
    public void A_loss_beyond_the_relays_blacks_the_grid_out_and_a_start_brings_it_back()
    {
        var simulator = Tiny.Case(400, Tiny.Unit("A", 600, 350) with { MinMw = 100, RampMwPerHour = 600 }, Tiny.Unit("B", 50, 20))
            .WithFarm(50, 30, 30, 30, 30).Simulate();

        simulator.Suffer(DisturbanceType.UnitTrip, Disturbance.LargestUnit, minutes: 1);

        var dead = simulator.Run(minutes: 2);
        Assert.Equal((0, 0, 0, 400), (dead.FrequencyHz, dead.Buses[1].VoltagePu, dead.WindMw, dead.ShedMw));
        Assert.Contains(simulator.TakeEvents(), e => e.Text.Contains("under-frequency", StringComparison.Ordinal) && e.Index == 1);

        simulator.Order(ControlKind.UnitRun, 0, 1);

        var back = simulator.Run(minutes: 90);
        Assert.Equal((0, 30), (back.ShedMw, back.WindMw));
        Assert.Equal(50, back.FrequencyHz, 1e-3);
        Assert.Equal(2, simulator.Totals.UnitTrips);
    }

    [Fact]
    public void Farms_give_way_when_the_units_can_go_no_lower()
    {
        var simulator = Tiny.Case(500, Tiny.Unit("A", 1000, 300) with { MinMw = 300 }).WithFarm(200, 200, 200).Simulate();

        simulator.Suffer(DisturbanceType.LoadStep, size: -50);

        // 50 MW = 80 MW/Hz · (Δf − 0.2 Hz) from the farm + 9 MW/Hz · Δf from the load.
        Assert.Equal(50 + (66 / 89.0), simulator.Run(minutes: 5).FrequencyHz, 1e-4);
        Assert.True(simulator.Totals.CurtailedMwh > 3);
    }

    [Fact]
    public void Islands_keep_their_own_frequencies_and_join_again()
    {
        var simulator = Tiny.Case(400, Tiny.Unit("A", 400, 20), Tiny.Unit("B", 1000, 380, bus: 2))
            .Simulate(Tiny.Quiet with { SecondaryControl = false });

        simulator.Order(ControlKind.BranchClose, 0, 0);
        simulator.Order(ControlKind.BranchClose, 1, 0);

        var apart = simulator.Run(minutes: 5);
        Assert.Equal(50 - (20 / 408.0), apart.FrequencyHz, 1e-4);
        Assert.Equal(0, apart.Units[0].Mw, 1e-3);

        simulator.Order(ControlKind.BranchClose, 0, 1);

        Assert.Equal(50, simulator.Run(minutes: 5).FrequencyHz, 1e-4);
        Assert.Equal(20, simulator.Truth().Branches[0].Mw, 1e-3);
    }
}
