using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

/// <summary>Our own simplex and the reduction of a model, each against HiGHS on the model as it is.</summary>
public sealed class SimplexTests
{
    private const int Columns = 40;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 20)];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_simplex_follows_new_bounds_and_rows_with_no_help(int seed)
    {
        var random = new Random(seed);
        var model = RandomLp(random);
        using var solver = new SimplexSolver(model, new NoBackEnd());

        Assert.InRange(CountFeasibleChanges(model, solver, random), 5, 29);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_reduced_model_has_the_same_optimum(int seed)
    {
        var random = new Random(seed);
        var model = RandomLp(random);
        using var solver = new ReducingSolver(SolverKind.Highs, model, [0..model.Rows.Length]);

        Assert.InRange(CountFeasibleChanges(model, solver, random), 5, 29);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_probe_gives_the_two_optima_and_leaves_the_lp_as_it_was(int seed)
    {
        var model = RandomLp(new Random(seed));
        var simplex = new DualSimplex(new ScaledLp(model), slack: 1e-6);
        var optimum = simplex.Solve(double.PositiveInfinity, 1000).Bound;
        var column = Enumerable.Range(0, Columns).First(column => simplex.ValueOf(column) is > 0.01 and < 0.99);

        var (atZero, atOne) = simplex.Probe(column, cutoff: double.PositiveInfinity, mostIterations: 1000);

        // A probe does not look for rows that are not yet active, so it may fall short.
        Assert.InRange(atZero, optimum - 1e-5, HeldAt(0) + 1e-5);
        Assert.InRange(atOne, optimum - 1e-5, HeldAt(1) + 1e-5);
        Assert.True(Math.Max(atZero, atOne) > optimum + 1e-5);
        Assert.Equal(optimum, simplex.Solve(double.PositiveInfinity, 1).Bound, 1e-9);

        double HeldAt(int value)
        {
            model.SetBounds(column, value, value);
            return Optimum(model).Objective;
        }
    }

    [Fact]
    public void Each_cut_breaks_the_vertex_and_keeps_every_whole_solution() =>
        Assert.InRange(Enumerable.Range(0, 20).Sum(CountSoundCuts), 60, int.MaxValue);

    /// <summary>Adds three rounds of cuts to a random MILP, and checks each against HiGHS.</summary>
    private static int CountSoundCuts(int seed)
    {
        var model = RandomMilp(new Random(seed));
        var original = model.Copy();
        var count = 0;
        for (var round = 0; round < 3; round++)
        {
            var simplex = new DualSimplex(new ScaledLp(model), slack: 1e-6);
            Assert.Equal(LpEnd.Optimal, simplex.Solve(double.PositiveInfinity, 1000).End);
            foreach (var cut in new GomoryCuts(model, simplex, []).Find())
            {
                Assert.True(model.Activity(model.AddAtLeast(cut.Least, cut.Terms), simplex.Values()) < cut.Least - 1e-5);
                Assert.True(LeastOf(cut.Terms) >= cut.Least - 1e-5);
                count++;
            }
        }

        return count;

        double LeastOf(Term[] terms)
        {
            for (var column = 0; column < original.Columns.Length; column++)
            {
                original.SetCost(column, terms.Where(term => term.Column == column).Sum(term => term.Coefficient));
            }

            using var highs = Solver.Open(SolverKind.Highs, original);
            return highs.SolveMilp(new MilpOptions { Gap = 0 }, Token).Objective;
        }
    }

    /// <summary>Groups of machines meet two demands. It has general integers, a row of them alone, and unbounded columns.</summary>
    private static LinearModel RandomMilp(Random random)
    {
        var model = new LinearModel();
        var running = Arrays.Of(6, _ => model.AddColumn(0, random.Next(1, 4), random.Next(20, 60), isInteger: true));
        var outputs = Arrays.Of(6, _ => model.AddColumn(0, 200, random.Next(1, 5)));
        foreach (var (count, output) in running.Zip(outputs))
        {
            model.AddAtMost(0, (output, 1), (count, -random.Next(20, 50)));
            model.AddAtLeast(0, (output, 1), (count, -random.Next(5, 15)));
        }

        model.AddAtMost(random.Next(3, 6), (running[0], 1), (running[1], 2), (running[4], 1));
        foreach (var group in new[] { outputs[..4], outputs[2..] })
        {
            var total = model.AddColumn(double.NegativeInfinity, double.PositiveInfinity);
            model.AddEqual(0, [(total, -1), .. group.Select(output => new Term(output, 1))]);
            model.AddAtLeast(60 + (20 * random.NextDouble()), (total, 1), (model.AddColumn(0, double.PositiveInfinity, 30), 1));
        }

        return model;
    }

    private static Solution Optimum(LinearModel model)
    {
        using var highs = Solver.Open(SolverKind.Highs, model);
        return highs.SolveLp(Token);
    }

    /// <summary>Changes the model thirty times, and compares each solve.</summary>
    private static int CountFeasibleChanges(LinearModel model, ISolver solver, Random random) => Enumerable.Range(0, 30).Count(change =>
    {
        if (change % 5 == 4)
        {
            AddRow(model, random);
        }

        var held = Arrays.Of(change, _ => random.Next(Columns));
        Array.ForEach(held, column => model.SetBounds(column, column % 2, column % 2));
        var (expected, actual) = (Optimum(model), solver.SolveLp(Token));
        Array.ForEach(held, column => model.SetBounds(column, 0, 1));
        Assert.Equal(expected.Status, actual.Status);
        Assert.Equal(expected.Objective, actual.Objective, 1e-6);
        return actual.HasValues;
    });

    /// <summary>With every column at a half, it is feasible. A free column and one with no upper bound carry part of the cost.</summary>
    private static LinearModel RandomLp(Random random)
    {
        var model = new LinearModel { Offset = 7 };
        _ = Arrays.Of(Columns, _ => model.AddColumn(0, 1, random.Next(-3, 10) + random.NextDouble()));
        var free = model.AddColumn(double.NegativeInfinity, double.PositiveInfinity);
        var penalty = model.AddColumn(0, double.PositiveInfinity, 2);
        model.AddEqual(0, (free, -1), (1, 3), (2, -5), (3, 4));
        model.AddAtLeast(1, (penalty, 1), (free, -1));
        for (var row = 0; row < 30; row++)
        {
            AddRow(model, random);
        }

        return model;
    }

    private static void AddRow(LinearModel model, Random random)
    {
        var terms = Arrays.Of(random.Next(2, 8), _ => new Term(random.Next(Columns), random.Next(-5, 9)));
        var middle = terms.Sum(term => term.Coefficient) / 2;
        double[] sides = [double.PositiveInfinity, double.PositiveInfinity, 4, 2];
        model.AddRow(middle - sides[random.Next(4)], middle + sides[random.Next(4)], terms);
    }

    private sealed class NoBackEnd : ISolver
    {
        public Solution SolveLp(CancellationToken cancellation) => throw new InvalidOperationException("The simplex gave up.");

        public Solution SolveMilp(MilpOptions options, CancellationToken cancellation) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
