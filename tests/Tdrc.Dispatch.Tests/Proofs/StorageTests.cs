using System.Diagnostics;
using System.Globalization;
using Tdrc.Cases;
using Tdrc.Solvers;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

public sealed class StorageTests
{
    private static readonly Store Battery =
        new() { Id = "B", Bus = 1, PowerMw = 50, EnergyMwh = 100, InitialMwh = 0, ChargeEfficiency = 0.8, DischargeEfficiency = 0.9 };

    /// <summary>40 MW of cheap power are spare in the first hour, and the second needs the dear unit.</summary>
    private static readonly DispatchProblem NightAndPeak =
        OneBus([Unit("Base", 1, 0, 100, 10), Unit("Peak", 1, 0, 100, 50)], 60, 150) with { Stores = [Battery] };

    private static readonly Dictionary<string, Func<Store, Store>> Stricter = new()
    {
        ["the charge"] = store => store with { ChargeMw = 39 },
        ["the discharge"] = store => store with { PowerMw = 28, ChargeMw = 50 },
        ["the stated energy"] = store => store with { LossPerHour = 0.01 },
        ["the room with its reserve called"] = store => store with { EnergyMwh = 31 },
        ["the energy with its reserve called"] = store => store with { MinMwh = 1 },
        ["the final energy"] = store => store with { FinalMwh = 1 },
        ["the energy cost"] = store => store with { EnergyCostPerMwh = 0.01 },
    };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 21)];

    public static TheoryData<string> Faults => [.. Stricter.Keys];

    [Fact]
    public void A_store_moves_cheap_energy_to_the_peak_and_prices_follow()
    {
        var result = NightAndPeak.Solve();

        var store = result.Schedule!.Stores[0];
        AssertMw([-40, 28.8], store.OutputMw);
        AssertMw([32, 0], store.EnergyMwh);
        AssertMw([45, 45], store.ValuePerMwh);
        AssertMw([36, 50], result.Prices!.EnergyPerMwh[0]);
    }

    [Theory]
    [InlineData(40, 0)]
    [InlineData(46, 32)]
    public void Energy_that_is_worth_more_after_the_horizon_is_kept(double valuePerMwh, double keptMwh)
    {
        var schedule = (NightAndPeak with { FinalValues = [[new(60, valuePerMwh), new(40, 0)]] }).Optimum();

        Assert.Equal(keptMwh, schedule.Stores[0].EnergyMwh[^1], 4);
        Assert.Equal((60 - keptMwh) * valuePerMwh, schedule.Costs.Rules, 4);
    }

    [Theory]
    [InlineData(1, 9)]
    [InlineData(3, 3)]
    public void Reserve_is_backed_by_charge_for_as_long_as_it_must_last(double hours, double heldMw)
    {
        var problem = OneBus([Unit("G", 1, 0, 100, 10) with { ReserveUpCostPerMwh = 5 }], 50) with
        {
            Stores = [Battery with { InitialMwh = 10 }],
            Settings = new() { ReserveUpMinMw = 20, StorageReserveHours = hours },
        };

        AssertMw([heldMw], problem.Optimum().Stores[0].ReserveUpMw);
    }

    [Fact]
    public void A_day_that_only_burning_energy_in_a_store_would_save_is_infeasible()
    {
        var problem = OneBus([Unit("G", 1, 60, 100, 10) with { MustRun = true }], 56, 56) with
        {
            Stores = [Battery with { InitialMwh = 96 }],
        };

        Assert.All(Enum.GetValues<Algorithm>(), algorithm =>
        {
            var result = problem.Solve(algorithm);

            Assert.Equal(DispatchStatus.Infeasible, result.Status);
            Assert.Contains("has nowhere to go", result.Causes[0].Description);
        });
    }

    [Fact]
    public void A_final_energy_that_is_out_of_reach_is_explained()
    {
        var tooSlow = NightAndPeak with { Stores = [Battery with { FinalMwh = 90 }] };
        var tooScarce = OneBus([Unit("G", 1, 0, 100, 10)], 90, 90) with { Stores = [Battery with { FinalMwh = 50 }] };

        Assert.Contains("final_mwh of 90 cannot be reached", Assert.Throws<InputException>(() => tooSlow.Solve()).Message);
        Assert.Contains("store B ends 34 MWh short of its final_mwh", Assert.Single(tooScarce.Solve().Causes).Description);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void The_audit_names_a_broken_limit(string fault)
    {
        var findings = Audit.Check(NightAndPeak with { Stores = [Stricter[fault](Battery)] }, NightAndPeak.Optimum());

        Assert.Contains(findings, finding => finding.Contains(fault, StringComparison.Ordinal));
    }

    [Fact]
    public void The_audit_refuses_both_directions_at_once()
    {
        var sound = NightAndPeak.Optimum();

        var both = sound with { Stores = [sound.Stores[0] with { ChargeMw = [41, 0], DischargeMw = [1, 28.8] }] };

        Assert.Contains("store B, period 1: it charges and discharges at once", Audit.Check(NightAndPeak, both));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_algorithm_agrees_with_brute_force_and_conserves_energy(int seed)
    {
        var problem = new RandomGrid(seed).WithStore();
        var optimum = new BruteForce(problem).Optimum();

        Assert.All(Enum.GetValues<Algorithm>(), algorithm =>
        {
            var result = problem.Solve(algorithm, gap: 1e-6);

            Assert.InRange(result.TotalCost, optimum - 0.01, (optimum * (1 + 1e-6)) + 0.01);
            Assert.True(result.LowerBound <= optimum + 0.01);
            foreach (var (store, plan) in problem.Stores.Zip(result.Schedule?.Stores ?? []))
            {
                var endMwh = plan.OutputMw.Aggregate(store.InitialMwh, (mwh, mw) => store.EnergyAfterMwh(mwh, mw, problem.PeriodHours));
                Assert.Equal(endMwh, plan.EnergyMwh[^1], 1e-4);
            }
        });
    }

    [Fact]
    public void The_random_grids_cover_stores_that_would_go_both_ways_and_stores_that_would_not()
    {
        var needBinaries = Seeds.Count(row =>
        {
            var instance = new Instance(new RandomGrid(row.Data).WithStore());
            var options = new SolveOptions { Threads = 1, Gap = 1e-6 };
            using var second = new SecondStage(instance, options);
            using var master = new Master(instance, second, options.Solver);
            Hps.Run(master, new Search(options, Stopwatch.StartNew(), CancellationToken.None));
            return master.First.Directions.KeyOf(null).Length > 0;
        });

        Assert.InRange(needBinaries, 4, Seeds.Count - 4);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_lossless_store_never_raises_the_cost(int seed)
    {
        var problem = new RandomGrid(seed).WithStore();
        var lossless = problem.Stores[0] with { Id = "Ideal", ChargeEfficiency = 1, DischargeEfficiency = 1, LossPerHour = 0 };

        var more = problem with { Stores = [.. problem.Stores, lossless with { FinalMwh = lossless.InitialMwh }] };

        Assert.True(more.Solve().TotalCost <= problem.Solve().TotalCost + 0.01);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_elastic_problem_under_outages_always_has_an_answer_on_either_solver(int seed)
    {
        var problem = new RandomGrid(seed).InTrouble() with { Stores = new RandomGrid(seed).WithStore().Stores };
        var other =
            new SolveOptions { Algorithm = Algorithm.Extensive, Solver = seed < 7 ? SolverKind.Scip : SolverKind.Highs, Gap = 1e-6 };

        var hybrid = problem.Solve(gap: 1e-6);

        Assert.Equal(DispatchStatus.Optimal, hybrid.Status);
        Assert.Equal(
            Dispatcher.Solve(problem, other, TestContext.Current.CancellationToken).TotalCost,
            hybrid.TotalCost,
            0.05 + (2e-6 * hybrid.TotalCost));
    }

    [Fact]
    public void The_reference_optima_hold()
    {
        var rows = File.ReadLines(ReferenceData.PathOf("storage/optima.csv")).Skip(1).Select(line => line.Split(',')).ToList();

        Assert.NotEmpty(rows);
        Assert.All(rows, cells =>
        {
            using var folder = new TempFolder();
            foreach (var file in Directory.GetFiles(ReferenceData.PathOf($"cases/{cells[1]}")))
            {
                File.Copy(file, Path.Combine(folder.Path, Path.GetFileName(file)));
            }

            File.Copy(ReferenceData.PathOf($"storage/{cells[0]}"), Path.Combine(folder.Path, "storage.csv"));
            var grid = CaseFolder.Load(folder.Path);
            var outlook = OutlookFolder.Read(ReferenceData.PathOf($"cases/{cells[1]}/outlooks/{cells[2]}"), grid);

            Assert.Equal(double.Parse(cells[3], CultureInfo.InvariantCulture), DispatchProblem.For(grid, outlook).Solve().TotalCost, 0.5);
        });
    }
}
