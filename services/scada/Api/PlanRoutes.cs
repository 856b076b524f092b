using System.Security.Claims;
using Google.Protobuf;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.Access;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Api;

internal sealed record PlanView(long Id, PlanKind Kind, PlanState State, DateTime Made, DateTime Start, string Reason, double? TotalCost);

/// <param name="PlanId">Its result, once it is done.</param>
/// <param name="Detail">Why it has failed.</param>
internal sealed record RunView(string Id, PlanKind Kind, RunState State, DateTime Asked, string RequestedBy, long? PlanId, string Detail)
{
    public static RunView Of(Run run) =>
        new(run.Id, run.Request.Kind, run.State, Times.Utc(run.AskedMs), run.Request.RequestedBy, run.PlanId, run.Detail);
}

/// <summary>A setting left out keeps its value.</summary>
/// <param name="Study">With a plan to solve again: the result is only for comparison, and is not proposed.</param>
internal sealed record RunOrder(
    PlanKind Kind, double? GammaLsl = null, double? GammaWpcl = null, double? Beta = null, double? Alpha = null, long? FromPlanId = null,
    bool Study = false)
{
    public RunRequest By(string actor)
    {
        var request = new RunRequest { Kind = Kind, RequestedBy = actor, FromPlanId = FromPlanId ?? 0, IsStudy = Study };
        Set(GammaLsl, value => request.GammaLsl = value);
        Set(GammaWpcl, value => request.GammaWpcl = value);
        Set(Beta, value => request.Beta = value);
        Set(Alpha, value => request.Alpha = value);
        return request;
    }

    private static void Set(double? value, Action<double> set)
    {
        if (value is { } given)
        {
            set(given);
        }
    }
}

internal static class PlanRoutes
{
    private static readonly JsonFormatter Formatter = new(
        JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/plans", ListAsync).WithSummary("Stored plans, newest first");
        api.MapGet("/plans/{id:long}", GetAsync).WithSummary("A whole plan: the message tdrc.v1.Plan as JSON");
        api.MapGet("/ems", Status).WithSummary("What the EMS is doing: the message tdrc.v1.EmsStatus as JSON");
        api.MapGet("/runs", (Runs runs) => Paging.Whole(runs.All.Select(RunView.Of).Reverse()))
            .WithSummary("The latest runs, newest first");
        api.MapGet("/runs/{id}", GetRun).WithSummary("What has become of a run");
        var act = api.MapGroup("").RequireRole(Role.Operator);
        act.MapPost("/plans/{id:long}/approve", (long id, ClaimsPrincipal caller, PlanStore plans, CancellationToken cancellation) =>
            DecideAsync(id, caller, plans, approve: true, cancellation)).WithSummary("Put a proposed plan in force");
        act.MapPost("/plans/{id:long}/reject", (long id, ClaimsPrincipal caller, PlanStore plans, CancellationToken cancellation) =>
            DecideAsync(id, caller, plans, approve: false, cancellation)).WithSummary("Reject a proposed plan");
        act.MapPost("/runs", RunAsync).WithSummary("Ask the EMS for a day-ahead plan or a re-dispatch");
    }

    private static async Task<Page<PlanView>> ListAsync(
        PlanStore plans, string? kind, long? after, int? limit, CancellationToken cancellation)
    {
        PlanKind? wanted = kind switch
        {
            null => null,
            "day_ahead" => PlanKind.DayAhead,
            "redispatch" => PlanKind.Redispatch,
            _ => throw new RefusedException(Refusal.Invalid, "The kind is day_ahead or redispatch."),
        };
        return Paging.Of(
            await plans.ListAsync(wanted, after, Paging.Limit(limit), cancellation),
            limit,
            plan =>
                new PlanView(plan.Id, plan.Kind, plan.State, Times.Utc(plan.MadeMs), Times.Utc(plan.StartMs), plan.Reason, plan.TotalCost),
            plan => plan.Id);
    }

    private static async Task<ContentHttpResult> GetAsync(long id, PlanStore plans, CancellationToken cancellation) =>
        Json(await plans.GetAsync(id, cancellation));

    private static ContentHttpResult Status(EmsDesk desk) =>
        Json(desk.Status ?? throw new RefusedException(Refusal.Unavailable, "No EMS is running."));

    private static async Task<NoContent> DecideAsync(
        long id, ClaimsPrincipal caller, PlanStore plans, bool approve, CancellationToken cancellation)
    {
        await plans.DecideAsync(caller.Actor(), id, approve, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<Accepted<RunView>> RunAsync(
        RunOrder order, ClaimsPrincipal caller, EmsDesk desk, CancellationToken cancellation)
    {
        var run = await desk.RequestRunAsync(order.By(caller.Actor()), cancellation);
        return TypedResults.Accepted($"/api/v1/runs/{run.Id}", RunView.Of(run));
    }

    private static RunView GetRun(string id, Runs runs) => RunView.Of(runs.Find(id) ?? throw new RefusedException(
        Refusal.NotFound, "There is no such run. SCADA keeps the latest until it restarts; their results stay under plans."));

    private static ContentHttpResult Json(IMessage message) => TypedResults.Text(Formatter.Format(message), "application/json");
}
