using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

public sealed class SolverContractTests
{
    public static TheoryData<SolverKind> Kinds => Backends.All;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task An_lp_gives_duals_and_follows_changes_to_its_model(SolverKind kind)
    {
        var model = new LinearModel { Offset = 5 };
        var (cheap, dear) = (model.AddColumn(0, 60, 10), model.AddColumn(0, 100, 30, isInteger: true));
        var demand = model.AddEqual(100.5, (cheap, 1), (dear, 0.5), (dear, 0.5), (LinearModel.Absent, 7));
        using var solver = await OpenAsync(kind, model);

        var first = solver.SolveLp(Token);
        Assert.Equal(5 + 600 + (40.5 * 30), first.Objective, 1e-6);
        Assert.Equal(30, first.Duals[demand], 1e-6);
        Assert.Equal(-20, first.ReducedCosts[cheap], 1e-6);

        var cap = model.AddAtMost(50, (cheap, 1));
        model.SetCost(dear, 40);
        model.SetRowBounds(demand, 80, 80);
        var second = solver.SolveLp(Token);
        Assert.Equal(5 + 500 + 1200, second.Objective, 1e-6);
        Assert.Equal(-30, second.Duals[cap], 1e-6);

        model.SetBounds(dear, 0, 10);
        Assert.Equal(SolveStatus.Infeasible, solver.SolveLp(Token).Status);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_milp_is_solved_in_whole_numbers_and_its_bound_respects_a_cutoff(SolverKind kind)
    {
        var model = new LinearModel();
        var (a, b) = (model.AddColumn(0, 9, 5, isInteger: true), model.AddColumn(0, 9, 4, isInteger: true));
        model.AddAtLeast(10, (a, 4), (b, 3));
        using var solver = await OpenAsync(kind, model);

        var best = solver.SolveMilp(new MilpOptions { Gap = 0 }, Token);
        Assert.Equal([1, 2], best.Values.Select(value => Math.Round(value)));
        Assert.Equal(13, best.Bound, 1e-6);
        Assert.Equal(12.75, solver.SolveMilp(new MilpOptions { Gap = 0, Cutoff = 12.75 }, Token).Bound, 1e-6);

        model.AddEqual(3, (a, 2), (b, 2));
        Assert.Equal(SolveStatus.Infeasible, solver.SolveMilp(new MilpOptions(), Token).Status);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_start_solution_is_used(SolverKind kind)
    {
        var (model, planted) = MarketSplit(miss: 0);
        using var solver = await OpenAsync(kind, model);

        var solution = solver.SolveMilp(new MilpOptions { Start = planted, TimeLimit = Wait.Patience }, Token);

        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(100, solution.Objective, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_time_limit_leaves_the_incumbent_and_a_true_bound(SolverKind kind)
    {
        var (model, _) = MarketSplit(miss: 0);
        using var solver = await OpenAsync(kind, model);

        // A busy machine may need more than the first limit to get as far as a solution and a bound.
        var solution = Enumerable.Range(0, 8)
            .Select(doubling => solver.SolveMilp(new MilpOptions { TimeLimit = TimeSpan.FromSeconds(0.25 * (1 << doubling)) }, Token))
            .First(attempt => attempt.HasValues && double.IsFinite(attempt.Bound));

        Assert.Equal(SolveStatus.Stopped, solution.Status);
        Assert.True(solution.Objective > 100.5 && solution.Bound <= 100 + 1e-6, $"{solution.Objective}, {solution.Bound}");
        Assert.All(Enumerable.Range(0, model.Rows.Length), row =>
            Assert.Equal(model.Rows[row].Lower, model.Activity(row, solution.Values), 1e-3));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Cancellation_stops_a_solve_that_would_run_for_hours(SolverKind kind)
    {
        using var solver = await OpenAsync(kind, MarketSplit(miss: 1).Model);
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        Assert.Equal(SolveStatus.Stopped, solver.SolveMilp(new MilpOptions { Gap = 0 }, stop.Token).Status);
        Assert.Equal(SolveStatus.Stopped, solver.SolveLp(stop.Token).Status);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_row_with_two_sides_binds_on_either_and_may_lose_one(SolverKind kind)
    {
        var model = new LinearModel();
        var column = model.AddColumn(-10, 10, 3);
        model.AddRow(double.NegativeInfinity, double.PositiveInfinity, (column, 1));
        var range = model.AddRow(2, 8, (column, 2));
        using var solver = await OpenAsync(kind, model);

        Assert.Equal([0, 1.5], solver.SolveLp(Token).Duals);
        model.SetCost(column, -3);
        Assert.Equal([0, -1.5], solver.SolveLp(Token).Duals);
        model.SetRowBounds(range, 2, double.PositiveInfinity);
        Assert.Equal(-30, solver.SolveLp(Token).Objective, 1e-6);
    }

    [Theory]
    [InlineData(SolverKind.Highs)]
    [InlineData(SolverKind.Gurobi)]
    public async Task Bounds_and_solutions_come_while_the_search_runs_and_a_node_limit_ends_it(SolverKind kind)
    {
        using var solver = await OpenAsync(kind, MarketSplit(miss: 1).Model);
        List<double> bounds = [];
        List<double> objectives = [];

        var solution = solver.SolveMilp(
            new MilpOptions { NodeLimit = 50, OnBound = bounds.Add, OnSolution = (_, objective) => objectives.Add(objective) }, Token);

        Assert.Equal(SolveStatus.Stopped, solution.Status);
        Assert.Equal(solution.Objective, objectives[^1], 1e-6);
        Assert.Equal(solution.Bound, bounds[^1], 1e-6);
    }

    [Theory]
    [InlineData(SolverKind.Highs)]
    [InlineData(SolverKind.Gurobi)]
    public async Task A_fault_in_a_callback_comes_out_of_the_solve(SolverKind kind)
    {
        using var solver = await OpenAsync(kind, MarketSplit(miss: 1).Model);
        var options = new MilpOptions { OnSolution = (_, _) => throw new FormatException() };

        Assert.Throws<FormatException>(() => solver.SolveMilp(options, Token));
    }

    private static async Task<ISolver> OpenAsync(SolverKind kind, LinearModel model)
    {
        await Backends.RequireAsync(kind);
        return Solver.Open(kind, model);
    }

    // Cornuéjols and Dawande's market split, which branch and bound cannot finish. With no miss, the planted choice costs 100.
    private static (LinearModel Model, double[] Planted) MarketSplit(int miss)
    {
        var (random, model) = (new Random(7), new LinearModel { Offset = 100 });
        var items = Arrays.Of(60, _ => model.AddColumn(0, 1, 0, isInteger: true));
        var planted = Arrays.Of(items.Length, _ => (double)random.Next(2));
        for (var row = 0; row < 7; row++)
        {
            var terms = Array.ConvertAll(items, item => new Term(item, random.Next(100)));
            var total = terms.Sum(term => term.Coefficient * planted[term.Column]) + miss;
            model.AddEqual(total, [.. terms, (model.AddColumn(0, 1e4, 1), 1), (model.AddColumn(0, 1e4, 1), -1)]);
        }

        return (model, [.. planted, .. new double[model.Columns.Length - planted.Length]]);
    }
}
