using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>Solves an instance of UnitCommitment.jl in that package's model.</summary>
public static class ScucSolver
{
    /// <summary>Cancellation, like the time limit, does not throw: it returns the best schedule so far.</summary>
    /// <exception cref="InputException">The susceptances leave the flows undetermined.</exception>
    /// <exception cref="SolverFailedException">The schedule failed its audit, which is a fault of ours.</exception>
    public static ScucResult Solve(ScucInstance instance, ScucOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.Gap);
        var clock = Stopwatch.StartNew();
        using var stop = TimeLimit.Start(options.TimeLimit, cancellation);
        var result = Search(instance, options, clock, stop.Token);
        if (result.Schedule is { } schedule && ScucAudit.Check(instance, schedule) is [var first, ..] findings)
        {
            throw new SolverFailedException($"The schedule failed its audit in {findings.Count} place(s). The first: {first}");
        }

        var cause = result.Status == SolveStatus.Infeasible ? Explain(instance, options, clock, stop.Token) : null;
        return result with { Cause = cause, Seconds = clock.Elapsed.TotalSeconds };
    }

    private static ScucResult Search(ScucInstance instance, ScucOptions options, Stopwatch clock, CancellationToken stop)
    {
        var model = new ScucModel(instance);
        using var search = new ScucSearch(model, options, clock, stop);
        var status = search.Run();
        if (search.Best is not { } best)
        {
            return new ScucResult(status, null, search.LowerBound, Seconds: 0);
        }

        var (prices, unsettled) = new ScucPricing(instance, model, search.DispatchBest).Settle(best);
        var schedule = model.Read(best, prices) with { UnsettledPeriods = unsettled };
        return new ScucResult(status, schedule, Math.Min(search.LowerBound, schedule.Costs.Total), Seconds: 0);
    }

    /// <summary>Load and line limits give way at a price, so few things can leave no schedule.</summary>
    private static string Explain(ScucInstance instance, ScucOptions options, Stopwatch clock, CancellationToken stop)
    {
        const double Dear = 1e6;
        var soft = instance with
        {
            Reserves = [.. instance.Reserves.Select(reserve => reserve with { ShortfallPenalty = reserve.ShortfallPenalty ?? Dear })],
        };
        if (instance.Reserves.Any(reserve => reserve.ShortfallPenalty is null)
            && Search(soft, options with { Gap = 0.01, Progress = null }, clock, stop).Schedule is { } nearest)
        {
            var (name, period, mw) = instance.Reserves.Zip(nearest.ShortfallMw).Where(reserve => reserve.First.ShortfallPenalty is null)
                .SelectMany(reserve => reserve.Second.Select((mw, t) => (reserve.First.Name, Period: t + 1, Mw: mw)))
                .MaxBy(shortfall => shortfall.Mw);
            return FormattableString.Invariant(
                $"the reserve {Spelling.Quote(name)} is {mw:0.###} MW short in period {period}, and has no shortfall penalty");
        }

        return "units that must run, or cannot ramp down in time, give more than the load takes; or a unit's fixed commitment or a "
            + "store's levels cannot be reached from the initial state";
    }
}
