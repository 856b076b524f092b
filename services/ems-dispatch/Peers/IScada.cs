using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>All that the EMS knows of the grid and does to it. A call that fails throws <see cref="Grpc.Core.RpcException"/>.</summary>
internal interface IScada
{
    Task<CheckInReply> CheckInAsync(EmsStatus status, RequestReceipt receipt, CancellationToken cancellation);

    Task CheckOutAsync(CancellationToken cancellation);

    Task<Snapshot> GetSnapshotAsync(CancellationToken cancellation);

    /// <returns>What became of each command, in their order.</returns>
    Task<IReadOnlyList<CommandOutcome>> SendAsync(IReadOnlyList<Command> commands, CancellationToken cancellation);

    /// <summary>It waits until the policy replies, or until it is cancelled.</summary>
    Task<string> AskPolicyAsync(string policyId, string message, CancellationToken cancellation);

    /// <returns>The plan's id.</returns>
    Task<long> StorePlanAsync(Plan plan, CancellationToken cancellation);

    Task<Plan> GetPlanAsync(long id, CancellationToken cancellation);

    /// <param name="security">Null leaves SCADA the table that it has.</param>
    /// <returns>Whether SCADA has a table.</returns>
    Task<bool> PublishAnalysisAsync(StateReport state, SecurityReport? security, CancellationToken cancellation);
}
