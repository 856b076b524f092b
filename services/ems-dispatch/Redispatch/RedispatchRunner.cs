using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>One re-dispatch, from a state to confirmed commands and a stored plan.</summary>
internal sealed class RedispatchRunner(
    GridCase grid, EmsSettings settings, ProblemSource problems, OverloadWatch overloads, IScada scada, Conditions conditions,
    EmsJournal journal)
{
    private const int AcChecks = 2;

    public static readonly TimeSpan LookAhead = TimeSpan.FromHours(1);

    private readonly Refusals _refusals = new(grid);
    private readonly LoadRestoration _restoration = new();
    private RedispatchResult? _last;
    private DateTimeOffset _interval;

    /// <returns>Whether a unit failed to take its order, so that the others must be dispatched around it.</returns>
    public async Task<bool> RunAsync(
        NetworkAnalysis network, StudySettings study, CommitmentPlan? plan, string reason, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var horizon = Timeframe.From(network.State.Time, RedispatchTimer.Interval, LookAhead);
        if (horizon.Start != _interval)
        {
            _interval = horizon.Start;
            _refusals.Forget();
        }

        var state = _refusals.Holding(network.State);
        var lacksPower = state.IsShedding && _last is null or { LacksPower: true };
        var live = await problems.ForRedispatchAsync(network, horizon, study, lacksPower, cancellation);
        double[] marginMw = [.. live.Problem.MarginMw!.Select((mw, branch) => overloads.Overdue.Contains(branch) ? 0 : mw)];
        live = live with { Problem = live.Problem with { MarginMw = marginMw } };
        var request = new RedispatchRequest(live.Problem, [.. state.Units.Select(unit => unit.Status)], plan)
        {
            IsReliefUrgent = overloads.IsUrgent || (state.IsShedding && _last is null or { IsRelief: true }),
        };
        var (dispatch, failure) = Solve(request, live, network, cancellation);
        var commands = dispatch is null ? Fallback(state, horizon)
            : Orders.Of(grid, state, dispatch, _restoration.Lagging(state.Time, Orders.ShedMw(grid, dispatch.Result.Schedule!)));
        EmsCondition[] found =
            [.. network.Insecurity(), .. ForecastConditions(live), .. dispatch is null ? [Failure(failure)] : LastResorts(dispatch)];
        journal.Decided(Stopwatch.GetElapsedTime(began));

        var outcomes = commands.Count == 0 ? [] : await scada.SendAsync(commands, cancellation);
        journal.Answered(outcomes);
        var wasRefused = _refusals.Note(commands, outcomes);
        conditions.Report(ConditionSource.Redispatch, [.. found, .. _refusals.Conditions]);
        if (dispatch is not null)
        {
            _last = dispatch;
            await StoreAsync(PlanMessages.Draft(PlanKind.Redispatch, reason, state.Time, live.Wind, grid.Farms), dispatch, cancellation);
        }

        return wasRefused;
    }

    private (RedispatchResult? Dispatch, string Failure) Solve(
        RedispatchRequest request, LiveProblem live, NetworkAnalysis network, CancellationToken cancellation)
    {
        var options = new SolveOptions
        {
            Solver = settings.Solver,
            TimeLimit = TimeSpan.FromSeconds(settings.RedispatchTimeLimitSeconds),
            Threads = 1,
        };
        try
        {
            var dispatch = Redispatcher.Solve(request, options, cancellation);
            for (var check = 0; check < AcChecks && dispatch.Result.Schedule is { } schedule
                && AcCheck.Tighten(grid, network, live, schedule, settings.LineMargin) is { } tighter; check++)
            {
                (request, live) = (request with { Problem = tighter }, live with { Problem = tighter });
                dispatch = Redispatcher.Solve(request, options, cancellation) is { Result.Schedule: not null } safer ? safer : dispatch;
            }

            cancellation.ThrowIfCancellationRequested();
            return dispatch.Result.Schedule is not null ? (dispatch, "")
                : (null, dispatch.Result.Causes is [var cause, ..] ? cause.Description : "it ran out of time");
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            journal.Failed("re-dispatch", fault);
            return (null, fault.Message);
        }
    }

    private IReadOnlyList<Command> Fallback(GridState state, Timeframe horizon) =>
        _last is not null && (int)((horizon.Start - _last.Problem.Outlook.Start) / horizon.Period) is var period
            && period < horizon.PeriodCount
            ? Orders.Continuing(grid, state, _last, period)
            : [];

    private async Task StoreAsync(Plan draft, RedispatchResult dispatch, CancellationToken cancellation)
    {
        var plan = PlanMessages.Solved(draft, dispatch.Problem, dispatch.Result);
        plan.State = PlanState.InForce;
        plan.ExtraStarts.Add(
            grid.Units.Where((_, index) => dispatch.Orders[index] is { IsOffPlan: true, Run: true }).Select(unit => unit.Id));
        plan.Notes.Add(Departures(dispatch).Select(departure => $"Against the plan: {departure}."));
        plan.Id = await scada.StorePlanAsync(plan, cancellation);
        journal.Stored(plan);
    }

    private IEnumerable<EmsCondition> LastResorts(RedispatchResult dispatch)
    {
        if (Departures(dispatch) is { Count: > 0 } departures)
        {
            yield return Condition.Warning("off-plan", $"The plan's units do not cover the next hour: {Condition.Some(departures)}.");
        }

        var now = PlanMessages.BrokenLimits(dispatch.Result.Schedule!).Where(violation => violation.Period == 0)
            .ToLookup(violation => violation.Kind);
        if (now[ViolationKind.Shed].Sum(violation => violation.Mw) is > 0 and var shedMw)
        {
            yield return Condition.Urgent("shedding", FormattableString.Invariant($"{shedMw:F1} MW of load is shed as a last resort."));
        }

        if (now[ViolationKind.BandLow].Concat(now[ViolationKind.ReserveUp]).MaxBy(violation => violation.Mw) is { } shortfall)
        {
            yield return Condition.Warning("reserve", $"Upward reserve is short: {shortfall.Description}");
        }

        if (now[ViolationKind.Surplus].FirstOrDefault() is { } surplus)
        {
            yield return Condition.Urgent("surplus", $"The units cannot back down far enough: {surplus.Description}");
        }
    }

    private List<string> Departures(RedispatchResult dispatch) =>
        [.. grid.Units.Index().Where(unit => dispatch.Orders[unit.Index].IsOffPlan)
        .Select(unit => $"{unit.Item.Id} is to {(dispatch.Result.Schedule!.Units[unit.Index].On[^1] ? "run" : "be off")}")];

    private static EmsCondition Failure(string cause) => Condition.Urgent(
        "redispatch-failed",
            $"The re-dispatch gave no schedule ({cause}). Units follow the last one to its end, and then secondary control.");

    private static IEnumerable<EmsCondition> ForecastConditions(LiveProblem live) =>
        live.ForecastFault is { } fault
            ? [Condition.Urgent(
                "forecast", $"The forecast service gives no outlook, so the wind is taken to stay, within a wide band: {fault}")]
            : live.Wind.IsFallback ? [Condition.Warning("forecast-model", "The forecast service has no model and gives persistence.")] : [];
}
