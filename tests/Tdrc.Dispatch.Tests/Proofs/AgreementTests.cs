using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

public sealed class AgreementTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 42)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_algorithm_agrees_with_brute_force(int seed)
    {
        var problem = new RandomGrid(seed).Problem();
        var optimum = new BruteForce(problem).Optimum();

        Assert.All(Enum.GetValues<Algorithm>(), algorithm =>
        {
            var result = problem.Solve(algorithm, gap: 1e-6);
            Assert.Equal(double.IsFinite(optimum) ? DispatchStatus.Optimal : DispatchStatus.Infeasible, result.Status);
            Assert.InRange(result.TotalCost, optimum - 0.01, (optimum * (1 + 1e-6)) + 0.01);
            Assert.True(result.LowerBound <= optimum + 0.01);
            Assert.Equal(double.IsInfinity(optimum), result.Causes.Count > 0);
        });
    }

    [Fact]
    public void The_random_grids_cover_congestion_infeasible_days_and_infeasible_recourse()
    {
        var problems = Seeds.Select(row => new RandomGrid(row.Data).Problem()).ToList();
        var schedules = problems.Select(problem => problem.Solve().Schedule).ToList();

        var infeasible = schedules.Count(schedule => schedule is null);
        var congested = schedules.Count(schedule => schedule?.BindingLines.Count > 0);
        var penalised = schedules.Count(schedule => schedule?.Costs.Recourse > 1);
        var cutOff = problems.Where((problem, index) => schedules[index] is not null && NeedsFeasibilityCut(problem)).Count();

        Assert.True(
            infeasible is >= 2 and <= 14 && congested >= 5 && penalised >= 10 && cutOff >= 3,
            $"{infeasible} infeasible, {congested} congested, {penalised} with a penalty, {cutOff} with infeasible recourse");
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_elastic_problem_always_has_an_answer_and_the_extensive_form_agrees(int seed)
    {
        var problem = new RandomGrid(seed).InTrouble();

        var (hybrid, extensive) = (problem.Solve(gap: 1e-6), problem.Solve(Algorithm.Extensive, gap: 1e-6));

        Assert.Equal(DispatchStatus.Optimal, hybrid.Status);
        Assert.Equal(extensive.TotalCost, hybrid.TotalCost, 0.05 + (2e-6 * hybrid.TotalCost));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(9)]
    [InlineData(13)]
    public void Scip_agrees_with_highs(int seed)
    {
        var problem = new RandomGrid(seed).Problem();

        var scip =
            Dispatcher.Solve(problem, new SolveOptions { Solver = SolverKind.Scip, Gap = 1e-6 }, TestContext.Current.CancellationToken);

        Assert.Equal(problem.Solve().TotalCost, scip.TotalCost, 0.05);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Cost_never_falls_as_a_set_grows_or_a_risk_level_tightens(int seed)
    {
        var problem = new RandomGrid(seed).Problem();
        string[][] chains =
        [
            ["ambiguity=stochastic", "ambiguity=l1-linf theta_1=0.2 theta_inf=0.05", "ambiguity=l1", "theta_1=0.9", "ambiguity=robust"],
            ["ambiguity=stochastic", "ambiguity=linf samples=500", "samples=50", "alpha=0.999", "ambiguity=robust"],
            ["ambiguity=stochastic", "ambiguity=kl kl_radius=0.01", "kl_radius=0.3", "ambiguity=robust"],
            ["ambiguity=stochastic", "ambiguity=wasserstein wasserstein_radius=3", "wasserstein_radius=30", "ambiguity=robust"],
            ["ambiguity=l1-linf gamma_lsl=0.3 gamma_wpcl=0.3", "gamma_lsl=0.01", "gamma_wpcl=0.01", "beta=1"],
        ];
        foreach (var chain in chains)
        {
            var (settings, lastCost) = (problem.Settings, 0.0);
            foreach (var step in chain)
            {
                settings = StudyKeys.Apply(settings, step.Split(' '));
                var cost = (problem with { Settings = settings }).Solve().TotalCost;
                Assert.True(cost >= lastCost - 0.01, $"{step} took the cost from {lastCost} to {cost}");
                lastCost = cost;
            }
        }
    }

    private static bool NeedsFeasibilityCut(DispatchProblem problem)
    {
        var instance = new Instance(problem);
        using var second = new SecondStage(instance, new SolveOptions { Threads = 1 });
        using var master = new Master(instance, second, SolverKind.Highs);
        master.Tighten(1e-6, CancellationToken.None);
        return master.Facets.Any(period => period.Cuts.Any(cut => cut.Facet.IsFeasibility));
    }
}
