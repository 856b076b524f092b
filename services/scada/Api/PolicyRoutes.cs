using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.Access;
using Tdrc.Scada.Plans;

namespace Tdrc.Scada.Api;

internal sealed record PolicyOrder(string Name);

/// <summary>The reply is JSON as text, for the EMS to read.</summary>
internal sealed record PolicyReplyOrder(long Number, string Reply);

internal static class PolicyRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/policies", (PolicyDesk desk) => Paging.Whole(new[] { desk.Attached }.OfType<AttachedPolicy>()))
            .WithSummary("The policy that is attached, if any");
        var act = api.MapGroup("/policies").RequireRole(Role.Operator);
        act.MapPost("", (PolicyOrder order, ClaimsPrincipal caller, PolicyDesk desk) => desk.Attach(caller.Actor(), order.Name))
            .WithSummary("Attach a policy, which the EMS then asks for each decision");
        act.MapPost("/{id}/next", NextAsync).WithSummary("Wait for the EMS's next question; 204 if none comes in 20 seconds");
        act.MapPost("/{id}/reply", Reply).WithSummary("Reply to a question");
        act.MapDelete("/{id}", Detach).WithSummary("Give the grid back to the EMS's own policy");
    }

    private static async Task<Results<Ok<PolicyQuestion>, NoContent>> NextAsync(
        string id, ClaimsPrincipal caller, PolicyDesk desk, IHostApplicationLifetime host, CancellationToken cancellation)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation, host.ApplicationStopping);
        var question = await desk.NextAsync(caller.Actor(), id, waiting.Token);
        return question is null ? TypedResults.NoContent() : TypedResults.Ok(question);
    }

    private static NoContent Reply(string id, PolicyReplyOrder order, ClaimsPrincipal caller, PolicyDesk desk)
    {
        desk.Reply(caller.Actor(), id, order.Number, order.Reply);
        return TypedResults.NoContent();
    }

    private static NoContent Detach(string id, ClaimsPrincipal caller, PolicyDesk desk)
    {
        desk.Detach(caller.Actor(), id);
        return TypedResults.NoContent();
    }
}
