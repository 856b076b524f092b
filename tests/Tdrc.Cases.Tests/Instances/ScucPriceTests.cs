using Tdrc.Scuc;
using Tdrc.Solvers;
using static Tdrc.Cases.Tests.ScucSample;

namespace Tdrc.Cases.Tests;

public sealed class ScucPriceTests : IDisposable
{
    private const string Running = $"{On}, 'Must run?': true";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(SolverKind.Highs)]
    [InlineData(SolverKind.Scip)]
    public void At_a_corner_of_the_cost_curve_the_price_is_that_of_the_next_segment(SolverKind solver)
    {
        var instance = Read(Text(
            4,
            "'A': {'Load (MW)': [50, 10, 100, 150]}",
            $"'G': {{'Bus': 'A', 'Production cost curve (MW)': [10, 50, 100, 150], 'Production cost curve ($)': [100, 500, 2000, 5000], "
            + $"{Running}}}"));

        Flows.AssertNear([30, 10, 60, instance.ShedPenalty[3]], Solve(instance, solver).EnergyPrices[0]);
    }

    /// <summary>All figures are round, so that units, ramps and the line often end exactly at a limit.</summary>
    [Theory]
    [InlineData(SolverKind.Highs)]
    [InlineData(SolverKind.Scip)]
    public void Each_price_is_what_a_little_more_load_costs(SolverKind solver)
    {
        const double StepMw = 0.01;
        for (var seed = 0; seed < 25; seed++)
        {
            var instance = RoundTriangle(new Random(seed));
            var schedule = Solve(instance, solver);

            Assert.Empty(schedule.UnsettledPeriods);
            foreach (var (index, bus) in instance.Buses.Index())
            {
                for (var t = 0; t < instance.PeriodCount; t++)
                {
                    var raised = bus with { LoadMw = [.. bus.LoadMw.Select((mw, at) => at == t ? mw + StepMw : mw)] };
                    var more = Solve(instance with { Buses = [.. instance.Buses.Select(each => each == bus ? raised : each)] }, solver);
                    var costPerMw = (more.Costs.Total - schedule.Costs.Total) / StepMw;
                    var price = schedule.EnergyPrices[index][t];
                    Assert.True(Math.Abs(price - costPerMw) < 0.01, $"Seed {seed}, bus {bus.Name}, period {t}: {price} for {costPerMw}");
                }
            }
        }
    }

    private static ScucSchedule Solve(ScucInstance instance, SolverKind solver) =>
        ScucSolver.Solve(instance, new ScucOptions { Gap = 1e-9, Solver = solver }, TestContext.Current.CancellationToken).Schedule!;

    private ScucInstance RoundTriangle(Random random)
    {
        int Mw(int least, int most) => 30 * random.Next(least, most + 1);
        return Read(Text(
            2,
            $"'A': {{'Load (MW)': 0}}, 'B': {{'Load (MW)': [{Mw(0, 1)}, {Mw(0, 1)}]}}, 'C': {{'Load (MW)': [{Mw(1, 3)}, {Mw(1, 4)}]}}",
            string.Join(
                ',',
                Unit("G", "A", 0, Mw(2, 4), 10, $"{Running}, 'Ramp up limit (MW)': {Mw(1, 2)}"),
                Unit("H", "B", 0, Mw(1, 2), 25, Running),
                Unit("K", "C", Mw(0, 1), 60, 45, Running)),
            Triangle($"'Normal flow limit (MW)': {10 * random.Next(2, 7)}")));
    }

    private ScucInstance Read(string text) => ScucFile.Read(_folder.Write("instance.json", text));
}
