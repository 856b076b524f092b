using System.Text.Json;
using CsCheck;
using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class SavedStateTests
{
    //  1 ── 2 ── 4, with a unit on each of 1, 2 and 3, a farm on 1, and bus 5 isolated.
    //   ╲  ╱
    //    3
    private static readonly GridCase Grid = Tiny.Case(
        400,
        Tiny.Unit("A", 400, 200) with { MinMw = 50, RampMwPerHour = 900, MinMvar = -50, MaxMvar = 90 },
        Tiny.Unit("B", 150, 100, bus: 2) with { MinMw = 10, MinMvar = -20, MaxMvar = 20 },
        Tiny.Unit("C", 100, 50, bus: 3) with { MinMw = 20, RampMwPerHour = 300 }).WithFarm(100, 50, 90, 10, 40) with
    {
        Network = new Network(
            100,
            [
                new(1, BusType.Reference), new(2, BusType.Load, 60, 20), new(3, BusType.Load, -5), new(4, BusType.Load, 30, 5),
                new(5, BusType.Isolated),
            ],
            [
                new(1, 2, 0.01, 0.1, 0, 120, 120), new(1, 3, 0.01, 0.1, 0, 120, 120), new(3, 2, 0.01, 0.1), new(2, 4, 0.01, 0.1),
                new(4, 5, 0, 0.1),
            ],
            []),
    };

    private static readonly Gen<Func<GridSimulator, string?>> Actions = Gen.OneOf(
        Gen.Select(Gen.Enum<ControlKind>(), Gen.Int[0, 4], AnyOf(0.0, 1, 0, 1, 40, 100), (kind, index, value) =>
            new Func<GridSimulator, string?>(simulator => simulator.Apply(new GridControl(kind, index, value)))),
        Gen.Select(
            Gen.Enum<DisturbanceType>(), AnyOf("", "B", "2", "4", "W", "largest", "most-loaded"), AnyOf(0.5, 90, -300), Gen.Int[0, 3],
            (type, target, size, minutes) =>
                new Func<GridSimulator, string?>(simulator => simulator.Disturb(new Disturbance(type, target, size, minutes)))));

    [Fact]
    public void Whatever_is_done_to_it_a_run_that_is_read_saved_and_restored_equals_one_left_alone() =>
        Gen.Select(Actions, Gen.Int[0, 150]).Array[1, 20].Sample(
            steps =>
            {
                var (straight, interrupted) = (Grid.Simulate(new SimulatorOptions()), Grid.Simulate(new SimulatorOptions()));
                foreach (var (act, seconds) in steps)
                {
                    Assert.Equal(act(straight), act(interrupted));
                    var end = straight.Time.AddSeconds(seconds);
                    straight.AdvanceTo(end);
                    interrupted.AdvanceTo(end.AddSeconds(-seconds / 3.0));
                    var measured = JsonSerializer.Serialize(interrupted.Measure());
                    interrupted = GridSimulator.Restore(Grid, interrupted.Save(), "saved");
                    Assert.Equal(measured, JsonSerializer.Serialize(interrupted.Measure()));
                    interrupted.AdvanceTo(end);
                }

                // Saving also fails on any number that is not finite.
                Assert.Equal(straight.Save(), interrupted.Save());
            },
            iter: 60,
            threads: 1);

    [Fact]
    public void Disturbances_still_to_come_survive_a_restart()
    {
        var simulator = Grid.Simulate();
        var outage = new Disturbance(DisturbanceType.RtuOutage, "north", DurationMinutes: 3);
        var trip = new Disturbance(DisturbanceType.UnitTrip, "C");
        simulator.Schedule(
            [new(Tiny.Start.AddMinutes(3), trip), new(Tiny.Start.AddMinutes(1), outage), new(Tiny.Start.AddMinutes(2), trip)]);

        var resumed = GridSimulator.Restore(Grid, simulator.Save(), "saved");
        resumed.Run(minutes: 3);

        Assert.Equal(
            [(1, GridEventKind.Disturbance, outage), (2, GridEventKind.Disturbance, trip), (3, GridEventKind.DisturbanceSkipped, trip)],
            resumed.TakeEvents().Where(e => e.Disturbance is not null).Select(e => (e.Time.Minute, e.Kind, e.Disturbance!)));
    }

    [Fact]
    public void A_state_saved_in_format_1_still_resumes()
    {
        var json = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Simulation", "format-1.json"));
        var grid = Tiny.Case(520, Tiny.Unit("A", 1000, 500), Tiny.Unit("B", 100, 20)).WithFarm(50, 0, 0);

        var truth = GridSimulator.Restore(grid, json, "format-1.json").Run(minutes: 10);

        Assert.Equal(Tiny.Start.AddMinutes(11), truth.Time);
        Assert.Equal((UnitRunState.Tripped, false), (truth.Units[1].State, truth.Branches[0].Closed));
        Assert.Equal(530, truth.GenerationMw, 0.01);
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":2", "later release")]
    [InlineData("\"seconds\":0", "\"seconds\":9", "damaged")]
    [InlineData("\"version\":1,", "", "not a saved simulation")]
    [InlineData("}}", "", "not a saved simulation")]
    public void A_state_that_cannot_be_trusted_is_refused(string text, string replacement, string cause)
    {
        var json = Grid.Simulate().Save().Replace(text, replacement, StringComparison.Ordinal);

        var message = Assert.Throws<InputException>(() => GridSimulator.Restore(Grid, json, "state.json")).Message;

        Assert.StartsWith("state.json", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void The_state_of_another_grid_is_refused()
    {
        var other = Grid with { Units = [.. Grid.Units.Reverse()] };

        var fault = Assert.Throws<InputException>(() => GridSimulator.Restore(other, Grid.Simulate().Save(), "saved"));

        Assert.Contains("other buses, branches, units or farms", fault.Message);
    }

    [Fact]
    public void After_an_edit_what_remains_keeps_its_state_wherever_it_now_stands()
    {
        var simulator = Grid.Simulate();
        simulator.Disturb(new Disturbance(DisturbanceType.LineTrip, "3"));
        simulator.Disturb(new Disturbance(DisturbanceType.LoadStep, "4", 10));
        var before = simulator.Run(minutes: 5);
        var network = Grid.Network;
        var edited = Grid with
        {
            Units = [Tiny.Unit("New", 50, 20), .. Grid.Units.Reverse()],
            Network = network.WithBranches([network.Branches[0], .. network.Branches]),
        };
        List<string> notes = [];

        var resumed = GridSimulator.Resume(edited, simulator.Save(), "saved", notes.Add);

        var after = resumed.Truth();
        Assert.Equal(before.Time, after.Time);
        Assert.Equal([0, .. before.Units.Reverse().Select(unit => unit.TargetMw)], after.Units.Select(unit => unit.TargetMw));
        Assert.Equal([true, true, true, false], after.Branches.Take(4).Select(branch => branch.Closed));
        Assert.Equal(before.LoadMw, after.LoadMw, 0.01);
        Assert.Equal(50, resumed.Run(minutes: 5).FrequencyHz, 0.05);
        Assert.Collection(
            notes, note => Assert.Contains("Any new unit is off", note), note => Assert.StartsWith("From branch 2 on", note));
    }

    [Fact]
    public void A_branch_that_is_added_last_renumbers_none()
    {
        var edited = Grid with { Network = Grid.Network.WithBranches([.. Grid.Network.Branches, Grid.Network.Branches[0]]) };
        List<string> notes = [];

        GridSimulator.Resume(edited, Grid.Simulate().Save(), "saved", notes.Add);

        Assert.Contains("has changed", Assert.Single(notes));
    }

    [Fact]
    public void Without_a_unit_that_was_running_or_from_format_1_an_edited_case_goes_on_in_balance()
    {
        var format1 = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Simulation", "format-1.json"));
        var edited = Grid with { Units = [Grid.Units[0], Grid.Units[2]] };

        Assert.All([Grid.Simulate().Save(), format1], json =>
        {
            var truth = GridSimulator.Resume(edited, json, "saved", _ => { }).Run(minutes: 1);

            Assert.Equal(0, truth.ShedMw);
            Assert.Equal(50, truth.FrequencyHz, 0.1);
        });
    }

    [Fact]
    public void A_case_with_another_name_and_other_units_is_no_edit()
    {
        var other = Grid with { Name = "other", Units = [Tiny.Unit("X", 500, 400)] };

        var fault = Assert.Throws<InputException>(() => GridSimulator.Resume(other, Grid.Simulate().Save(), "saved", _ => { }));

        Assert.Contains("other is another grid", fault.Message);
    }

    private static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);
}
