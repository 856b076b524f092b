using Grpc.Core;
using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>Decides when a day-ahead plan is made, runs one solve at a time in the background, and stores what it gives.</summary>
internal sealed class Planner(
    GridCase grid, EmsSettings settings, PlanSolver solver, IScada scada, Conditions conditions, EmsJournal journal)
{
    /// <summary>After a solve that gave no plan, or one on persistence.</summary>
    private static readonly TimeSpan RetryAfter = TimeSpan.FromHours(1);

    /// <summary>Outages often come in runs; this keeps each from starting its own solve.</summary>
    private static readonly TimeSpan LeastInterval = TimeSpan.FromMinutes(15);

    private readonly Queue<RunRequest> _requests = [];

    /// <summary>The state from which the last plan was begun; null before the first.</summary>
    private GridState? _plannedFrom;

    private Task<PlanAttempt>? _solving;
    private bool _isSolvingAgain;

    public PlanInForce? InForce { get; private set; }

    /// <summary>Null until the EMS has seen the grid.</summary>
    public DateTimeOffset? Next { get; private set; }

    /// <summary>Completes when the solve under way has ended; null if there is none.</summary>
    public Task? Solving => _solving;

    public void Ask(RunRequest request) => _requests.Enqueue(request);

    /// <summary>Takes up the plan that SCADA names, be it an approved one or that of an earlier run of the EMS.</summary>
    /// <returns>Whether it is another than before.</returns>
    public async Task<bool> FollowAsync(long planId, CancellationToken cancellation)
    {
        if (planId == (InForce?.Plan.Id ?? 0))
        {
            return false;
        }

        InForce = planId == 0 ? null : PlanInForce.Of(grid, await scada.GetPlanAsync(planId, cancellation));
        return true;
    }

    /// <summary>Forgets the schedule, which another instance may move on while this one stands by.</summary>
    public void StandBy()
    {
        (Next, _plannedFrom) = (null, null);
        _requests.Clear();
        _solving = _solving is { IsCompleted: true } ? null : _solving;
    }

    public void StartIfDue(NetworkAnalysis network, StudySettings study, CancellationToken stopping)
    {
        var state = network.State;
        if (Next is null)
        {
            var resumes = InForce?.At(state.Time) is not null && InForce.KnowsOutagesOf(state);
            (Next, _plannedFrom) = resumes ? (NextAfter(InForce!.Plan), state) : (state.Time, null);
        }

        if (_solving is not null)
        {
            return;
        }

        var reason = _requests.TryDequeue(out var request) ? "operator"
            : _plannedFrom is null ? "start"
            : state.Time >= Next ? "schedule"
            : state.Time >= _plannedFrom.Time + LeastInterval && !state.HasSameOutages(_plannedFrom) ? "outage"
            : null;
        _isSolvingAgain = request is { FromPlanId: not 0 };
        if (_isSolvingAgain)
        {
            _solving = SolveAgainAsync(request!, state.Time, stopping);
        }
        else if (reason is not null)
        {
            (_plannedFrom, Next) = (state, state.Time + RetryAfter);
            _solving = solver.PlanAsync(network, study, reason, stopping);
        }
    }

    /// <summary>Stores the plan of a solve that has ended. If SCADA cannot be reached, the plan waits for the next call.</summary>
    /// <returns>Whether there was such a solve.</returns>
    public async Task<bool> CollectAsync(CancellationToken cancellation)
    {
        if (_solving is not { IsCompleted: true })
        {
            return false;
        }

        var attempt = await OutcomeOfAsync(_solving, cancellation);
        if (attempt.Plan is { } plan)
        {
            plan.Id = await scada.StorePlanAsync(plan, cancellation);
            journal.Stored(plan);
            Next = _isSolvingAgain ? Next : NextAfter(plan);
        }

        conditions.Report(_isSolvingAgain ? ConditionSource.Request : ConditionSource.Planning, _isSolvingAgain
            ? attempt.Conditions.Where(_ => attempt.Plan is null).Take(1).Select(fault => Condition.Warning("request", fault.Message))
            : attempt.Conditions);
        _solving = null;
        return true;
    }

    /// <summary>The next point of the daily schedule, unless the plan would run out first or rests on no forecast.</summary>
    private DateTimeOffset NextAfter(Plan plan)
    {
        var (made, horizon) = (DateTimeOffset.FromUnixTimeMilliseconds(plan.MadeMs), PlanMessages.TimeframeOf(plan));
        var hour = Math.Min(24, ((made.Hour / settings.PlanEveryHours) + 1) * settings.PlanEveryHours);
        var scheduled = new DateTimeOffset(made.Date, TimeSpan.Zero).AddHours(hour);
        var runningOut = new[] { made + LeastInterval, horizon.TimeOf(horizon.PeriodCount).AddHours(-settings.PlanOverlapHours) }.Max();
        return new[] { scheduled, plan.Outlook.IsFallback ? made + RetryAfter : runningOut }.Min();
    }

    private async Task<PlanAttempt> SolveAgainAsync(RunRequest request, DateTimeOffset now, CancellationToken stopping) =>
        await solver.SolveAgainAsync(await scada.GetPlanAsync(request.FromPlanId, stopping), RunRequests.Overrides(request), now, stopping);

    private async Task<PlanAttempt> OutcomeOfAsync(Task<PlanAttempt> solved, CancellationToken cancellation)
    {
        try
        {
            return await solved;
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            if (fault is not (InputException or RpcException))
            {
                journal.Failed("day-ahead solve", fault);
            }

            var cause = fault is RpcException call ? call.Status.Detail : fault.Message;
            return new PlanAttempt(
                null, [Condition.Urgent("plan-failed", $"The day-ahead solve failed, so the plan in force stays: {cause}")]);
        }
    }
}
