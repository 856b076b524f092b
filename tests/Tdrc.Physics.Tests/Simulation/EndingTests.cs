using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class EndingTests
{
    [Fact]
    public void Disturbances_are_listed_by_their_elements_until_they_run_out_or_are_ended()
    {
        var grid = DemoStorageGrid.Create();
        var start = new DateTimeOffset(2024, 10, 1, 0, 0, 0, TimeSpan.Zero);
        var simulator = new GridSimulator(grid, start);
        var largest = simulator.Truth().Units.Index().MaxBy(unit => unit.Item.Mw).Index;
        Disturbance[] disturbances =
        [
            new(DisturbanceType.UnitTrip, Disturbance.LargestUnit), new(DisturbanceType.StoreTrip, grid.Stores[0].Id),
            new(DisturbanceType.LineTrip, "5", DurationMinutes: 30), new(DisturbanceType.WindCollapse, Size: 0.1),
            new(DisturbanceType.LoadStep, "7", 5, DurationMinutes: 0.1), new(DisturbanceType.MeterStuck, "branch.9.p_mw"),
        ];
        Assert.All(disturbances, disturbance => Assert.Null(simulator.Disturb(disturbance)));
        simulator.AdvanceTo(start.AddSeconds(10), TestContext.Current.CancellationToken);

        Assert.Equal(
            [(grid.Units[largest].Id, null), (grid.Stores[0].Id, null), ("5", start.AddMinutes(30)), ("", null), ("branch.9.p_mw", null)],
            simulator.Disturbances.Select(active => (active.Target, active.Until)));

        Assert.All(simulator.Disturbances, active => Assert.Null(simulator.EndDisturbance(active.Type, active.Target)));
        simulator.AdvanceTo(start.AddSeconds(11), TestContext.Current.CancellationToken);

        Assert.Empty(simulator.Disturbances);
        Assert.True(simulator.Truth().Branches[4].Closed);
        Assert.Equal(UnitRunState.Off, simulator.Truth().Units[largest].State);
        Assert.False(simulator.IsFaulty(new MeterId(MeterKind.BranchMw, 8)));
        Assert.NotNull(simulator.EndDisturbance(DisturbanceType.LineTrip, "5"));
    }
}
