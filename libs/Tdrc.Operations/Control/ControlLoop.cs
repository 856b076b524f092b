using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>
/// Telemetry to estimate, estimate to state, state to policy, policy to orders. It has no clock, no socket and no store: the time is that
/// of each snapshot, and the <see cref="Journal"/> tells what was done. Take one step at a time. One that the field fails throws, and the
/// next takes the work up.
/// </summary>
internal sealed class ControlLoop
{
    /// <summary>Links take a moment to come up at a start, which is no cause for alarm.</summary>
    private static readonly TimeSpan BlindDelay = TimeSpan.FromMinutes(1);

    private readonly GridCase _grid;
    private readonly OperatingSettings _settings;
    private readonly IField _field;
    private readonly IPolicy _policy;
    private readonly OutlookSource _outlooks;
    private readonly Estimator _estimator;
    private readonly StateReader _reader;
    private readonly SecurityMonitor _security;
    private readonly CaseFlow _flowSolver;
    private readonly Refusals _refusals;
    private readonly Planner _planner;
    private readonly RedispatchTimer _timer = new();
    private NetworkAnalysis? _seen;
    private Operation? _lastSchedule;
    private DateTimeOffset? _blindSince;
    private volatile string _activity = "standby";

    public ControlLoop(GridCase grid, OperatingSettings settings, IField field, IOutlooks outlooks, IPolicy? policy = null)
    {
        _grid = grid;
        _settings = settings;
        _field = field;
        _policy = policy ?? new FollowProposal();
        _outlooks = new OutlookSource(grid, outlooks);
        _estimator = new Estimator(grid, settings, Journal);
        _reader = new StateReader(grid);
        _security = new SecurityMonitor(grid, settings);
        _flowSolver = new CaseFlow(grid);
        _refusals = new Refusals(grid);
        Study = grid.Settings;
        Conditions = new Conditions(Journal.Note);
        _planner = new Planner(settings, new PlanSolver(settings, _outlooks, Journal), Conditions, Journal);
    }

    public Journal Journal { get; } = new();

    public Conditions Conditions { get; }

    /// <summary>The case's settings, with the risk levels that operators have set.</summary>
    public StudySettings Study { get; set; }

    /// <summary>"idle", "planning" and so on.</summary>
    public string Activity => _activity;

    public DateTimeOffset? NextRedispatch => _timer.Next;

    public DateTimeOffset? NextPlan => _planner.Next;

    /// <summary>The time of the last snapshot that could be acted on.</summary>
    public DateTimeOffset? Time => _seen?.State.Time;

    /// <summary>Puts a plan in force that an operator has approved, or that an earlier run has left.</summary>
    public void Follow(Announcement? plan)
    {
        _planner.InForce = plan;
        _timer.Ask("plan");
    }

    public void AskForPlan() => _planner.Ask("operator");

    public void AskForRedispatch() => _timer.Ask("operator");

    public void StandBy()
    {
        _planner.StandBy();
        _timer.StandBy();
        _reader.ForgetOrders();
        _security.StandBy();
        _seen = null;
        _activity = "standby";
    }

    /// <summary>Completes when no solve is under way.</summary>
    public async Task DrainAsync() => await (_planner.Solving ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Does what is due now. A plan's solve goes on in the background until <paramref name="stopping"/>.</summary>
    /// <param name="waitForPlans">For a clock that stands still.</param>
    public async Task StepAsync(bool waitForPlans, CancellationToken stopping)
    {
        if (await ObserveAsync(stopping) is not { } now)
        {
            return;
        }

        await PlanAsync(_refusals.Holding(now), waitForPlans, stopping);
        var hasPlan = _planner.InForceAt(now.State.Time) is not null || _planner.Solving is not null;
        Conditions.Report(ConditionSource.PlanInForce, hasPlan ? [] :
            [Condition.Warning("no-plan", "No day-ahead plan is in force. Units stay on or off until the next hour needs a change.")]);
        if (_timer.ReasonFor(now, _settings) is { } reason)
        {
            _activity = "redispatching";
            await RedispatchAsync(now, reason, stopping);
        }

        if (_security.RunIfDue(now, isLockstep: waitForPlans, stopping) is { } analysis)
        {
            Conditions.Report(ConditionSource.Security, _security.Conditions);
            Journal.Note(analysis);
        }

        _activity = _planner.Solving is null ? "idle" : "planning";
    }

    private async Task<(Estimation Estimation, GridState State)> ReadAsync(CancellationToken stopping)
    {
        var estimation = _estimator.Estimate(await _field.ReadAsync(stopping), stopping);
        return (estimation, _reader.Read(estimation.Telemetry) with
        {
            IsEstimated = estimation.Status == EstimatorStatus.Solved,
            RejectedMeters = [.. estimation.Rejected.Select(meter => meter.TagIn(_grid))],
        });
    }

    /// <returns>Null if too little of the grid is seen to act on.</returns>
    private async Task<NetworkAnalysis?> ObserveAsync(CancellationToken stopping)
    {
        var (estimation, state) = await ReadAsync(stopping);
        if (state.IsBlind)
        {
            Journal.Note(new Observation(estimation, null));
            _blindSince ??= state.Time;
            _activity = "waiting for telemetry";
            var message = $"No orders are given, and units keep their set points: no good telemetry from {Condition.Some(state.Unseen)}.";
            Conditions.Report(ConditionSource.Snapshot, state.Time < _blindSince + BlindDelay ? [] : [Condition.Urgent("blind", message)]);
            return null;
        }

        _blindSince = null;
        _seen = NetworkAnalysis.Of(_grid, state, _flowSolver, _seen);
        Condition[] stale = state.Unseen.Count == 0 ? [] :
            [Condition.Warning("telemetry", $"Estimated and given no orders, for want of good telemetry: {Condition.Some(state.Unseen)}.")];
        Conditions.Report(ConditionSource.Snapshot, [.. stale, .. _seen.Overloads(), .. _seen.Divergence()]);
        Conditions.Report(ConditionSource.Estimate, estimation.Conditions);
        Journal.Note(new Observation(estimation, _seen));
        return _seen;
    }

    private async Task PlanAsync(NetworkAnalysis now, bool waitForPlans, CancellationToken stopping)
    {
        while (true)
        {
            if (await _planner.CollectAsync(stopping))
            {
                _timer.Ask("plan");
            }

            _planner.StartIfDue(now, Study, stopping);
            if (!waitForPlans || _planner.Solving is null)
            {
                return;
            }

            _activity = "planning";
            await DrainAsync();
            stopping.ThrowIfCancellationRequested();
        }
    }

    private async Task RedispatchAsync(NetworkAnalysis seen, string reason, CancellationToken stopping)
    {
        var began = Stopwatch.GetTimestamp();
        var time = seen.State.Time;
        if (!(time < _timer.Next))
        {
            _refusals.Forget();
        }

        var now = _refusals.Holding(seen);
        var wind =
            await _outlooks.GetAsync(now.State, Timeframe.From(time, RedispatchTimer.Interval, Redispatch.LookAhead), Study, stopping);
        _planner.See(wind);
        var proposal = new Lazy<Proposal>(() => Propose(now, wind.Outlook, stopping));
        var orders = await _policy.DecideAsync(new Situation(now.State, wind.Outlook, reason, () => proposal.Value.Orders), stopping);
        var took = Stopwatch.GetElapsedTime(began);

        // A breaker or a unit may have changed during the solve. The next step then finds a re-dispatch due.
        if (!(await ReadAsync(stopping)).State.IsLike(now.State))
        {
            return;
        }

        var outcomes = orders.Count == 0 ? [] : await _field.SendAsync(orders, stopping);
        _timer.Done(now.State);
        _reader.Note(outcomes);
        Journal.Note(outcomes);
        if (_refusals.Note(outcomes))
        {
            _timer.Ask("refusal");
        }

        var proposed = proposal.IsValueCreated ? proposal.Value : new Proposal([], null, []);
        _lastSchedule = proposed.Solved?.Operation ?? _lastSchedule;
        Conditions.Report(ConditionSource.Redispatch, [.. ConditionsOf(wind), .. proposed.Conditions, .. _refusals.Conditions]);
        Journal.Note(new Decision(time, reason, wind, took, proposed.Solved));
    }

    private Proposal Propose(NetworkAnalysis now, Outlook outlook, CancellationToken stopping)
    {
        try
        {
            var plan = _planner.InForceAt(now.State.Time);
            var solved = Redispatch.Solve(now, _settings, Study, outlook, plan, _flowSolver, stopping);
            return new Proposal(solved.Orders, solved, [.. solved.LastResorts()]);
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            if (fault is not TimeoutException)
            {
                Journal.Note("re-dispatch", fault);
            }

            var period = (outlook.Start - _lastSchedule?.Problem.Outlook.Start) / outlook.Period;
            var message =
                $"The re-dispatch gave no schedule ({fault.Message}). Units follow the last one to its end, and then secondary control.";
            return new Proposal(
                period < outlook.PeriodCount ? new Orders(now).Continuing(_lastSchedule!, (int)period) : [],
                null,
                [Condition.Urgent("redispatch-failed", message)]);
        }
    }

    private static Condition[] ConditionsOf(FreshOutlook wind) => wind switch
    {
        { Fault: { } fault } =>
            [Condition.Urgent(
                "forecast", $"The forecast service gives no outlook, so the wind is taken to stay, within a wide band: {fault}")],
        { IsFallback: true } => [Condition.Warning("forecast-model", "The forecast service has no model and gives persistence.")],
        _ => [],
    };

    private sealed record Proposal(IReadOnlyList<Order> Orders, Redispatch? Solved, IReadOnlyList<Condition> Conditions);
}
