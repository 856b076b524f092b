using Grpc.Core;
using Tdrc.Cli.Simulate;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

/// <summary>SCADA on a simulator, with an operator's hand and a fault for each fallback.</summary>
internal sealed class Desk(DirectScada field) : IScada
{
    public bool GrantsLease { get; set; } = true;

    public bool StoresPlans { get; set; } = true;

    public long? ApprovedPlanId { get; set; }

    public List<RunRequest> Requests { get; } = [];

    public List<string> LockedTags { get; } = [];

    public List<string> RefusedTags { get; } = [];

    public EmsStatus Status { get; private set; } = new();

    public List<Command> Commands { get; } = [];

    public List<Plan> Plans { get; } = [];

    public async Task<CheckInReply> CheckInAsync(EmsStatus status, CancellationToken cancellation)
    {
        Status = status;
        var planId = ApprovedPlanId ?? (await field.CheckInAsync(status, cancellation)).PlanId;
        var reply = new CheckInReply { HoldsLease = GrantsLease, PlanId = planId, Requests = { Requests } };
        Requests.Clear();
        return reply;
    }

    public Task CheckOutAsync(CancellationToken cancellation) => field.CheckOutAsync(cancellation);

    public async Task<Snapshot> GetSnapshotAsync(CancellationToken cancellation) =>
        new Snapshot(await field.GetSnapshotAsync(cancellation)) { LockedTags = { LockedTags } };

    public async Task<IReadOnlyList<CommandOutcome>> SendAsync(IReadOnlyList<Command> commands, CancellationToken cancellation)
    {
        Commands.AddRange(commands);
        List<CommandOutcome> outcomes = [];
        foreach (var command in commands)
        {
            outcomes.Add(RefusedTags.Contains(command.Tag)
                ? new CommandOutcome { Update = new CommandUpdate { State = CommandState.Refused, Detail = "in local control" } }
                : (await field.SendAsync([command], cancellation))[0]);
        }

        return outcomes;
    }

    public async Task<long> StorePlanAsync(Plan plan, CancellationToken cancellation)
    {
        if (!StoresPlans)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, "the database is down"));
        }

        Plans.Add(new Plan(plan) { Id = await field.StorePlanAsync(plan, cancellation) });
        return Plans[^1].Id;
    }

    public Task<Plan> GetPlanAsync(long id, CancellationToken cancellation) => field.GetPlanAsync(id, cancellation);
}
