using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

/// <summary>Grids small enough to work out by hand.</summary>
internal static class Tiny
{
    public static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static readonly SimulatorOptions Quiet = new() { LoadError = 0 };

    /// <summary>Buses 1 to n; bus 1 is the reference.</summary>
    public static Network Network(int busCount, params Branch[] branches) =>
        new(100, [.. Enumerable.Range(1, busCount).Select(id => new Bus(id, id == 1 ? BusType.Reference : BusType.Load))], branches, []);

    public static Unit Unit(string id, double maxMw, double initialMw, int bus = 1) =>
        new() { Id = id, Bus = bus, MinMw = 0, MaxMw = maxMw, InitialMw = initialMw, EnergyCostPerMwh = 20 };

    public static TimeSeries Hourly(params double[] mw) => new(Start, TimeSpan.FromHours(1), ["mw"], [mw]);

    //  1 ══ 2: two lossless lines, and a steady load for a day at bus 2.
    public static GridCase Case(double loadMw, params Unit[] units) => new()
    {
        Name = "tiny",
        Network =
            new Network(100, [new(1, BusType.Reference), new(2, BusType.Load, 100, 10)], [new(1, 2, 0, 0.01), new(1, 2, 0, 0.01)], []),
        Units = units,
        Farms = [],
        Load = Hourly([.. Enumerable.Repeat(loadMw, 24)]),
        Wind = new TimeSeries(Start, TimeSpan.FromHours(1), [], []),
    };

    public static GridCase WithFarm(this GridCase grid, double capacityMw, params double[] hourlyMw) =>
        grid with { Farms = [new Farm("W", 1, capacityMw)], Wind = Hourly(hourlyMw) };

    public static GridCase WithBranches(this GridCase grid, params Branch[] branches) =>
        grid with { Network = grid.Network.WithBranches(branches) };

    public static GridSimulator Simulate(this GridCase grid, SimulatorOptions? options = null) => new(grid, Start, options ?? Quiet);

    /// <summary>Runs on, and returns the truth.</summary>
    public static GridReading Run(this GridSimulator simulator, double minutes = 0, double seconds = 0)
    {
        simulator.AdvanceTo(simulator.Time.AddMinutes(minutes).AddSeconds(seconds), TestContext.Current.CancellationToken);
        return simulator.Truth();
    }

    public static void Order(this GridSimulator simulator, ControlKind kind, int index, double value) =>
        Assert.Null(simulator.Apply(new GridControl(kind, index, value)));

    public static void Suffer(
        this GridSimulator simulator, DisturbanceType type, string target = "", double size = 0, double minutes = 0) =>
        Assert.Null(simulator.Disturb(new Disturbance(type, target, size, minutes)));
}
