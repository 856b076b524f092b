using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <param name="Plan">Null if the solve gave no schedule.</param>
internal sealed record PlanAttempt(DayPlan? Plan, IReadOnlyList<Condition> Conditions);

/// <summary>Makes one plan, on a thread of its own.</summary>
internal sealed class PlanSolver(OutlookSource outlooks, Journal journal)
{
    public static SolveOptions Options(OperatingSettings settings, double gap, Journal journal) => new()
    {
        Solver = settings.Solver,
        Gap = gap,
        TimeLimit = TimeSpan.FromSeconds(settings.PlanTimeLimitSeconds),
        Threads = settings.PlanThreads,
        Prices = settings.KeepsPrices,
        Progress = journal.Note,
    };

    /// <param name="inForce">What changes are counted from; null makes them free.</param>
    /// <param name="last">The last plan that was solved, whose AC flows this one starts from.</param>
    public async Task<PlanAttempt> SolveAsync(
        NetworkAnalysis now, Terms terms, Timeframe horizon, string reason, Announcement? inForce, DayPlan? last,
        CancellationToken cancellation)
    {
        var (settings, study) = terms;
        var wind = await outlooks.GetAsync(now.State, horizon, terms, cancellation);
        return await Task.Factory.StartNew(Solve, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        PlanAttempt Solve()
        {
            var problem = new OperatingProblem(
                now, settings, study, wind.Outlook, inForce?.Commitment, pricesChanges: inForce is not null,
                FlexibleCourses.OfPlan(now, wind.Outlook), new CaseFlow(now.Grid));
            NetworkView[] views = [.. horizon.Periods.Select(t => ViewAt(horizon.MiddleOf(t), now.State, last) ?? problem.Present)];
            var operation = problem.Solve(views, [.. horizon.Periods], Options(settings, settings.PlanGap, journal), cancellation);
            var plan = operation.Result.Schedule is null ? null
                : new DayPlan(now.Grid, now.State, reason, wind, operation, settings.PlanGap, IsProposed: false, terms.OperatorStudy);
            return new PlanAttempt(plan, [.. ConditionsOf(operation)]);
        }
    }

    private static NetworkView? ViewAt(DateTimeOffset time, GridState state, DayPlan? last) =>
        last is not null && last.From.Outages.BranchClosed.SequenceEqual(state.Outages.BranchClosed) && time >= last.Wind.Outlook.Start
            ? last.Operation.Views.ElementAtOrDefault((int)((time - last.Wind.Outlook.Start) / last.Wind.Outlook.Period))
            : null;

    private static IEnumerable<Condition> ConditionsOf(Operation operation)
    {
        var result = operation.Result;
        if (result.Status == DispatchStatus.TimeLimit)
        {
            yield return Condition.Warning("plan-time-limit", result.Schedule is null
                ? "The day-ahead solve ran out of time with no schedule. The plan in force stays, and the solve is tried again."
                : FormattableString.Invariant(
                    $"The day-ahead solve ran out of time. Its best schedule, within {100 * result.Gap:F1}% of the least cost, is used."));
        }

        // The present period is the re-dispatch's business, and has its own alarms.
        if (Enumerable.Range(1, operation.Problem.PeriodCount - 1).SelectMany(operation.BreachesIn).ToList() is { Count: > 0 } breaches)
        {
            yield return Condition.Urgent(
                "plan-infeasible",
                $"No schedule keeps all limits of the day. The plan breaks them at the least price: {Condition.Some(breaches)}");
        }
    }
}
