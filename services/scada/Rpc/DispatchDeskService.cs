using Grpc.Core;
using Tdrc.Scada.Analysis;
using Tdrc.Scada.Control;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Rpc;

internal sealed class DispatchDeskService(
    EmsDesk desk, PlanStore plans, AnalysisDesk analysis, PolicyDesk policies, CommandSender sender, Clocks clocks)
    : DispatchDesk.DispatchDeskBase
{
    public override Task<CheckInReply> CheckIn(CheckInRequest request, ServerCallContext context)
    {
        var requests = desk.CheckIn(request.Instance, request.Status ?? new EmsStatus(), request.Receipt);
        return Task.FromResult(new CheckInReply
        {
            HoldsLease = requests is not null,
            Requests = { requests ?? [] },
            PlanId = plans.InForce(PlanKind.DayAhead)?.Id ?? 0,
            PolicyId = policies.Attached?.Id ?? "",
        });
    }

    public override Task<CheckOutReply> CheckOut(CheckOutRequest request, ServerCallContext context)
    {
        desk.CheckOut(request.Instance);
        return Task.FromResult(new CheckOutReply());
    }

    public override async Task<CommandsReply> SendCommands(CommandsRequest request, ServerCallContext context)
    {
        var records = await desk.Fenced(
            request.Instance, () => sender.SendAsync(CommandSender.Ems, request.Commands, context.CancellationToken));
        var nowMs = clocks.GridMs;
        return new CommandsReply
        {
            Outcomes =
            {
                records.Select(record => new CommandOutcome
                {
                    Update = new CommandUpdate { Id = record.Id, State = record.State, Detail = record.Detail, TimeMs = nowMs },
                    RoundTripMs = record.RoundTripMs ?? 0,
                }),
            },
        };
    }

    public override async Task<StorePlanReply> StorePlan(StorePlanRequest request, ServerCallContext context)
    {
        // SQLite waits for a lock on the caller's thread, which must not be the one that holds up check-ins and commands meanwhile.
        var cancellation = context.CancellationToken;
        var storing = desk.Fenced(request.Instance, () => Task.Run(() => plans.StoreAsync(request.Plan ?? new Plan(), cancellation)));
        return new StorePlanReply { Id = await storing };
    }

    public override async Task<PolicyReply> AskPolicy(PolicyRequest request, ServerCallContext context) => new()
    {
        Message =
            await desk.Fenced(request.Instance, () => policies.AskAsync(request.PolicyId, request.Message, context.CancellationToken)),
    };

    public override Task<Plan> GetPlan(PlanRequest request, ServerCallContext context) =>
        plans.GetAsync(request.Id, context.CancellationToken);

    public override Task<AnalysisReply> PublishAnalysis(AnalysisRequest request, ServerCallContext context) =>
        Task.FromResult(desk.Fenced(request.Instance, () =>
        {
            analysis.Take(request.State ?? throw new RefusedException(Refusal.Invalid, "Give the state."), request.Security);
            return new AnalysisReply { HasSecurity = analysis.Security is not null };
        }));
}
