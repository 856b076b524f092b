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

    private volatile V1.SolveProgress[] _convergence = [];

    /// <summary>Of the solve under way, or else the last one.</summary>
    public IReadOnlyList<V1.SolveProgress> Convergence => _convergence;

    public async Task<PlanAttempt> PlanAsync(NetworkAnalysis network, StudySettings study, string reason, CancellationToken cancellation)
    {
        var now = network.State.Time;
        var length = TimeSpan.FromHours(Math.Min(LongestHours, study.HorizonHours + settings.PlanOverlapHours));
        var live = await problems.ForPlanAsync(
            network, Timeframe.From(now, TimeSpan.FromMinutes(study.PeriodMinutes), length), study, cancellation);
        var draft = PlanMessages.Draft(PlanKind.DayAhead, reason, now, live.Wind, grid.Farms);
        draft.State = settings.Approval == PlanApproval.Automatic ? PlanState.InForce : PlanState.Proposed;
        draft.Inputs = StoredInputs.Write(grid, network.State, live.Problem, settings.PlanGap);
        draft.Inputs.OperatorKeys.Add(StudyKeys.Values(study).Except(StudyKeys.Values(grid.Settings)).Select(changed => changed.Key));
        return await SolveAsync(draft, cancellation);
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
        return SolveAsync(draft, cancellation);
    }

    private async Task<PlanAttempt> SolveAsync(Plan draft, CancellationToken cancellation)
    {
        _convergence = [];
        var problem = StoredInputs.Read(grid, draft, "the new plan");
        var options = new SolveOptions
        {
            Solver = settings.Solver,
            Gap = draft.Inputs.Gap,
            TimeLimit = TimeSpan.FromSeconds(settings.PlanTimeLimitSeconds),
            // One core stays free for the re-dispatches that go on meanwhile.
            Threads = Math.Max(1, Environment.ProcessorCount - 1),
            Progress = progress => _convergence = [.. _convergence, PlanMessages.Write(progress)],
        };
        var result = await Dispatcher.SolveAsync(problem, options, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return new PlanAttempt(result.Schedule is null ? null : PlanMessages.Solved(draft, problem, result), [.. ConditionsOf(result)]);
    }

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
