using Tdrc.Cases;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

/// <summary>Solves that do not end at a plain optimum.</summary>
public sealed class OutcomeTests
{
    [Fact]
    public void A_shortage_names_the_period_the_bus_the_megawatts_and_the_unit_that_is_held_off()
    {
        var resting = Unit("resting", 1, 0, 100, 5) with { InitialHours = -1, MinDownHours = 3 };

        var result = OneBus([Unit("G", 1, 0, 100, 10), resting], 90, 130, 130).Solve();

        Assert.Equal(DispatchStatus.Infeasible, result.Status);
        Assert.Equal(
            "2030-01-01T01:00Z: 30 MW of load at bus 1 cannot be served; held off: resting", Assert.Single(result.Causes).Description);
    }

    [Fact]
    public void A_bottleneck_names_its_branch()
    {
        var cause = Assert.Single(Calm(Triangle(60), [Unit("G", 1, 0, 300, 10)], 30, 120).Solve().Causes);

        Assert.Equal((ViolationKind.Overload, 2, 1, 20), (cause.Kind, cause.Branch, cause.Period, Math.Round(cause.Mw, 4)));
    }

    [Fact]
    public void A_band_that_cannot_be_covered_is_named_and_in_elastic_mode_priced()
    {
        var calm = OneBus([Unit("G", 1, 0, 100, 10)], 120);
        var problem = calm with
        {
            Farms = [new Farm("W", 1, 50)],
            Outlook = calm.Outlook with { ForecastMw = [[30]], Band = new WindBand("given", 0.025, 0.05, [5], [40]) },
        };

        var cause = Assert.Single(problem.Solve().Causes);

        Assert.Equal((ViolationKind.BandLow, 15), (cause.Kind, Math.Round(cause.Mw, 4)));
        Assert.Equal(15 * 700, (problem with { Elastic = new() { ShortfallPerMwh = 700 } }).Optimum().Costs.Violations, 1e-3);
        var fault = Assert.Throws<InputException>(() => (problem with { Settings = new() { GammaLsl = 0.01 } }).Solve());
        Assert.Contains("made for 0.025", fault.Message);
    }

    [Fact]
    public void Cancellation_returns_the_best_schedule_with_its_true_gap()
    {
        using var stop = new CancellationTokenSource();
        var options = new SolveOptions
        {
            Gap = 0,
            Progress = progress =>
            {
                if (double.IsFinite(progress.Cost))
                {
                    stop.Cancel();
                }
            },
        };

        var result = Dispatcher.Solve(Reference("sg126", "2012-09-05"), options, stop.Token);

        Assert.Equal(DispatchStatus.TimeLimit, result.Status);
        Assert.InRange(result.LowerBound, 700_000, 722164.93);
        Assert.InRange(result.TotalCost, 722103.09, 800_000);
        Assert.Equal(result.TotalCost, result.Convergence[^1].Cost);
    }

    [Theory]
    [InlineData(Algorithm.Hps)]
    [InlineData(Algorithm.Ccg)]
    public void With_no_time_there_is_no_schedule_and_no_claim_of_infeasibility(Algorithm algorithm)
    {
        var options = new SolveOptions { Algorithm = algorithm, TimeLimit = TimeSpan.Zero };

        var result = Dispatcher.Solve(new RandomGrid(0).Problem(), options, TestContext.Current.CancellationToken);

        Assert.Equal((DispatchStatus.TimeLimit, null), (result.Status, result.Schedule));
    }

    [Fact]
    public void Windows_take_a_poor_commitment_to_the_optimum()
    {
        Unit[] units = [Unit("base", 1, 0, 100, 10), Unit("peak", 1, 20, 100, 50) with { NoLoadCostPerHour = 100, MinUpHours = 2 }];
        var problem = OneBus(units, Arrays.Of(16, t => t is 3 or 8 or 12 ? 150.0 : 60));
        var (instance, search) = (new Instance(problem), new Search(new SolveOptions(), new(), TestContext.Current.CancellationToken));
        using var second = new SecondStage(instance, search.Options);
        using var master = new Master(instance, second, search.Options.Solver);
        var trials = new Trials(master, search);
        var root = master.Lagrangian.At(master.Tighten(0, search.Stop).Lp);
        trials.Try(Arrays.Of(32, _ => true));

        new Windows(master, new Probing(master, root, threads: 1), trials, search).Improve();

        Assert.Equal(problem.Optimum().Costs.Total, search.Cost, 1e-3);
    }

    [Fact]
    public async Task Solves_side_by_side_give_what_they_give_alone()
    {
        var problems = Arrays.Of(6, seed => new RandomGrid(seed).InTrouble());
        var (options, token) = (new SolveOptions(), TestContext.Current.CancellationToken);

        var together = await Task.WhenAll(problems.Select(problem => Dispatcher.SolveAsync(problem, options, token)));

        Assert.Equal(
            problems.Select(problem => Dispatcher.Solve(problem, options, token).TotalCost), together.Select(result => result.TotalCost));
    }

    [Fact]
    public void A_relaxation_rounded_up_runs_through_pauses_that_are_too_short_for_a_stop()
    {
        Unit[] units = [Unit("base", 1, 0, 100, 10), Unit("slow", 1, 5, 50, 20) with { MinDownHours = 3 }];
        var instance = new Instance(OneBus(units, [.. Enumerable.Repeat(50.0, 10)]));
        var search = new Search(new SolveOptions(), new(), TestContext.Current.CancellationToken);
        using var second = new SecondStage(instance, search.Options);
        using var master = new Master(instance, second, search.Options.Solver);
        var values = Arrays.Of(master.Model.Columns.Length, _ => 1.0);
        foreach (var (column, share) in master.First.Units[1].On.Zip((double[])[0, 0.2, 0, 0, 1, 0, 0, 0, 0.5, 0]))
        {
            values[column] = share;
        }

        new Trials(master, search).TryRoundedUp(values);

        Assert.Equal("1111100010", string.Concat(search.Best!.Units[1].On.Select(on => on ? 1 : 0)));
    }
}
