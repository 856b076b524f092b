using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

/// <summary>An energy price is what one more MW costs with the commitment fixed, whichever solver and algorithm found it.</summary>
public sealed class PriceTests
{
    private const double StepMw = 0.01;

    public static MatrixTheoryData<SolverKind, Algorithm> Engines => new(Enum.GetValues<SolverKind>(), Enum.GetValues<Algorithm>());

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 42)];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_lone_unit_at_its_minimum_sets_the_price(SolverKind solver, Algorithm algorithm)
    {
        await Backends.RequireAsync(solver);
        Unit[] units =
        [
            Grids.Unit("A", 1, 30, 100, 10) with { MinDownHours = 6, InitialHours = 5 },
            Grids.Unit("B", 1, 10, 100, 30) with { InitialHours = -5 },
        ];

        Grids.AssertMw([10, 30, 30], Solve(Grids.OneBus(units, 50, 10, 50), solver, algorithm).Prices!.EnergyPerMwh[0]);
    }

    [Theory]
    [InlineData(SolverKind.Highs)]
    [InlineData(SolverKind.Scip)]
    public void Where_no_more_can_be_given_the_last_megawatt_sets_the_price(SolverKind solver)
    {
        Unit[] units = [Grids.Unit("A", 1, 0, 100, 10), Grids.Unit("B", 1, 0, 50, 30) with { MustRun = true }];

        Grids.AssertMw([30, 30, 10], Solve(Grids.OneBus(units, 150, 100, 99), solver, Algorithm.Hps).Prices!.EnergyPerMwh[0]);
        Grids.AssertMw([7], Solve(Grids.OneBus([Grids.Unit("C", 1, 40, 40, 7)], 40), solver, Algorithm.Hps).Prices!.EnergyPerMwh[0]);
    }

    [Fact]
    public void A_price_is_split_into_energy_and_the_line_that_raises_it()
    {
        var problem = Grids.Calm(Grids.Triangle(60), [Grids.Unit("A", 1, 0, 200, 10), Grids.Unit("B", 3, 0, 200, 40)], 150);

        var parts = problem.Solve().Prices!.Parts.Select(bus => bus[0]).ToList();

        Grids.AssertMw([10, 10, 10], parts.Select(bus => bus.EnergyPerMwh));
        Grids.AssertMw([0, 15, 30], parts.Select(bus => bus.CongestionPerMwh));
        Grids.AssertMw([0, 0, 0], parts.Select(bus => bus.ReservePerMwh));
        Assert.Equal((2, null), (Assert.Single(parts[2].Lines).Branch, parts[2].Lines[0].LostBranch));
    }

    /// <summary>One more MW comes from wind that was being spilled, and the band then asks for one more MW of reserve.</summary>
    [Fact]
    public void A_price_can_be_all_reserve()
    {
        var problem = Grids.OneBus([Grids.Unit("G", 1, 20, 200, 10) with { MustRun = true, ReserveUpCostPerMwh = 3 }], 100);
        var band = new WindBand("test", problem.Settings.GammaLsl, problem.Settings.GammaWpcl, LowMw: [30], HighMw: [0]);
        problem = problem with { Farms = [new Farm("W", 1, 100)], Outlook = problem.Outlook with { ForecastMw = [[90]], Band = band } };

        var parts = problem.Solve().Prices!.Parts[0][0];

        Grids.AssertMw([0, 0, 3], [parts.EnergyPerMwh, parts.CongestionPerMwh, parts.ReservePerMwh]);
    }

    /// <summary>Round numbers put loads on the kinks of the cost: at minimums, maximums, ramps and ratings.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void On_kinks_each_price_is_the_finite_difference(int seed)
    {
        var random = new Random(seed);
        double Tens(int low, int high) => 10 * random.Next(low, high + 1);

        var units = Arrays.Of(4, index => Grids.Unit($"G{index}", Math.Min(3, 1 + index), 0, 0, Tens(1, 5) + index) with
        {
            RampMwPerHour = index == 3 ? double.PositiveInfinity : Tens(1, 3),
            MaxMw = index == 3 ? 300 : Tens(4, 8),
            MinMw = index == 3 ? 0 : Tens(0, 2),
            MustRun = index == 3,
        });
        var problem = Grids.Calm(Grids.Triangle(Tens(1, 4)), units, Arrays.Of(4, _ => 30.0 * random.Next(1, 5)));

        Assert.True(Compare(problem, seed) > 0);
    }

    [Fact]
    public void With_wind_and_load_errors_each_price_is_the_finite_difference()
    {
        // The KL ball is curved, so a finite step is no exact measure of it.
        var problems = Enumerable.Range(0, 28).Select(seed => (Seed: seed, Problem: new RandomGrid(seed).Problem()))
            .Where(one => one.Problem.Settings.Ambiguity != AmbiguityKind.Kl);

        Assert.InRange(problems.Sum(one => Compare(one.Problem, one.Seed)), 100, int.MaxValue);
    }

    /// <returns>How many prices were compared.</returns>
    private static int Compare(DispatchProblem problem, int seed)
    {
        var algorithms = Enum.GetValues<Algorithm>();
        var result = Solve(
            problem, seed / algorithms.Length % 2 == 0 ? SolverKind.Highs : SolverKind.Scip, algorithms[seed % algorithms.Length]);
        if (result is not { Schedule: { } schedule, Prices: { } prices })
        {
            return 0;
        }

        Assert.Empty(prices.UnsettledPeriods);
        var compared = 0;
        var cost = FixedCost(problem, schedule, bus: 0, t: 0, moreMw: 0);
        foreach (var (bus, t) in problem.LoadMw.SelectMany((periods, bus) => periods.Select((_, t) => (bus, t))))
        {
            var difference = (FixedCost(problem, schedule, bus, t, StepMw) - cost) / StepMw / problem.PeriodHours;
            if (double.IsFinite(difference))
            {
                var price = prices.EnergyPerMwh[bus][t];
                Assert.True(Math.Abs(price - difference) < 0.02, $"Seed {seed}, bus {bus + 1}, period {t + 1}: {price} for {difference}");
                var parts = prices.Parts[bus][t];
                Assert.Equal(price, parts.EnergyPerMwh + parts.CongestionPerMwh + parts.ReservePerMwh, 1e-6);
                compared++;
            }
        }

        return compared;
    }

    /// <summary>Of a model that is built anew with the other load, and reads no dual.</summary>
    private static double FixedCost(DispatchProblem problem, Schedule schedule, int bus, int t, double moreMw)
    {
        var instance = new Instance(problem with
        {
            LoadMw = Arrays.Of(problem.LoadMw.Count, problem.PeriodCount, (b, p) =>
                problem.LoadMw[b][p] + (b == bus && p == t ? moreMw : 0)),
        });
        var options = new SolveOptions { Threads = 1 };
        using var second = new SecondStage(instance, options);
        using var master = new Master(instance, second, SolverKind.Highs);
        return master.Dispatch(schedule, 0, TestContext.Current.CancellationToken)?.Lp.Objective
            ?? double.PositiveInfinity;
    }

    private static DispatchResult Solve(DispatchProblem problem, SolverKind solver, Algorithm algorithm) => Dispatcher.Solve(
        problem, new SolveOptions { Solver = solver, Algorithm = algorithm, Gap = 1e-7, Threads = 1 },
        TestContext.Current.CancellationToken);
}
