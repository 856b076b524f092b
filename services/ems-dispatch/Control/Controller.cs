using System.Collections.Concurrent;
using Grpc.Core;
using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// The EMS's logic, with no clock and no socket of its own: the time is that of each snapshot. <see cref="CheckInAsync"/> may be
/// called at any time, the steps one at a time. A step that SCADA fails throws, and the next one takes the work up again.
/// </summary>
internal sealed class Controller
{
    /// <summary>Links take a moment to come up at a start, which is no cause for alarm.</summary>
    private static readonly TimeSpan BlindDelay = TimeSpan.FromMinutes(1);

    private readonly GridCase _grid;
    private readonly IScada _scada;
    private readonly CaseFlow _flowSolver;
    private readonly Governors _governors;
    private readonly Conditions _conditions;
    private readonly PlanSolver _planSolver;
    private readonly Planner _planner;
    private readonly RedispatchRunner _redispatch;
    private readonly RedispatchTimer _timer = new();
    private readonly OverloadWatch _overloads = new();
    private readonly ConcurrentQueue<RunRequest> _requests = [];
    private readonly Lock _gate = new();
    private long _checkInsBegun;
    private long _checkInHeard;
    private volatile CheckInReply _desk = new();
    private volatile EmsStatus _status = new() { Activity = "standby" };
    private StudySettings _study;
    private FlowResult? _flow;
    private DateTimeOffset? _blindSince;
    private bool _isActive;

    public Controller(GridCase grid, EmsSettings settings, IScada scada, IOutlooks outlooks, ILogger<Controller> log)
    {
        (_grid, _scada, _study) = (grid, scada, grid.Settings);
        Journal = new EmsJournal(log);
        _flowSolver = new CaseFlow(grid);
        _governors = new Governors(grid, settings);
        _conditions = new Conditions(Journal.Raised);
        var problems = new ProblemSource(grid, settings, outlooks);
        _planSolver = new PlanSolver(grid, settings, problems);
        _planner = new Planner(grid, settings, _planSolver, scada, _conditions, Journal);
        _redispatch = new RedispatchRunner(grid, settings, problems, _overloads, scada, _conditions, Journal);
    }

    public EmsJournal Journal { get; }

    public bool HoldsLease => _desk.HoldsLease;

    /// <summary>Renews the lease, reports the status, and collects what operators have asked for.</summary>
    public async Task CheckInAsync(CancellationToken cancellation)
    {
        var status = new EmsStatus(_status) { Convergence = { _planSolver.Convergence }, Conditions = { _conditions.All } };
        var number = Interlocked.Increment(ref _checkInsBegun);
        var reply = await _scada.CheckInAsync(status, cancellation);
        foreach (var request in reply.Requests)
        {
            _requests.Enqueue(request);
        }

        lock (_gate)
        {
            // An answer that a later one has overtaken may still name the plan before the one just stored.
            (_desk, _checkInHeard) = number > _checkInHeard ? (reply, number) : (_desk, _checkInHeard);
        }
    }

    /// <summary>Does what is due now. A day-ahead solve goes on in the background until <paramref name="stopping"/>.</summary>
    public async Task StepAsync(CancellationToken stopping)
    {
        try
        {
            await StepAsync(waitForPlans: false, stopping);
            _conditions.Report(ConditionSource.Step);
        }
        catch (Exception fault) when (fault is not RpcException && !stopping.IsCancellationRequested)
        {
            // The next snapshot may well be one that can be handled, and an EMS that has stopped would never see it.
            if (!_conditions.All.Any(condition => condition.Key == "fault"))
            {
                Journal.Failed("step", fault);
            }

            _conditions.Report(ConditionSource.Step, Condition.Urgent("fault", $"The EMS has failed, and keeps trying: {fault.Message}"));
        }
    }

    /// <summary>For a clock that stands still: does all that is due, waits for its solves, and reports the outcome.</summary>
    public async Task SettleAsync(CancellationToken stopping)
    {
        await CheckInAsync(stopping);
        await StepAsync(waitForPlans: true, stopping);
        await CheckInAsync(stopping);
    }

    /// <summary>Completes when no solve is under way.</summary>
    public async Task DrainAsync() => await (_planner.Solving ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task StepAsync(bool waitForPlans, CancellationToken stopping)
    {
        if (!await TakeRoleAsync(stopping) || await ObserveAsync(stopping) is not { } network)
        {
            return;
        }

        TakeRequests();
        await PlanAsync(network, waitForPlans, stopping);
        var plan = _planner.InForce?.At(network.State.Time);
        _conditions.Report(ConditionSource.PlanInForce, plan is not null || _planner.Solving is not null ? [] :
            [Condition.Warning("no-plan", "No day-ahead plan is in force. Units stay on or off until the next hour needs a change.")]);
        if (_timer.ReasonFor(network, _overloads.IsUrgent) is { } reason)
        {
            ShowStatus("redispatching");
            var wasRefused = await _redispatch.RunAsync(network, _study, plan, reason, stopping);
            _timer.Done(network.State);
            if (wasRefused)
            {
                _timer.Ask("refusal");
            }
        }

        ShowStatus(_planner.Solving is null ? "idle" : "planning");
    }

    /// <returns>Whether this instance is the one that commands.</returns>
    private async Task<bool> TakeRoleAsync(CancellationToken stopping)
    {
        var desk = _desk;
        if (!desk.HoldsLease)
        {
            _planner.StandBy();
            _timer.StandBy();
            ShowStatus("standby");
        }
        else if (await _planner.FollowAsync(desk.PlanId, stopping))
        {
            _timer.Ask("plan");
        }

        if (_isActive != desk.HoldsLease)
        {
            Journal.Became(desk.HoldsLease ? "in command" : "on standby");
            // Operators' risk levels outlive a restart in the plan that they were last used for.
            _study = desk.HoldsLease ? _planner.InForce?.WithOperatorsLevels(_grid.Settings) ?? _study : _study;
        }

        return _isActive = desk.HoldsLease;
    }

    /// <returns>Null if too little of the grid is seen to act on.</returns>
    private async Task<NetworkAnalysis?> ObserveAsync(CancellationToken stopping)
    {
        var state = SnapshotReader.Read(_grid, await _scada.GetSnapshotAsync(stopping));
        _blindSince = state.IsBlind ? _blindSince ?? state.Time : null;
        if (state.IsBlind)
        {
            ShowStatus("waiting for telemetry");
            var message = $"No orders are given, and units keep their set points: no good telemetry from {Condition.Some(state.Unseen)}.";
            _conditions.Report(ConditionSource.Snapshot, state.Time < _blindSince + BlindDelay ? [] : [Condition.Urgent("blind", message)]);
            return null;
        }

        var network = new NetworkAnalysis(_grid, state, _flowSolver, _flow);
        _flow = network.Flow;
        _overloads.See(state.Time, state.Branches.Select((_, branch) => network.Loading(branch)));
        EmsCondition[] stale = state.Unseen.Count == 0 ? [] :
            [Condition.Warning("telemetry", $"Estimated and given no orders, for want of good telemetry: {Condition.Some(state.Unseen)}.")];
        _conditions.Report(ConditionSource.Snapshot, [.. stale, .. network.Overloads(), .. network.Divergence()]);
        return network with { State = _governors.Withdrawn(network.State) };
    }

    private void TakeRequests()
    {
        while (_requests.TryDequeue(out var request))
        {
            try
            {
                _study = request.FromPlanId != 0 ? _study : StudyKeys.Apply(_study, RunRequests.Overrides(request), "The request");
            }
            catch (InputException fault)
            {
                _conditions.Report(ConditionSource.Request, Condition.Warning("request", fault.Message));
                continue;
            }

            _conditions.Report(ConditionSource.Request);
            if (request.Kind == PlanKind.Redispatch && request.FromPlanId == 0)
            {
                _timer.Ask("operator");
            }
            else
            {
                _planner.Ask(request);
            }
        }
    }

    private async Task PlanAsync(NetworkAnalysis network, bool waitForPlans, CancellationToken stopping)
    {
        do
        {
            if (await _planner.CollectAsync(stopping))
            {
                await CheckInAsync(stopping);
                await TakeRoleAsync(stopping);
            }

            _planner.StartIfDue(network, _study, stopping);
            if (waitForPlans && _planner.Solving is not null)
            {
                ShowStatus("planning");
                await DrainAsync();
                stopping.ThrowIfCancellationRequested();
            }
        }
        while (waitForPlans && _planner.Solving is not null);
    }

    private void ShowStatus(string activity) => _status = new EmsStatus
    {
        Activity = activity,
        NextRedispatchMs = _timer.Next?.ToUnixTimeMilliseconds() ?? 0,
        NextPlanMs = _planner.Next?.ToUnixTimeMilliseconds() ?? 0,
    };
}
