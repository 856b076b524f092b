using Tdrc.Cases;
using Tdrc.PowerFlow;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

public sealed class NetworkTests
{
    private static readonly Unit[] Units = [Unit("cheap", 1, 0, 300, 10), Unit("dear", 2, 0, 300, 30)];
    private static readonly StudySettings Secure = new() { Security = SecurityKind.NMinus1 };

    [Fact]
    public void A_binding_line_splits_the_prices()
    {
        // Two thirds of the cheap unit's output and one third of the dear one's cross the rated branch.
        var result = Calm(Triangle(80), Units, 150).Solve();

        AssertMw([90, 60], result.Schedule!.Units.Select(unit => unit.OutputMw[0]));
        AssertMw([10, 30, 50], result.Prices!.EnergyPerMwh.Select(bus => bus[0]));
        Assert.Equal(2, Assert.Single(result.Schedule.BindingLines).Branch);
    }

    [Fact]
    public void N_minus_1_on_more_branches_than_memory_holds_factors_for_is_refused_with_the_way_on()
    {
        var chain = Network(10_002, [.. Enumerable.Range(1, 10_001).Select(bus => new Branch(bus, bus + 1, 0, 0.1))]);

        var refusal = Assert.Throws<InputException>(() => (Calm(chain, Units, 150) with { Settings = Secure }).Solve());

        Assert.Contains("at most 10,000 branches, and the network has 10,001", refusal.Message);
        Assert.Contains("security=none", refusal.Message);
    }

    [Fact]
    public void An_energy_price_is_what_more_load_costs_in_both_stages()
    {
        var checkedPrices = 0;
        foreach (var problem in Enumerable.Range(0, 14).Select(seed => new RandomGrid(seed).Problem()))
        {
            if (problem.Outlook.Scenarios[0].LoadErrorMw is not null
                || problem.Solve(gap: 0) is not { Schedule: { } schedule, Prices: { } prices })
            {
                continue;
            }

            double Slope(double stepMw)
            {
                var moved =
                    problem with { LoadMw = Arrays.Of(4, 3, (bus, t) => problem.LoadMw[bus][t] + (bus == 2 && t == 1 ? stepMw : 0)) };
                return (moved.Solve(gap: 0).TotalCost - schedule.Costs.Total) / stepMw / problem.PeriodHours;
            }

            Assert.InRange(prices.EnergyPerMwh[2][1], Slope(-0.05) - 0.1, Slope(0.05) + 0.1);
            checkedPrices++;
        }

        Assert.True(checkedPrices >= 3);
    }

    [Fact]
    public void The_reserve_price_includes_the_energy_that_the_unit_gives_up()
    {
        Unit[] units =
            [Unit("cheap", 1, 0, 100, 10) with { ReserveUpCostPerMwh = 2 }, Unit("dear", 1, 0, 100, 30) with { ReserveUpMaxMw = 0 }];

        var prices = (OneBus(units, 120) with { SpinningReserveMw = [10] }).Solve().Prices!;

        AssertMw([22], prices.ReserveUpPerMwh);
    }

    [Fact]
    public void Each_island_balances_by_itself()
    {
        var network = Network(3, new(1, 2, 0, 0.1, InService: false), new(2, 3, 0, 0.1));

        AssertMw([0, 50], Calm(network, Units, 50).Optimum().Units.Select(unit => unit.OutputMw[0]));
    }

    [Fact]
    public void A_secure_schedule_survives_the_removal_of_each_branch()
    {
        var problem = Reference("rts24", "2020-07-26");
        problem = problem with
        {
            Network = problem.Network.WithBranches([.. problem.Network.Branches.Select(branch =>
                branch with { EmergencyRatingMw = 0.7 * branch.EmergencyRatingMw })]),
        };

        var secure = (problem with { Settings = problem.Settings with { Security = SecurityKind.NMinus1 } }).Solve(gap: 1e-3).Schedule!;

        Assert.True(WorstOverloadMw(problem, problem.Solve(gap: 1e-3).Schedule!) > 1);
        Assert.Empty(secure.Violations);
        Assert.InRange(WorstOverloadMw(problem, secure), -1e-3, 1e-3);
        Assert.Equal([(7, 8)], secure.UnsecuredBranches.Select(index =>
            (problem.Network.Branches[index].FromBus, problem.Network.Branches[index].ToBus)));
    }

    [Fact]
    public void Security_is_bought_at_any_price_where_it_can_be_had()
    {
        var problem = Calm(Triangle(200, 100), [Units[0], Unit("local", 3, 0, 300, 9000)], 150) with { Settings = Secure };

        var schedule = problem.Optimum();

        AssertMw([100, 50], schedule.Units.Select(unit => unit.OutputMw[0]));
        Assert.Empty(schedule.Violations);
    }

    [Theory]
    [InlineData(Algorithm.Hps)]
    [InlineData(Algorithm.Ccg)]
    public void Where_no_secure_schedule_exists_the_overload_is_priced(Algorithm algorithm)
    {
        var schedule = (Calm(Triangle(200, 100), Units, 150) with { Settings = Secure }).Solve(algorithm).Schedule!;

        var overload = Assert.Single(schedule.Violations);
        Assert.Contains("branch 3 (1-3) is 50 MW over its emergency rating if branch", overload.Description);
        Assert.Equal(50 * Secure.OverloadCostPerMwh, schedule.Costs.Violations, 1e-3);
    }

    private static double WorstOverloadMw(DispatchProblem problem, Schedule schedule)
    {
        var network = problem.Network;
        var injectionMw = Arrays.Of(problem.PeriodCount, network.Buses.Count, (t, bus) =>
            schedule.Units.Where((_, unit) => problem.Units[unit].Bus == network.Buses[bus].Id).Sum(unit => unit.OutputMw[t])
            + schedule.Farms.Where((_, farm) => problem.Farms[farm].Bus == network.Buses[bus].Id).Sum(farm => farm.ScheduledMw[t])
            - problem.LoadMw[bus][t]);
        return network.Branches
            .Select((_, lost) =>
                new DcModel(network.WithBranches([.. network.Branches.Select((one, at) => one with { InService = at != lost })])))
            .Where(without => without.Islands.Count == 1)
            .SelectMany(without => injectionMw.SelectMany(mw => without.FlowsMw(mw).Zip(network.Branches)))
            .Max(line => Math.Abs(line.First) - line.Second.EmergencyRatingMw);
    }
}
