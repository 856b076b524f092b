using Tdrc.Operations.Studies;
using Tdrc.Simulation;

namespace Tdrc.Ems.Tests;

public sealed class HindsightTests
{
    [Theory]
    [InlineData(0, 2 * ((200 * 10) + (150 * 15) + 400))]
    [InlineData(50, 2 * ((200 * 10) + (200 * 15) + 400))]
    public void It_serves_the_true_load_in_merit_order_with_no_reserve(double stepMw, double cost)
    {
        var small = SmallGrid.Create();
        var grid = small with { Units = [.. small.Units.Select(unit => unit with { RampMwPerHour = double.PositiveInfinity })] };
        var simulator = new GridSimulator(grid, SmallGrid.Start, new SimulatorOptions { LoadError = 0 });
        simulator.Schedule(stepMw == 0 ? [] : [new(SmallGrid.Start, new Disturbance(DisturbanceType.LoadStep, "", stepMw))]);

        var result = Hindsight.Of(grid, simulator, hours: 2, new OperatingSettings(), Loop.Cancellation);

        Assert.InRange(result.Cost, 0.999 * cost, cost + 1e-3);
        Assert.Equal(0, result.ShedMwh, tolerance: 1e-3);
    }

    [Fact]
    public void It_pays_the_cases_price_once_for_load_that_no_schedule_can_serve()
    {
        var small = SmallGrid.Create(loadMw: 300);
        var grid = small with { Units = [small.Units[0]] };
        var simulator = new GridSimulator(grid, SmallGrid.Start, new SimulatorOptions { LoadError = 0 });

        var result = Hindsight.Of(grid, simulator, hours: 1, new OperatingSettings(), Loop.Cancellation);

        Assert.Equal(50, result.ShedMwh, tolerance: 0.1);
        Assert.Equal((200 * 10) + 200 + (50 * 1000), result.Cost, tolerance: 60);
    }

    [Fact]
    public void A_paired_interval_is_students_on_the_differences()
    {
        // The differences are 1, 2 and 3: a standard deviation of 1, and t is 4.303 for two degrees of freedom.
        var interval = MeanInterval.Paired([101, 502, 903], [100, 500, 900]);

        Assert.Equal(2, interval.Mean, tolerance: 1e-9);
        Assert.Equal(2 + (4.303 / Math.Sqrt(3)), interval.High.GetValueOrDefault(), tolerance: 1e-3);
        Assert.Null(MeanInterval.Of([7]).Low);
    }
}
