using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

public sealed class AmbiguityTests
{
    private const int Count = 5;

    [Fact]
    public void The_norm_ball_matches_a_direct_lp() => Sample(draw =>
    {
        var model = new LinearModel();
        var p = Arrays.Of(Count, s =>
            model.AddColumn(Math.Max(0, draw.Nominal[s] - draw.Second), draw.Nominal[s] + draw.Second, -draw.Costs[s]));
        var apart = Arrays.Of(Count, _ => model.AddColumn(0, 1));
        for (var s = 0; s < Count; s++)
        {
            model.AddAtMost(draw.Nominal[s], (p[s], 1), (apart[s], -1));
            model.AddAtLeast(draw.Nominal[s], (p[s], 1), (apart[s], 1));
        }

        model.AddEqual(1, [.. p.Select(column => new Term(column, 1))]);
        model.AddAtMost(draw.First, [.. apart.Select(column => new Term(column, 1))]);
        AssertWorst(-Minimum(model), new NormBall(draw.Nominal, draw.First, draw.Second), draw);
    });

    [Fact]
    public void The_wasserstein_ball_matches_a_direct_transport_lp() => Sample(draw =>
    {
        var distances = Arrays.Of(Count, Count, (i, j) => (double)Math.Abs(draw.Places[i] - draw.Places[j]));
        var model = new LinearModel();
        var plan = Arrays.Of(Count, Count, (_, to) => model.AddColumn(0, 1, -draw.Costs[to]));
        for (var from = 0; from < Count; from++)
        {
            model.AddEqual(draw.Nominal[from], [.. plan[from].Select(column => new Term(column, 1))]);
        }

        model.AddAtMost(3 * draw.First, [.. plan.SelectMany((row, i) => row.Select((column, j) => new Term(column, distances[i][j])))]);
        AssertWorst(-Minimum(model), new WassersteinBall(draw.Nominal, distances, 3 * draw.First), draw);
    });

    [Fact]
    public void The_kl_ball_stays_within_its_radius_and_meets_the_dual_bound() => Sample(draw =>
    {
        var worst = new KlBall(draw.Nominal, draw.First).Worst(draw.Costs);
        var settings = new StudySettings { Ambiguity = AmbiguityKind.Kl, KlRadius = draw.First };

        Assert.Equal(1, worst.Sum(), 1e-9);
        Assert.True(worst.Zip(draw.Nominal, (p, p0) => p > 0 ? p * Math.Log(p / p0) : 0).Sum() <= draw.First + 1e-9);
        Assert.Equal(
            WorstCaseAudit.Expectation(settings, [.. draw.Nominal.Select(p => new WindScenario("", p, []))], draw.Costs),
            Mean(worst, draw), 1e-5);
    });

    [Theory]
    [InlineData(AmbiguityKind.L1Linf, 0.00219101)] // ln(80) / 2000
    [InlineData(AmbiguityKind.L1, 0.00219101)] // twice that, half of which moves
    [InlineData(AmbiguityKind.Wasserstein, 0.07740455)] // sqrt(2 ln(20) / 1000) of the diameter
    [InlineData(AmbiguityKind.Kl, 0.03097982)] // KL = 3.841459 / 2000
    [InlineData(AmbiguityKind.Stochastic, 0)]
    public void The_default_radii_follow_from_alpha_and_the_sample_size(AmbiguityKind kind, double moved)
    {
        double[][] loadMw = [[0]];
        Scenario[] scenarios = [new("a", 0.5, [[10]], loadMw), new("b", 0.5, [[30]], loadMw)];

        var worst = AmbiguitySet.Of(new StudySettings { Ambiguity = kind }, scenarios).Worst([[0], [100]]);

        Assert.Equal(0.5 + moved, worst[1][0], 1e-6);
    }

    // Whole-number costs and places make ties, and a weight of 0 makes an impossible scenario.
    private static void Sample(Action<Draw> check) => Assert.All(Enumerable.Range(0, 200), seed =>
    {
        var random = new Random(seed);
        var weights = Arrays.Of(Count, s => s == 0 ? 1.0 : random.Next(10));
        check(new Draw(
            Array.ConvertAll(weights, weight => weight / weights.Sum()),
            Arrays.Of(Count, _ => 100.0 * random.Next(12)),
            Arrays.Of(Count, _ => random.Next(7)),
            random.Next(50) / 50.0,
            random.Next(50) / 100.0));
    });

    private static void AssertWorst(double expected, ScenarioSet set, Draw draw)
    {
        var dual = new LinearModel();
        var recourse = dual.AddColumn(0, double.PositiveInfinity, 1);
        set.Constrain(dual, recourse, [.. draw.Costs.Select(cost => dual.AddColumn(cost, cost))], []);

        Assert.Equal(expected, Mean(set.Worst(draw.Costs), draw), 1e-6);
        Assert.Equal(expected, Minimum(dual), 1e-6);
    }

    private static double Mean(double[] probabilities, Draw draw) => probabilities.Zip(draw.Costs, (p, cost) => p * cost).Sum();

    private static double Minimum(LinearModel model)
    {
        using var solver = Solver.Open(SolverKind.Highs, model);
        return solver.SolveLp(CancellationToken.None).Objective;
    }

    private sealed record Draw(double[] Nominal, double[] Costs, int[] Places, double First, double Second);
}
