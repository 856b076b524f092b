using Tdrc.Cases;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

/// <summary>What takes no orders is a bound, and the rest of the grid makes up for it.</summary>
public sealed class HeldResourceTests
{
    private static readonly EmsSettings Settings = new() { TripReserve = false };

    //  A, farms W and X (1) ---1--- (2) B, load ---2--- (3) load
    private static GridCase Radial(double ratingMw, double windMw, double localMaxMw)
    {
        var small = SmallGrid.Create(loadMw: 200);
        double[] steady = [.. Enumerable.Repeat(windMw, 72)];
        return small with
        {
            Network = new Network(
                100,
                [new Bus(1, BusType.Reference), new Bus(2, BusType.Generator, LoadMw: 100), new Bus(3, BusType.Load, LoadMw: 100)],
                [new Branch(1, 2, 0.001, 0.03, 0, ratingMw), new Branch(2, 3, 0.001, 0.03)],
                []),
            Units =
            [
                SmallGrid.Unit("A", 1, 200, 10) with { MinMw = 0, MustRun = true },
                SmallGrid.Unit("B", 2, localMaxMw, 30) with { MustRun = true },
            ],
            Farms = [new Farm("W", 1, 100), new Farm("X", 1, 100)],
            Wind = new TimeSeries(SmallGrid.Start, TimeSpan.FromHours(1), ["W", "X"], [steady, steady]),
        };
    }

    [Theory]
    [InlineData("W", true)]
    [InlineData("X", true)]
    [InlineData("W", false)]
    [InlineData("X", false)]
    public async Task The_other_farm_is_curtailed_for_one_that_is_manual_or_refuses(string held, bool isManual)
    {
        var loop = new Loop(Radial(ratingMw: 120, windMw: 80, localMaxMw: 200), Settings);
        loop.TakeOver(Tags.FarmCapMw(held), 100);
        if (!isManual)
        {
            loop.Desk.LockedTags.Clear();
            loop.Desk.RefusedTags.Add(Tags.FarmCapMw(held));
        }

        await loop.RunAsync(minutes: 70);

        var truth = loop.Simulator.Truth();
        Assert.Equal(80, truth.Farms[held == "W" ? 0 : 1].Mw, 1);
        Assert.InRange(truth.Branches[0].Loading, 0.9, 1);
        Assert.Equal(0, loop.Simulator.Totals.ShedMwh);
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(3, true)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    public async Task Load_is_shed_at_the_other_bus_for_one_that_is_manual_or_refuses(int held, bool isManual)
    {
        var loop = new Loop(Radial(ratingMw: 170, windMw: 0, localMaxMw: 60), Settings);
        await loop.RunAsync(minutes: 30);
        (isManual ? loop.Desk.LockedTags : loop.Desk.RefusedTags).Add(Tags.BusShedSetPointMw(held));

        loop.Disturb(DisturbanceType.LoadStep, size: 50);
        await loop.RunAsync(minutes: 40);

        var truth = loop.Simulator.Truth();
        Assert.Equal(0, truth.Buses[held - 1].ShedMw);
        Assert.InRange(truth.ShedMw, 10, 35);
        Assert.InRange(loop.Simulator.Totals.Overloads[0].LongestSeconds, 600, 900);
    }

    [Fact]
    public async Task No_alarm_says_that_load_is_shed_when_no_bus_can_be()
    {
        var loop = new Loop(Radial(ratingMw: 170, windMw: 0, localMaxMw: 60), Settings);
        loop.Desk.LockedTags.AddRange([Tags.BusShedSetPointMw(2), Tags.BusShedSetPointMw(3)]);
        await loop.RunAsync(minutes: 30);

        loop.Disturb(DisturbanceType.LoadStep, size: 50);
        await loop.RunAsync(minutes: 25);

        Assert.Contains("overload.1", loop.Alarms);
        Assert.DoesNotContain("shedding", loop.Alarms);
        Assert.Equal(0, loop.Simulator.Totals.ShedMwh);
    }

    [Fact]
    public async Task A_manual_farms_cap_is_in_the_plan()
    {
        var loop = new Loop(Radial(ratingMw: 500, windMw: 80, localMaxMw: 200), Settings);
        loop.TakeOver(Tags.FarmCapMw("W"), 25);

        await loop.RunAsync();

        Assert.All(loop.DayAheads.Single().ScheduledWind[0].Mw, mw => Assert.Equal(25, mw, 6));
    }
}
