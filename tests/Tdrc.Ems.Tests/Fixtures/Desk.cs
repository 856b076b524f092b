using Grpc.Core;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

/// <summary>SCADA on a simulator, with an operator's hand and a fault for each fallback.</summary>
internal sealed class Desk(DirectScada points) : IScada
{
    private readonly Lock _gate = new();
    private readonly List<Plan> _plans = [];

    public bool GrantsLease { get; set; } = true;

    public bool HearsReceipts { get; set; } = true;

    public bool StoresPlans { get; set; } = true;

    /// <summary>Storing a plan waits for this.</summary>
    public Task StorageGate { get; set; } = Task.CompletedTask;

    public long PlanIdInForce { get; set; }

    public List<RunRequest> Requests { get; } = [];

    public List<string> LockedTags { get; } = [];

    public List<string> RefusedTags { get; } = [];

    /// <summary>They read as 0 and invalid, as a breaker's indeterminate position does.</summary>
    public List<string> InvalidTags { get; } = [];

    /// <summary>Bits that SCADA adds to these points' quality.</summary>
    public Dictionary<string, QualityFlag> Flags { get; } = [];

    /// <summary>Values that an operator has entered by hand.</summary>
    public Dictionary<string, double> Entered { get; } = [];

    public StateReport? Estimate { get; private set; }

    public SecurityReport? Security { get; set; }

    public EmsStatus Status { get; private set; } = new();

    public List<Command> Commands { get; } = [];

    public IReadOnlyList<Plan> Plans
    {
        get
        {
            lock (_gate)
            {
                return [.. _plans];
            }
        }
    }

    public void Ask(RunRequest request) => Requests.Add(new RunRequest(request) { Id = $"{Guid.NewGuid()}" });

    public Task<CheckInReply> CheckInAsync(EmsStatus status, RequestReceipt receipt, CancellationToken cancellation)
    {
        Status = status;
        Requests.RemoveAll(request => HearsReceipts && receipt.RequestIds.Contains(request.Id));
        return Task.FromResult(new CheckInReply { HoldsLease = GrantsLease, PlanId = PlanIdInForce, Requests = { Requests } });
    }

    public Task CheckOutAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task<Snapshot> GetSnapshotAsync(CancellationToken cancellation)
    {
        var snapshot = new Snapshot(points.Snapshot()) { LockedTags = { LockedTags } };
        foreach (var sample in snapshot.Values.Where(sample => InvalidTags.Contains(sample.Tag)))
        {
            (sample.Value, sample.Quality) = (0, (uint)QualityFlag.Invalid);
        }

        foreach (var sample in snapshot.Values)
        {
            sample.Quality |= (uint)Flags.GetValueOrDefault(sample.Tag);
            if (Entered.TryGetValue(sample.Tag, out var value))
            {
                (sample.Value, sample.Quality) = (value, (uint)QualityFlag.Substituted);
            }
        }

        return Task.FromResult(snapshot);
    }

    public Task<IReadOnlyList<CommandOutcome>> SendAsync(IReadOnlyList<Command> commands, CancellationToken cancellation)
    {
        Commands.AddRange(commands);
        return Task.FromResult<IReadOnlyList<CommandOutcome>>([.. commands
            .Select(command => RefusedTags.Contains(command.Tag) ? "in local control" : points.Operate(command))
            .Select(refusal => new CommandOutcome
            {
                Update = new CommandUpdate { State = refusal is null ? CommandState.Confirmed : CommandState.Refused,
                    Detail = refusal ?? "" },
            })]);
    }

    public async Task<long> StorePlanAsync(Plan plan, CancellationToken cancellation)
    {
        await StorageGate.WaitAsync(cancellation);
        if (!StoresPlans)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, "the database is down"));
        }

        lock (_gate)
        {
            _plans.Add(new Plan(plan) { Id = _plans.Count + 1 });
            if (plan is { Kind: PlanKind.DayAhead, State: PlanState.InForce })
            {
                PlanIdInForce = _plans.Count;
            }

            return _plans.Count;
        }
    }

    public Task<Plan> GetPlanAsync(long id, CancellationToken cancellation) => Task.FromResult(Plans[(int)id - 1]);

    public Task<string> AskPolicyAsync(string policyId, string message, CancellationToken cancellation) =>
        throw new NotSupportedException("This desk attaches no policy.");

    public Task<bool> PublishAnalysisAsync(StateReport state, SecurityReport? security, CancellationToken cancellation)
    {
        Estimate = state;
        Security = security ?? Security;
        return Task.FromResult(Security is not null);
    }
}
