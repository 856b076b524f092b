using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Solves the two-stage distributionally robust chance-constrained unit commitment. Solves may run side by side.</summary>
public static class Dispatcher
{
    /// <summary>Prices may take this long past the time limit, or a tenth of it.</summary>
    private const double LeastOvertimeSeconds = 3;

    /// <summary>Cancellation, like the time limit, does not throw: it returns the best schedule so far.</summary>
    /// <exception cref="InputException">
    /// The outlook's band was made for other risk levels than the settings ask for, or a store cannot reach its final energy.
    /// </exception>
    /// <exception cref="SolverUnavailableException">The solver is not installed.</exception>
    /// <exception cref="AuditException">The schedule failed its audit, which is a fault of ours.</exception>
    public static DispatchResult Solve(DispatchProblem problem, SolveOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Gap);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        Check(problem);
        var clock = Stopwatch.StartNew();
        using var stop = TimeLimit.Start(options.TimeLimit, cancellation);
        var result = Run(new Instance(problem), new Search(options, clock, stop.Token), cancellation);
        if (result.Status == DispatchStatus.Infeasible && problem is { Elastic: null, Settings.Security: SecurityKind.NMinus1 })
        {
            result = Run(new Instance(problem, priceOutages: true), new Search(options, clock, stop.Token), cancellation);
        }

        if (result.Status == DispatchStatus.Infeasible && problem.Elastic is null)
        {
            result = result with { Causes = Explain(problem, options, clock, stop.Token) };
        }

        if (result.Schedule is { } schedule && Audit.Check(problem, schedule) is { Count: > 0 } findings)
        {
            throw new AuditException(findings);
        }

        return result with { Seconds = clock.Elapsed.TotalSeconds };
    }

    /// <summary><see cref="Solve"/> on a thread of its own, so that it does not hold up the thread pool.</summary>
    public static Task<DispatchResult> SolveAsync(DispatchProblem problem, SolveOptions options, CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () => Solve(problem, options, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Throws what <see cref="Solve"/> would throw for bad input, without solving.</summary>
    public static void Check(DispatchProblem problem)
    {
        ProblemShape.Require(problem);
        _ = Bands.Of(problem.Outlook, problem.Settings);
        if (problem.Elastic is null)
        {
            StoreReach.Require(problem.Stores, problem.PeriodCount, problem.PeriodHours);
        }
    }

    private static DispatchResult Run(Instance instance, Search search, CancellationToken cancellation)
    {
        var options = search.Options;
        using var second = new SecondStage(instance, options);
        using var master = new Master(instance, second, options.Solver, options.Threads);
        if (options.Algorithm == Algorithm.Hps)
        {
            Hps.Run(master, search);
        }
        else
        {
            new Decomposition(instance, search, second).Run();
        }

        if (search.LowerBound > search.Cost + (1e-5 * Math.Max(1e3, Math.Abs(search.Cost))))
        {
            throw new SolverFailedException($"The bound of {search.LowerBound} lies above a schedule that costs {search.Cost}.");
        }

        using var overtime = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (search.TimeLeft is { TotalDays: < 20 } left)
        {
            overtime.CancelAfter(left + TimeSpan.FromSeconds(Math.Max(LeastOvertimeSeconds, options.TimeLimit!.Value.TotalSeconds / 10)));
        }

        var schedule = search.Best is null ? null : StoreReader.Valued(master, search.Best, overtime.Token);
        var prices = options.Prices && schedule is not null ? Pricing.Of(master, schedule, overtime.Token) : null;
        return new DispatchResult
        {
            Status = !search.IsProven ? DispatchStatus.TimeLimit : search.Best is null ? DispatchStatus.Infeasible : DispatchStatus.Optimal,
            Schedule = schedule,
            Prices = cancellation.IsCancellationRequested ? null : prices,
            LowerBound = Math.Min(search.LowerBound, search.Cost),
            Seconds = 0,
            Band = instance.Band,
            Convergence = search.History,
        };
    }

    // At prices far above any cost, the elastic problem breaks only what it must.
    private static Violation[] Explain(DispatchProblem problem, SolveOptions options, Stopwatch clock, CancellationToken stop)
    {
        var elastic = problem with
        {
            Elastic = new ElasticPrices
            {
                FinalEnergyPerMwh = 10_000,
                ShortfallPerMwh = 20_000,
                OverloadPerMwh = 50_000,
                ShedPerMwh = 200_000,
                SurplusPerMwh = 200_000,
            },
            Settings = problem.Settings with { Security = SecurityKind.None },
        };
        var rough = options with { Algorithm = Algorithm.Hps, Gap = 0.01, Prices = false, Progress = null };
        var violations = Run(new Instance(elastic), new Search(rough, clock, stop), stop).Schedule?.Violations ?? [];
        return [.. violations.OrderBy(violation => violation.Scenario is not null).ThenByDescending(violation => violation.Mw)];
    }
}
