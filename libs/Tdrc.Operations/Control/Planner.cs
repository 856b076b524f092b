using System.Diagnostics.CodeAnalysis;
using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>
/// Decides when a plan is made and how far it reaches, runs one solve at a time in the background, and holds the plan in force.
/// </summary>
internal sealed class Planner(OperatingSettings settings, PlanSolver solver, Conditions conditions, Journal journal)
{
    private const int LongestHours = 48;

    /// <summary>Late in the day a plan reaches this far past the next one, so that no unit is stopped just for the horizon's end.</summary>
    private const int LeastHoursBeyond = 7;

    /// <summary>After a solve that gave no plan, or one on persistence.</summary>
    private static readonly TimeSpan RetryAfter = TimeSpan.FromHours(1);

    private Task<PlanAttempt>? _solving;
    private DayPlan? _last;
    private string? _asked;

    /// <summary>What the last plan was begun from; null before the first.</summary>
    private Outages? _plannedFor;

    /// <summary>How many units the last plan had to hold for want of telemetry.</summary>
    private int _unseenUnits;

    private bool _awaitsForecast;

    public Announcement? InForce { get; set; }

    /// <summary>Null until the grid has been seen.</summary>
    public DateTimeOffset? Next { get; private set; }

    /// <summary>Completes when the solve under way has ended; null if there is none.</summary>
    public Task? Solving => _solving;

    public Announcement? InForceAt(DateTimeOffset time) => time < InForce?.Commitment.End ? InForce : null;

    public void Ask(string reason) => _asked ??= reason;

    /// <summary>A plan that was made on persistence is renewed as soon as there is a forecast.</summary>
    public void See(FreshOutlook wind)
    {
        if (_awaitsForecast && !wind.IsFallback && _solving is null)
        {
            _awaitsForecast = false;
            Ask("forecast");
        }
    }

    /// <summary>Forgets the schedule, which another instance may move on while this one stands by.</summary>
    public void StandBy()
    {
        Next = null;
        _plannedFor = null;
        _asked = null;
        if (_solving is { IsCompleted: true })
        {
            _solving = null;
        }
    }

    public void StartIfDue(NetworkAnalysis now, Terms terms, CancellationToken stopping)
    {
        var state = now.State;
        var inForce = InForceAt(state.Time);
        if (Next is null && inForce is not null)
        {
            Next = NextAfter(inForce);
            _plannedFor = inForce.Outages;
            _awaitsForecast = inForce.IsFallback;
        }

        var reason = _plannedFor is null ? "start"
            : !state.Outages.Match(_plannedFor) ? "outage"
            : _asked is not null ? _asked
            : UnseenUnits(state) < _unseenUnits ? "telemetry"
            : state.Time < Next ? null
            : IsSameDay(inForce, state.Time) ? "rolling"
            : "schedule";
        if (_solving is null && reason is not null)
        {
            _plannedFor = state.Outages;
            _unseenUnits = UnseenUnits(state);
            _asked = null;
            Next = new[] { NextScheduled(state.Time), state.Time + RetryAfter }.Min();
            journal.NotePlanBegun();
            _solving = solver.SolveAsync(now, terms, HorizonFrom(state.Time, terms.Study, inForce), reason, inForce, _last, stopping);
        }
    }

    /// <summary>Takes up what a solve that has ended gives.</summary>
    /// <returns>Whether another plan is now in force.</returns>
    public async Task<bool> CollectAsync(CancellationToken cancellation)
    {
        if (_solving is not { IsCompleted: true } solved)
        {
            return false;
        }

        _solving = null;
        var attempt = await OutcomeOfAsync(solved, cancellation);
        conditions.Report(ConditionSource.Planning, attempt.Conditions);
        if (attempt.Plan is not { } plan)
        {
            journal.NotePlanMissed(string.Join(' ', attempt.Conditions.Select(condition => condition.Message)));
            return false;
        }

        var announcement = plan.Announcement;
        var needsApproval =
            settings.Approval == PlanApproval.Operator && InForceAt(plan.From.Time)?.HasSameStartsAndStops(announcement) != true;
        _last = plan;
        _awaitsForecast = announcement.IsFallback;
        Next = NextAfter(announcement);
        if (!needsApproval)
        {
            InForce = announcement;
        }

        journal.Note(plan with { IsProposed = needsApproval });
        return !needsApproval;
    }

    private static int UnseenUnits(GridState state) => state.Units.Count(unit => unit.IsUnseen);

    private static bool IsSameDay([NotNullWhen(true)] Announcement? plan, DateTimeOffset now) =>
        plan?.Made.UtcDateTime.Date == now.UtcDateTime.Date;

    /// <summary>The first plan of a day spans the case's horizon, and the later ones plan the rest of it again.</summary>
    private Timeframe HorizonFrom(DateTimeOffset now, StudySettings study, Announcement? inForce)
    {
        var period = TimeSpan.FromMinutes(study.PeriodMinutes);
        var length = TimeSpan.FromHours(Math.Min(LongestHours, study.HorizonHours + settings.PlanOverlapHours));
        if (IsSameDay(inForce, now))
        {
            var rest = inForce.Commitment.End - Timeframe.From(now, period, period).Start;
            length = new[] { length, new[] { rest, TimeSpan.FromHours(settings.PlanEveryHours + LeastHoursBeyond) }.Max() }.Min();
        }

        return Timeframe.From(now, period, length);
    }

    private DateTimeOffset NextScheduled(DateTimeOffset after)
    {
        var hour = Math.Min(24, ((after.UtcDateTime.Hour / settings.PlanEveryHours) + 1) * settings.PlanEveryHours);
        return new DateTimeOffset(after.UtcDateTime.Date, TimeSpan.Zero).AddHours(hour);
    }

    /// <summary>The next point of the daily schedule, unless the plan would run out first or rests on no forecast.</summary>
    private DateTimeOffset NextAfter(Announcement plan)
    {
        var runningOut = new[] { plan.Made + RedispatchTimer.Interval, plan.Commitment.End.AddHours(-settings.PlanOverlapHours) }.Max();
        return new[] { NextScheduled(plan.Made), plan.IsFallback ? plan.Made + RetryAfter : runningOut }.Min();
    }

    private async Task<PlanAttempt> OutcomeOfAsync(Task<PlanAttempt> solved, CancellationToken cancellation)
    {
        try
        {
            return await solved;
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            if (fault is not InputException)
            {
                journal.Note("day-ahead solve", fault);
            }

            return new PlanAttempt(
                null, [Condition.Urgent("plan-failed", $"The day-ahead solve failed, so the plan in force stays: {fault.Message}")]);
        }
    }
}
