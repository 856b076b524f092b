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
    private readonly PolicySeat _seat;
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
    private Answer _answer = Answer.Proposal;

    /// <summary>Plans serve the EMS's proposals, so they stop while a policy asks for none.</summary>
    private bool _needsPlans = true;

    private DateTimeOffset? _blindSince;
    private volatile string _activity = "standby";

    public ControlLoop(GridCase grid, OperatingSettings settings, IField field, IOutlooks outlooks)
    {
        _grid = grid;
        _settings = settings;
        _field = field;
        _seat = new PolicySeat(TimeSpan.FromSeconds(settings.PolicyTimeLimitSeconds), TimeProvider.System);
        _outlooks = new OutlookSource(grid, outlooks);
        _estimator = new Estimator(grid, settings, Journal);
        _reader = new StateReader(grid);
        _security = new SecurityMonitor(grid, settings);
        _flowSolver = new CaseFlow(grid);
        _refusals = new Refusals(grid);
        Study = grid.Settings;
        Conditions = new Conditions(Journal.Note);
        _planner = new Planner(settings, new PlanSolver(_outlooks, Journal), Conditions, Journal);
    }

    public Journal Journal { get; } = new();

    public Conditions Conditions { get; }

    /// <summary>The case's settings, with the risk levels that operators have set.</summary>
    public StudySettings Study { get; set; }

    /// <summary>Null for the EMS's own. Set it between steps; a change brings a decision at once.</summary>
    public IPolicy? Policy
    {
        get => _seat.Policy;
        set
        {
            _seat.Policy = value;
            _timer.Ask("policy");
        }
    }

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

    public void AskForPlan()
    {
        _planner.Ask("operator");
        _needsPlans = true;
    }

    public void AskForRedispatch() => _timer.Ask("operator");

    public void StandBy()
    {
        _planner.StandBy();
        _timer.StandBy();
        _reader.ForgetOrders();
        _security.StandBy();
        _seen = null;
        _answer = Answer.Proposal;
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

        // Where a decision is due, the plan waits for the terms that the policy gives with it.
        if (_timer.ReasonFor(now, _settings) is null && (_needsPlans || _planner.Solving is not null))
        {
            await PlanAsync(_refusals.Holding(now), new Terms(_settings, Study).ChangedBy(_answer), waitForPlans, stopping);
        }

        if (_timer.ReasonFor(now, _settings) is { } reason)
        {
            await RedispatchAsync(now, reason, waitForPlans, stopping);
        }

        var lacksPlan = _needsPlans && _planner.InForceAt(now.State.Time) is null && _planner.Solving is null;
        Conditions.Report(ConditionSource.PlanInForce, !lacksPlan ? [] :
            [Condition.Warning("no-plan", "No day-ahead plan is in force. Units stay on or off until the next hour needs a change.")]);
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

    /// <returns>The plan in force.</returns>
    private async Task<Announcement?> PlanAsync(NetworkAnalysis now, Terms terms, bool waitForPlans, CancellationToken stopping)
    {
        while (true)
        {
            if (await _planner.CollectAsync(stopping))
            {
                _timer.Ask("plan");
            }

            _planner.StartIfDue(now, terms, stopping);
            if (!waitForPlans || _planner.Solving is null)
            {
                return _planner.InForceAt(now.State.Time);
            }

            var activity = _activity;
            _activity = "planning";
            await DrainAsync();
            stopping.ThrowIfCancellationRequested();
            _activity = activity;
        }
    }

    private async Task RedispatchAsync(NetworkAnalysis seen, string reason, bool waitForPlans, CancellationToken stopping)
    {
        _activity = "redispatching";
        var began = Stopwatch.GetTimestamp();
        var time = seen.State.Time;
        var toPlanFrom = _refusals.Holding(seen);
        if (!(time < _timer.Next))
        {
            _refusals.Forget();
        }

        var now = _refusals.Holding(seen);
        var own = new Terms(_settings, Study);
        var wind = await _outlooks.GetAsync(now.State, Proposer.NextHour(time), own, stopping);
        var ems = new Proposer(
            now, own, wind, _outlooks, terms => PlanAsync(toPlanFrom, terms, waitForPlans, stopping), _lastSchedule, _flowSolver, Journal,
            stopping);
        _answer = await _seat.AskAsync(_grid with { Settings = Study }, now.State, wind.Outlook, reason, ems, stopping);
        var orders = _answer.Orders ?? await ems.ProposeAsync(_answer);
        var took = Stopwatch.GetElapsedTime(began) - ems.Planning;
        _needsPlans = ems.Proposal is not null;
        _planner.See(wind);
        Conditions.Report(ConditionSource.Policy, _seat.Conditions);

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

        // A proposal that the policy has set aside says nothing of what the grid is doing.
        var followed = ems.Proposal is { } proposal && proposal.Orders.SequenceEqual(orders) ? proposal : null;
        _lastSchedule = followed is null ? null : followed.Solved?.Operation ?? _lastSchedule;
        Conditions.Report(ConditionSource.Redispatch, [.. ConditionsOf(wind), .. followed?.Conditions ?? [], .. _refusals.Conditions]);
        Journal.Note(new Decision(time, reason, followed?.Wind ?? wind, took, followed?.Solved) { PolicyFault = _seat.Fault });
    }

    private static Condition[] ConditionsOf(FreshOutlook wind) => wind switch
    {
        { Fault: { } fault } =>
            [Condition.Urgent(
                "forecast", $"The forecast service gives no outlook, so the wind is taken to stay, within a wide band: {fault}")],
        { IsFallback: true } => [Condition.Warning("forecast-model", "The forecast service has no model and gives persistence.")],
        _ => [],
    };
}
