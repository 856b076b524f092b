using Tdrc.Cases;
using Tdrc.Simulation;

namespace Tdrc.Physics.Tests;

public sealed class RecordTests
{
    private static readonly GridCase Steady = Tiny.Case(500, Tiny.Unit("A", 1000, 500));

    [Fact]
    public void Wind_is_interpolated_between_rows_and_across_gaps()
    {
        var simulator = Steady.WithFarm(100, double.NaN, 10, double.NaN, double.NaN, 70, double.NaN).Simulate();

        Assert.Equal([10, 20, 40, 60, 70, 70], Enumerable.Range(0, 6).Select(_ => Math.Round(simulator.Run(minutes: 60).WindMw, 6)));
    }

    [Fact]
    public void A_bus_with_its_own_record_follows_it()
    {
        var grid = Steady with { BusLoad = new TimeSeries(Tiny.Start, TimeSpan.FromHours(1), ["1"], [[.. Enumerable.Range(1, 24)]]) };

        var truth = grid.Simulate().Run(minutes: 90);

        Assert.Equal([2, 498], truth.Buses.Select(bus => Math.Round(bus.LoadMw, 3)));
    }

    [Fact]
    public void A_collapse_of_the_wind_spares_the_sun()
    {
        var simulator = (Steady.WithFarm(100, 60) with { Farms = [new Farm("S", 1, 100, FarmKind.Solar)] }).Simulate();

        simulator.Suffer(DisturbanceType.WindCollapse, size: 1);

        Assert.Equal(60, simulator.Run(minutes: 10).WindMw);
    }

    [Fact]
    public void The_run_stops_where_the_shorter_record_ends_and_says_so_once()
    {
        var grid = Steady.WithFarm(100, 10);
        var simulator = grid.Simulate();

        simulator.Run(minutes: 90);
        simulator.AdvanceTo(DateTimeOffset.MaxValue, TestContext.Current.CancellationToken);

        Assert.True(simulator.HasEnded);
        Assert.Equal(Tiny.Start.AddHours(1), simulator.Time);
        Assert.Equal(GridEventKind.RecordsEnded, Assert.Single(simulator.TakeEvents()).Kind);
        Assert.True(GridSimulator.Restore(grid, simulator.Save(), "saved").HasEnded);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(24)]
    public void A_start_outside_the_records_names_them(int hours) => Assert.Contains(
        "from 2030-01-01T00:00Z to 2030-01-02T00:00Z",
        Assert.Throws<InputException>(() => new GridSimulator(Steady, Tiny.Start.AddHours(hours))).Message);

    [Fact]
    public void An_option_out_of_range_is_named() =>
        Assert.Contains("Droop", Assert.Throws<InputException>(() => Steady.Simulate(new SimulatorOptions { Droop = 0 })).Message);

    [Fact]
    public void The_load_error_has_its_stated_size_and_memory()
    {
        var records = new Records(Steady, new SimulatorOptions());

        double[] errors = [.. Enumerable.Range(0, 8000).Select(step => (records.LoadMw(Tiny.Start.AddHours(2 * step)) / 500) - 1)];

        var variance = errors.Average(error => error * error);
        Assert.Equal(0, errors.Average(), 0.001);
        Assert.Equal(0.015, Math.Sqrt(variance), 0.0005);
        Assert.Equal(1 / Math.E, errors.Zip(errors.Skip(1), (now, later) => now * later).Average() / variance, 0.04);
    }

    [Fact]
    public void Meters_scatter_about_the_truth_by_the_stated_noise()
    {
        var simulator = Steady.Simulate();

        double[] errors =
            [.. Enumerable.Range(0, 3000).Select(_ => (simulator.Run(seconds: 1).GenerationMw / simulator.Measure().GenerationMw) - 1)];

        Assert.Equal(0, errors.Average(), 2e-4);
        Assert.Equal(0.002, Math.Sqrt(errors.Average(error => error * error)), 1e-4);
        Assert.NotEqual(Steady.Simulate().Measure().LoadMw, Steady.Simulate(Tiny.Quiet with { Seed = 2 }).Measure().LoadMw);
    }
}
