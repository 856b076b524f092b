using System.Diagnostics;
using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

/// <summary>The phases of hps that small problems never reach by themselves.</summary>
public sealed class PhaseTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 8)];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_back_end_proves_the_optimum_of_a_fleet_with_twins(int seed)
    {
        var problem = Fleet(seed);
        using var rig = new Rig(problem);
        var root = rig.Master.Lagrangian.At(rig.Master.Tighten(0, Token).Lp);

        new BackEndSearch(rig.Master, root, new Probing(rig.Master, root, threads: 1), rig.Trials, rig.Search).Prove();

        Assert.True(new Twins(rig.Master.First).Exist && rig.Search.IsProven);
        Assert.Equal(problem.Solve(Algorithm.Extensive).TotalCost, rig.Search.Cost, 0.05);
        Assert.Empty(Audit.Check(problem, rig.Search.Best!));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_tree_proves_what_its_region_allows_and_no_more(int seed)
    {
        var problem = Fleet(seed);
        var optimum = problem.Solve(Algorithm.Extensive).TotalCost;
        using var rig = new Rig(problem);
        var root = rig.Master.Lagrangian.At(rig.Master.Tighten(0, Token).Lp);
        var probing = new Probing(rig.Master, root, threads: 1);
        rig.Search.Raise(root.Bound);
        void Search(double cost) =>
            new TreeSearch(rig.Master, new Region(probing.Settled(cost), cost), probing, rig.Trials, rig.Search).Run(long.MaxValue);

        var neighbourhoods = new Neighbourhoods(rig.Master, root, probing, rig.Trials, rig.Search);
        neighbourhoods.SearchNearRelaxation();
        neighbourhoods.SearchNearBest();
        Assert.Equal(root.Bound, rig.Search.LowerBound);

        var halfway = (root.Bound + optimum) / 2;
        Search(halfway);
        Assert.Equal(halfway, rig.Search.LowerBound, 0.05);

        Search(double.PositiveInfinity);
        Assert.True(rig.Search.IsProven);
        Assert.Equal(optimum, rig.Search.Cost, 0.05);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Stretches_close_much_of_the_gap_and_never_pass_the_optimum(int seed)
    {
        var problem = Fleet(seed, periods: 16);
        var optimum = problem.Solve(Algorithm.Extensive).TotalCost;

        var (lpBound, bound) = BoundsByStretches(problem);

        Assert.InRange(bound, double.Lerp(lpBound, optimum, 0.5), optimum + 0.05);
    }

    [Fact]
    public void Stretches_never_pass_the_optimum_with_lines_scenarios_stores_or_trouble()
    {
        var raised = 0;
        foreach (var seed in Enumerable.Range(0, 40))
        {
            var grid = new RandomGrid(seed);
            foreach (var problem in new[] { grid.Problem(), grid.InTrouble(), grid.WithStore() })
            {
                var optimum = problem.Solve(Algorithm.Extensive).TotalCost;
                var (lpBound, bound) = BoundsByStretches(problem);
                Assert.True(!(bound > optimum + 0.05 + (1e-7 * Math.Abs(optimum))), $"Seed {seed}: {bound} is above {optimum}.");
                raised += bound > lpBound + 1 ? 1 : 0;
            }
        }

        Assert.InRange(raised, 20, 120);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void In_a_connected_grid_every_priced_column_but_the_recourse_has_a_period(int seed)
    {
        var problem = new RandomGrid(seed).Problem();
        using var rig = new Rig(problem with
        {
            MarginMw = [.. problem.Network.Branches.Select(_ => 1.0)],
            Elastic = new ElasticPrices { BeyondMarginPerMwh = 100 },
        });
        rig.Master.Anticipate(rig.Master.Tighten(0, Token).Lp.Values);

        var periods = ColumnPeriods.Of(rig.Master);
        var undated = Enumerable.Range(0, periods.Length).Where(column => periods[column] == ColumnPeriods.None);

        Assert.Equal([rig.Master.First.Recourse], undated.Where(column => rig.Master.Model.Columns[column].Cost != 0));
    }

    [Fact]
    public void Counts_and_cuts_close_the_gap_that_a_part_of_one_of_many_like_units_leaves()
    {
        var problem = Grids.OneBus(
            Arrays.Of(9, unit => Grids.Unit($"G{unit}", 1, 0, 100, 10) with { NoLoadCostPerHour = 500 + unit }), 450);
        using var rig = new Rig(problem);
        double BoundAfter(int cutRounds) => new TreeModel(rig.Master, rig.Master.Model.Copy())
            .SolveRoot(cutRounds, double.PositiveInfinity, slack: 0, Token).Solve(double.PositiveInfinity, 1).Bound;

        Assert.Equal(4500 + 500 + 501 + 502 + 503 + (504 / 2), BoundAfter(0), 0.01);
        Assert.Equal(4500 + 500 + 501 + 502 + 503 + 504, BoundAfter(8), 0.01);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Column_generation_reaches_the_lps_bound_with_or_without_a_store_and_its_dive_gives_a_schedule(int seed)
    {
        var problem = Fleet(seed);
        problem = problem with { Stores = seed % 2 == 0 ? [] : [new() { Id = "B", Bus = 1, PowerMw = 30, EnergyMwh = 60 }] };
        using var rig = new Rig(problem);
        var generation = new ColumnGeneration(rig.Master.First, rig.Master.Lagrangian, rig.Search);

        var root = generation.Relax()!;
        rig.Trials.TryRoundedUp(generation.Dive(root.Values));

        var optimum = problem.Solve(Algorithm.Extensive).TotalCost;
        Assert.InRange(root.Bound, (1 - 2e-5) * rig.Master.Tighten(0, Token).Lp.Objective, optimum + 0.01);
        Assert.InRange(rig.Search.Cost, optimum - 0.01, 1.1 * optimum);
    }

    [Fact]
    public void An_hour_stands_as_its_peak_and_gives_its_commitment_to_all_its_periods()
    {
        var problem = Grids.OneBus(
            [Grids.Unit("base", 1, 0, 100, 10), Grids.Unit("peak", 1, 10, 50, 40) with { NoLoadCostPerHour = 9 }], 60, 90, 120, 80);
        problem = problem with { Outlook = problem.Outlook with { Period = TimeSpan.FromMinutes(30) } };

        var hourly = HourlyStart.Of(problem)!;

        Assert.Equal([90, 120], hourly.LoadMw[0]);
        Assert.Equal([false, false, true, true], HourlyStart.Refine(new Instance(problem), hourly.Optimum())[4..]);
        Assert.Null(HourlyStart.Of(hourly));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_tree_gives_the_same_schedule_on_any_number_of_cores(int seed)
    {
        var problem = Fleet(seed);
        IEnumerable<double> OutputsMw(int threads) =>
            Dispatcher.Solve(problem, new SolveOptions { Threads = threads, Prices = false }, Token)
                .Schedule!.Units.SelectMany(unit => unit.OutputMw);

        Assert.Equal(OutputsMw(1), OutputsMw(4));
    }

    [Fact]
    public void A_long_horizon_has_the_same_cost_and_bound_on_any_number_of_cores()
    {
        var problem = Fleet(seed: 2, periods: 60);
        DispatchResult Solve(int threads) =>
            Dispatcher.Solve(problem, new SolveOptions { Gap = 2e-3, Threads = threads, Prices = false }, Token);

        var (one, four) = (Solve(1), Solve(4));

        Assert.Equal(DispatchStatus.Optimal, one.Status);
        Assert.Equal((one.TotalCost, one.LowerBound), (four.TotalCost, four.LowerBound));
    }

    /// <summary>From the rounded relaxation, which leaves the stretches much room to go wrong in.</summary>
    private static (double Lp, double Stretches) BoundsByStretches(DispatchProblem problem)
    {
        using var rig = new Rig(problem);
        var (lp, point) = rig.Master.Tighten(0, Token);
        if (point is not null)
        {
            var root = rig.Master.Lagrangian.At(lp);
            var probing = new Probing(rig.Master, root, threads: 1);
            var neighbourhoods = new Neighbourhoods(rig.Master, root, probing, rig.Trials, rig.Search);
            rig.Search.Raise(lp.Bound);
            rig.Trials.TryRoundedUp(lp.Values);
            if (rig.Search.Best is null)
            {
                new TreeSearch(rig.Master, new Region([], BoundOutside: null), probing, rig.Trials, rig.Search).Run(10_000);
            }

            new StretchSearch(rig.Master, lp, probing, neighbourhoods, rig.Trials, rig.Search).Run(long.MaxValue);
        }

        return (lp.Bound, rig.Search.LowerBound);
    }

    /// <summary>Three pairs of twins with ramps that bind, and a dear unit that can do anything.</summary>
    private static DispatchProblem Fleet(int seed, int periods = 8)
    {
        var random = new Random(seed);
        var kinds = Arrays.Of(3, kind => Grids.Unit("", 1, random.Next(15, 30), random.Next(60, 90), random.Next(10, 30)) with
        {
            NoLoadCostPerHour = random.Next(50, 200),
            StartupCost = random.Next(300),
            MinUpHours = kind + 1,
            MinDownHours = 2,
            RampMwPerHour = random.Next(30, 60),
            InitialHours = kind == 0 ? 4 : -4,
        });
        return Grids.OneBus(
            [.. kinds.Concat(kinds).Select((unit, index) => unit with { Id = $"G{index}" }), Grids.Unit("dear", 1, 0, 400, 70)],
            Arrays.Of(periods, t => 170 + (100 * Math.Sin(t + seed))));
    }

    private sealed class Rig : IDisposable
    {
        private readonly SecondStage _second;

        public Rig(DispatchProblem problem)
        {
            var instance = new Instance(problem);
            Search = new Search(new SolveOptions { Gap = 1e-7, Threads = 1 }, Stopwatch.StartNew(), Token);
            _second = new SecondStage(instance, Search.Options);
            Master = new Master(instance, _second, SolverKind.Highs);
            Trials = new Trials(Master, Search);
        }

        public Search Search { get; }

        public Master Master { get; }

        public Trials Trials { get; }

        public void Dispose()
        {
            Master.Dispose();
            _second.Dispose();
        }
    }
}
