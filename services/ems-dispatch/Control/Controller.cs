using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// Hosts the control loop at SCADA's desk: the lease, operators' requests and approvals, and the storing of plans.
/// <see cref="CheckInAsync"/> may be called at any time, the steps one at a time. A step that SCADA fails throws.
/// </summary>
internal sealed class Controller
{
    private readonly GridCase _grid;
    private readonly IScada _scada;
    private readonly ControlLoop _loop;
    private readonly Replays _replays;
    private readonly AnalysisPublisher _analysis;
    private readonly RunRequests _requests = new();
    private readonly RunOutcomes _outcomes = new();
    private readonly Lock _gate = new();
    private long _checkInsBegun;
    private long _checkInHeard;
    private volatile CheckInReply _desk = new();
    private volatile EmsStatus _timetable = new();
    private long _followedId;
    private string _policyId = "";
    private bool _isActive;

    public Controller(GridCase grid, EmsSettings settings, IScada scada, IOutlooks outlooks, ILogger<Controller> log)
    {
        _grid = grid;
        _scada = scada;
        _loop = new ControlLoop(grid, settings, new ScadaField(grid, scada), outlooks);
        Log = new EmsLog(log);
        Outbox = new Outbox(scada, _loop.Conditions);
        _replays = new Replays(grid, settings, scada, outlooks, _loop, Outbox, _outcomes);
        _analysis = new AnalysisPublisher(grid, scada, Journal, Log);
        Outbox.Stored += Log.Stored;
        Journal.ConditionRaised += Log.Raised;
        Journal.Failed += Log.Failed;
        Journal.PlanBegun += _outcomes.BeginPlan;
        Journal.PlanMade += plan => Store(PlanMessages.Of(plan), _outcomes.EndPlan());
        Journal.PlanMissed += cause => _outcomes.Fail(_outcomes.EndPlan(), cause);
        Journal.Decided += Store;
    }

    public Journal Journal => _loop.Journal;

    /// <summary>Null for the EMS's own. One that is attached at SCADA takes its place.</summary>
    public IPolicy? Policy { get => _loop.Policy; set => _loop.Policy = value; }

    public EmsLog Log { get; }

    public Outbox Outbox { get; }

    public bool HoldsLease => _desk.HoldsLease;

    /// <summary>Renews the lease, reports the status and the analysis, and collects what operators have asked for.</summary>
    public async Task CheckInAsync(CancellationToken cancellation)
    {
        var status = new EmsStatus(_timetable)
        {
            Activity = _loop.Activity == "idle" && !_replays.Solving.IsCompleted ? "planning" : _loop.Activity,
            Convergence = { Journal.Convergence.Select(PlanMessages.Write) },
            RunFailures = { _outcomes.Failures },
            Conditions = { _loop.Conditions.All.Select(
                each => new EmsCondition { Key = each.Key, Message = each.Message, Urgent = each.IsUrgent }) },
        };
        var number = Interlocked.Increment(ref _checkInsBegun);
        var reply = await _scada.CheckInAsync(status, _requests.Receipt, cancellation);
        _requests.Add(reply.Requests);
        lock (_gate)
        {
            // An answer may be overtaken by a later one.
            if (number > _checkInHeard)
            {
                _desk = reply;
                _checkInHeard = number;
            }
        }

        if (reply.HoldsLease)
        {
            await _analysis.PublishAsync(cancellation);
        }
    }

    /// <summary>
    /// Does what is due now. Solves of plans, and their storing, go on in the background until <paramref name="stopping"/>.
    /// </summary>
    public async Task StepAsync(CancellationToken stopping)
    {
        try
        {
            await StepAsync(waitForPlans: false, stopping);
            _loop.Conditions.Report(ConditionSource.Step);
        }
        catch (Exception fault) when (fault is not RpcException && !stopping.IsCancellationRequested)
        {
            // The next snapshot may well be one that can be handled, and an EMS that has stopped would never see it.
            if (!_loop.Conditions.All.Any(condition => condition.Key == "fault"))
            {
                Log.Failed("step", fault);
            }

            _loop.Conditions.Report(
                ConditionSource.Step, Condition.Urgent("fault", $"The EMS has failed, and keeps trying: {fault.Message}"));
        }
    }

    /// <summary>
    /// For a clock that stands still: does all that is due, waits for its solves and their storing, and reports the outcome.
    /// </summary>
    public async Task SettleAsync(CancellationToken stopping)
    {
        await CheckInAsync(stopping);
        await StepAsync(waitForPlans: true, stopping);
        await DrainAsync();
        Outbox.Flush(stopping);
        await Outbox.Storing;
        await CheckInAsync(stopping);
    }

    /// <summary>Completes when nothing is under way in the background.</summary>
    public async Task DrainAsync() =>
        await Task.WhenAll(_loop.DrainAsync(), _replays.Solving, Outbox.Storing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task StepAsync(bool waitForPlans, CancellationToken stopping)
    {
        var desk = _desk;
        if (_isActive != desk.HoldsLease)
        {
            Log.Became(desk.HoldsLease ? "in command" : "on standby");
            _isActive = desk.HoldsLease;
        }

        if (desk.HoldsLease)
        {
            await FollowAsync(desk.PlanId, stopping);
            Seat(desk.PolicyId);
            TakeRequests(stopping);
            await _loop.StepAsync(waitForPlans, stopping);
            Outbox.Flush(stopping);
        }
        else
        {
            _loop.StandBy();
            Outbox.Clear();
            _outcomes.Clear();
            _analysis.Clear();
            _followedId = 0;
        }

        _timetable = new EmsStatus
        {
            NextRedispatchMs = _loop.NextRedispatch?.ToUnixTimeMilliseconds() ?? 0,
            NextPlanMs = _loop.NextPlan?.ToUnixTimeMilliseconds() ?? 0,
            RiskLevels = !desk.HoldsLease ? null : new RiskLevels
            {
                GammaLsl = _loop.Study.GammaLsl,
                GammaWpcl = _loop.Study.GammaWpcl,
                Beta = _loop.Study.Beta,
                Alpha = _loop.Study.Alpha,
            },
        };
    }

    private void Store(Plan plan, List<string> runIds)
    {
        plan.RunIds.Add(runIds);
        Outbox.Add(plan);
    }

    private void Store(Decision decision)
    {
        if (decision.Solved is { } solved)
        {
            Store(PlanMessages.Of(decision, solved), _outcomes.EndRedispatch());
        }
        else
        {
            _outcomes.Fail(_outcomes.EndRedispatch(), "There is no schedule: a policy gave its own orders, or the solve gave none.");
        }
    }

    /// <summary>Takes up the plan that SCADA names, be it an approved one or that of an earlier run of the EMS.</summary>
    private async Task FollowAsync(long planId, CancellationToken stopping)
    {
        if (planId == _followedId || Outbox.Supersedes(planId))
        {
            return;
        }

        var plan = await _scada.GetPlanAsync(planId, stopping);
        if (plan.Inputs is { } inputs)
        {
            // A plan's risk levels take force with it, and so outlive a restart.
            var study = StudyKeys.Apply(_grid.Settings, inputs.OperatorKeys.Select(key => $"{key}={inputs.Study[key]}"), $"plan {plan.Id}");
            if (study != _loop.Study && _loop.Activity == "planning")
            {
                // The solve under way still has the old levels.
                _loop.AskForPlan();
            }

            _loop.Study = study;
        }

        _loop.Follow(PlanMessages.AnnouncementOf(_grid, plan));
        _followedId = planId;
    }

    private void Seat(string policyId)
    {
        if (policyId != _policyId)
        {
            _policyId = policyId;
            Policy = policyId.Length == 0 ? null : new RemotePolicy(new ScadaPolicyLink(_scada, policyId));
        }
    }

    /// <summary>They wait until the grid has been seen.</summary>
    private void TakeRequests(CancellationToken stopping)
    {
        while (_loop.Time is { } now && _requests.Take() is { } request)
        {
            _loop.Conditions.Report(ConditionSource.Request);
            if (request.FromPlanId != 0)
            {
                _replays.Ask(request, now, stopping);
                continue;
            }

            try
            {
                _loop.Study = StudyKeys.Apply(_loop.Study, RunRequests.Overrides(request), "The request");
                (request.Kind == PlanKind.Redispatch ? _loop.AskForRedispatch : (Action)_loop.AskForPlan)();
                _outcomes.Ask(request);
            }
            catch (InputException fault)
            {
                _loop.Conditions.Report(ConditionSource.Request, Condition.Warning("request", fault.Message));
                _outcomes.Fail([request.Id], fault.Message);
            }
        }
    }
}
