using Tdrc.Cases;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

/// <summary>One line, rated 100, joins two cheap units to the load and a dear unit.</summary>
public sealed class RatingTests
{
    private static readonly Network Line = Network(2, new Branch(1, 2, 0, 0.1, RatingMw: 100));
    private static readonly Unit[] Units = [Unit("cheap", 1, 0, 300, 10), Unit("cheapest", 1, 1, 10, 9), Unit("dear", 2, 0, 300, 30)];

    public static TheoryData<Algorithm> Algorithms => [.. Enum.GetValues<Algorithm>()];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_unit_stays_off_when_its_derating_costs_more_than_it_saves(Algorithm algorithm)
    {
        // The unit saves $10, and each MW of rating is worth $20.
        double[] OutputMw(Derating derating) =>
            [.. (Calm(Line, Units, 150) with { Deratings = [derating] }).Solve(algorithm).Schedule!.Units.Select(unit => unit.OutputMw[0])];

        AssertMw([100, 0, 50], OutputMw(new Derating(0, 1, WhenOn: true, 0.6)));
        AssertMw([89.6, 10, 50.4], OutputMw(new Derating(0, 1, WhenOn: true, 0.4)));
        AssertMw([105, 0, 45], OutputMw(new Derating(0, 1, WhenOn: false, -5)));
    }

    [Fact]
    public void A_flow_below_the_rating_is_held_to_the_derated_one_and_audited_against_it()
    {
        var problem = Calm(Line, [Units[0], Units[2]], 90);
        var derated = problem with { Deratings = [new Derating(0, 0, WhenOn: true, 30)] };

        Assert.Equal(70, Assert.Single(derated.Optimum().BindingLines).RatingMw, 6);
        Assert.Contains("the rating of branch 1", Assert.Single(Audit.Check(derated, problem.Optimum())));
    }

    [Theory]
    [InlineData(103, 3 * 5_000, "branch 1 (1-2) uses 3 MW of its margin")]
    [InlineData(112, (12 * 5_000) + (7 * 4_000), "branch 1 (1-2) is 7 MW over its rating")]
    public void Flow_beyond_the_margin_costs_more(double loadMw, double cost, string description)
    {
        var schedule = (Calm(Line, [Units[0]], loadMw) with { Elastic = new ElasticPrices(), MarginMw = [5] }).Optimum();

        Assert.Equal(cost, schedule.Costs.Violations, 1e-3);
        Assert.EndsWith(description, Assert.Single(schedule.Violations).Description);
    }

    [Fact]
    public void Margins_and_deratings_that_do_not_fit_are_refused()
    {
        var problem = Calm(Triangle(100), Units, 90);
        DispatchProblem[] misfits =
        [
            problem with { MarginMw = [5] },
            problem with { MarginMw = [0, 0, -1] },
            .. new Derating[] { new(0, 0, true, 1), new(3, 0, true, 1), new(2, 3, true, 1), new(2, 0, true, double.NaN) }
                .Select(derating => problem with { Deratings = [derating] }),
        ];

        Assert.All(misfits, misfit => Assert.Throws<ArgumentException>(() => Dispatcher.Check(misfit)));
    }
}
