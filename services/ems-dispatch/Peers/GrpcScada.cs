using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Ems;

internal sealed class GrpcScada(
    GridData.GridDataClient data, DispatchDesk.DispatchDeskClient desk, ServiceIdentity identity, GridClock clock, TimeProvider wall)
        : IScada
{
    /// <summary>
    /// The grid time that a command has to reach its RTU, unless the clock runs so fast that this is no wall time at all.
    /// </summary>
    private static readonly TimeSpan CommandLife = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan LeastCommandWallLife = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan CallLimit = TimeSpan.FromSeconds(30);

    /// <summary>The next check-in waits for it, and must come within the lease.</summary>
    private static readonly TimeSpan PublishLimit = TimeSpan.FromSeconds(4);

    public async Task<CheckInReply> CheckInAsync(EmsStatus status, RequestReceipt receipt, CancellationToken cancellation) =>
        await desk.CheckInAsync(
            new CheckInRequest { Instance = identity.Instance, Status = status, Receipt = receipt }, null, After(CallLimit), cancellation);

    public async Task CheckOutAsync(CancellationToken cancellation) =>
        await desk.CheckOutAsync(new CheckOutRequest { Instance = identity.Instance }, null, After(TimeSpan.FromSeconds(2)), cancellation);

    public async Task<Snapshot> GetSnapshotAsync(CancellationToken cancellation) =>
        await data.GetSnapshotAsync(new SnapshotRequest(), null, After(CallLimit), cancellation);

    /// <summary>Never repeated: after a failure the next re-dispatch reads what the units follow and orders what is then right.</summary>
    public async Task<IReadOnlyList<CommandOutcome>> SendAsync(IReadOnlyList<Command> commands, CancellationToken cancellation)
    {
        var deadline = clock.GetUtcNow() + new[] { CommandLife, LeastCommandWallLife * clock.Speed }.Max();
        var request = new CommandsRequest
        {
            Instance = identity.Instance,
            Commands = { commands.Select(command => new Command(command) { DeadlineMs = deadline.ToUnixTimeMilliseconds() }) },
        };
        return (await desk.SendCommandsAsync(request, null, After(CommandLife + CallLimit), cancellation)).Outcomes;
    }

    public async Task<string> AskPolicyAsync(string policyId, string message, CancellationToken cancellation)
    {
        var request = new PolicyRequest { Instance = identity.Instance, PolicyId = policyId, Message = message };
        return (await desk.AskPolicyAsync(request, cancellationToken: cancellation)).Message;
    }

    public async Task<long> StorePlanAsync(Plan plan, CancellationToken cancellation) =>
        (await desk.StorePlanAsync(
            new StorePlanRequest { Instance = identity.Instance, Plan = plan }, null, After(CallLimit), cancellation)).Id;

    public async Task<Plan> GetPlanAsync(long id, CancellationToken cancellation) =>
        await desk.GetPlanAsync(new PlanRequest { Id = id }, null, After(CallLimit), cancellation);

    public async Task<bool> PublishAnalysisAsync(StateReport state, SecurityReport? security, CancellationToken cancellation)
    {
        var request = new AnalysisRequest { Instance = identity.Instance, State = state, Security = security };
        return (await desk.PublishAnalysisAsync(request, null, After(PublishLimit), cancellation)).HasSecurity;
    }

    private DateTime After(TimeSpan limit) => (wall.GetUtcNow() + limit).UtcDateTime;
}
