using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <param name="Plan">Null if the solve gave no schedule.</param>
internal sealed record PlanAttempt(Plan? Plan, IReadOnlyList<EmsCondition> Conditions);

/// <summary>Makes one day-ahead plan.</summary>
internal sealed class PlanSolver(GridCase grid, EmsSettings settings, ProblemSource problems)
{
    private const int LongestHours = 48;

    /// <summary>The first schedule only shows where the power will flow.</summary>
    private const double RoughGap = 0.05;

    private volatile V1.SolveProgress[] _convergence = [];

    /// <summary>Of the solve under way, or else the last one.</summary>
    public IReadOnlyList<V1.SolveProgress> Convergence => _convergence;

    private TimeSpan TimeLimit => TimeSpan.FromSeconds(settings.PlanTimeLimitSeconds);

    public async Task<PlanAttempt> PlanAsync(NetworkAnalysis network, StudySettings study, string reason, CancellationToken cancellation)
    {
        _convergence = [];
        network = network.Detached();
        var now = network.State.Time;
        var length = TimeSpan.FromHours(Math.Min(LongestHours, study.HorizonHours + settings.PlanOverlapHours));
        var live = await problems.ForPlanAsync(
            network, Timeframe.From(now, TimeSpan.FromMinutes(study.PeriodMinutes), length), study, cancellation);
        var draft = PlanMessages.Draft(PlanKind.DayAhead, reason, now, live.Wind, grid.Farms);
        draft.State = settings.Approval == PlanApproval.Automatic ? PlanState.InForce : PlanState.Proposed;
        draft.Inputs = StoredInputs.Write(grid, network.State, live.Problem, settings.PlanGap);
        var rough = await Dispatcher.SolveAsync(
            StoredInputs.Read(grid, draft, "the new plan"), Options(RoughGap, TimeLimit / 2) with { Prices = false }, cancellation);
        if (rough.Schedule is { } schedule)
        {
            draft.Inputs = StoredInputs.Write(grid, network.State, problems.Corrected(live, network, schedule), settings.PlanGap);
        }

        draft.Inputs.OperatorKeys.Add(StudyKeys.Values(study).Except(StudyKeys.Values(grid.Settings)).Select(changed => changed.Key));
        return await SolveAsync(draft, TimeLimit - TimeSpan.FromSeconds(rough.Seconds), cancellation);
    }

    /// <summary>Solves a stored plan from its own inputs. It rests on an earlier state of the grid, so it is only proposed.</summary>
    /// <exception cref="InputException">The plan cannot be solved with these settings.</exception>
    public Task<PlanAttempt> SolveAgainAsync(
        Plan stored, IReadOnlyList<string> overrides, DateTimeOffset now, CancellationToken cancellation)
    {
        var source = $"plan {stored.Id}";
        var study = StudyKeys.Apply(StoredInputs.Read(grid, stored, source).Settings, overrides, source);
        var draft = new Plan
        {
            Kind = PlanKind.DayAhead,
            State = PlanState.Proposed,
            Reason = $"{source} again",
            MadeMs = now.ToUnixTimeMilliseconds(),
            StartMs = stored.StartMs,
            PeriodMinutes = stored.PeriodMinutes,
            Outlook = stored.Outlook,
            Inputs = stored.Inputs.Clone(),
        };
        draft.Inputs.Study.MergeFrom(StudyKeys.Values(study).ToDictionary());
        return SolveAsync(draft, TimeLimit, cancellation);
    }

    private async Task<PlanAttempt> SolveAsync(Plan draft, TimeSpan timeLimit, CancellationToken cancellation)
    {
        var problem = StoredInputs.Read(grid, draft, "the new plan");
        var result = await SolveAsync(problem, draft.Inputs.Gap, timeLimit, cancellation);
        if (BreaksWithinGap(result)
            && await SolveAsync(problem, draft.Inputs.Gap / 10, timeLimit - TimeSpan.FromSeconds(result.Seconds), cancellation) is var finer
            && finer.TotalCost < result.TotalCost)
        {
            result = finer with { Status = DispatchStatus.Optimal, LowerBound = Math.Max(finer.LowerBound, result.LowerBound) };
            draft.Inputs.Gap /= 10;
        }

        cancellation.ThrowIfCancellationRequested();
        return new PlanAttempt(result.Schedule is null ? null : PlanMessages.Solved(draft, problem, result), [.. ConditionsOf(result)]);
    }

    private Task<DispatchResult> SolveAsync(DispatchProblem problem, double gap, TimeSpan timeLimit, CancellationToken cancellation)
    {
        _convergence = [];
        return Dispatcher.SolveAsync(
            problem,
            Options(gap, timeLimit) with { Progress = progress => _convergence = [.. _convergence, PlanMessages.Write(progress)] },
            cancellation);
    }

    // One core stays free for the re-dispatches that go on meanwhile.
    private SolveOptions Options(double gap, TimeSpan timeLimit) =>
        new() { Solver = settings.Solver, Gap = gap, TimeLimit = timeLimit, Threads = Math.Max(1, Environment.ProcessorCount - 1) };

    /// <summary>A breach that costs less than the gap leaves open may be there only because the solve stopped early.</summary>
    private static bool BreaksWithinGap(DispatchResult result) =>
        result is { Status: DispatchStatus.Optimal, Schedule: { } schedule } && PlanMessages.BrokenLimits(schedule).Any()
        && schedule.Costs.Violations <= result.TotalCost - result.LowerBound;

    private static IEnumerable<EmsCondition> ConditionsOf(DispatchResult result)
    {
        if (result.Status == DispatchStatus.TimeLimit)
        {
            yield return Condition.Warning("plan-time-limit", result.Schedule is null
                ? "The day-ahead solve ran out of time with no schedule. The plan in force stays, and the solve is tried again."
                : FormattableString.Invariant(
                    $"The day-ahead solve ran out of time. Its best schedule, within {100 * result.Gap:F1}% of the least cost, is used."));
        }

        List<Violation> broken = [.. result.Schedule is null ? result.Causes : PlanMessages.BrokenLimits(result.Schedule)];
        if (broken.Count > 0)
        {
            var fallback = result.Schedule is null ? "The plan in force stays." : "The plan breaks them at the least price.";
            yield return Condition.Urgent(
                "plan-infeasible", $"No schedule keeps all limits of the day. {fallback} The largest: {broken[0].Description}");
        }
    }
}
