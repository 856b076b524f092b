using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Dispatch.Tests;

public sealed class ReferenceTests
{
    [Theory]
    [InlineData("rts24,")]
    [InlineData("sg126,2012-03-07,")]
    [InlineData("ieee118,2012-03-07,")]
    public void The_reference_optima_hold(string prefix)
    {
        var rows = File.ReadLines(ReferenceData.PathOf("cases/optima.csv"))
            .Where(line => line.StartsWith(prefix, StringComparison.Ordinal));

        Assert.NotEmpty(rows);
        Assert.All(rows.Select(line => line.Split(',')), cells =>
        {
            var (bound, cost) =
                (double.Parse(cells[3], CultureInfo.InvariantCulture), double.Parse(cells[4], CultureInfo.InvariantCulture));
            var gap = cells[0] == "rts24" ? 1e-7 : 1e-4;

            var result = Grids.Reference(cells[0], cells[1], cells[2].Split(' ', StringSplitOptions.RemoveEmptyEntries)).Solve(gap: gap);

            Assert.Equal(DispatchStatus.Optimal, result.Status);
            Assert.InRange(result.Gap, 0, gap);
            Assert.InRange(result.TotalCost, bound - 0.01, cells[0] == "rts24" ? cost + 0.5 : double.MaxValue);
            Assert.InRange(result.LowerBound, 0, cost + 0.01);
        });
    }

    [Fact]
    public void A_pglib_instance_is_consistent_with_its_published_optimum()
    {
        var problem = DispatchProblem.For(PglibUcFile.Read(ReferenceData.PathOf("pglib-uc/rts_gmlc_2020-07-06.json")));

        var result = problem.Solve(gap: 0.005);

        Assert.Equal(DispatchStatus.Optimal, result.Status);
        Assert.True(result.TotalCost >= 3728825.77 && result.LowerBound <= 3729194.92, $"{result.LowerBound} to {result.TotalCost}");
    }
}
