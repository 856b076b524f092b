using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.Access;
using Tdrc.Scada.Simulator;
using Tdrc.V1;

namespace Tdrc.Scada.Api;

internal sealed record SpeedOrder(double Speed);

internal sealed record DisturbanceOrder(DisturbanceKind Kind, string Target = "", double Size = 0, double DurationMinutes = 0);

internal sealed record EndOrder(DisturbanceKind Kind, string Target = "");

/// <param name="Until">Null for good.</param>
internal sealed record DisturbanceView(DisturbanceKind Kind, string Target, double Size, DateTime? Until);

internal static class SimulatorRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/disturbances", List).WithSummary("The disturbances that hold now");
        var act = api.MapGroup("").RequireRole(Role.Operator);
        act.MapPost("/speed", SetSpeedAsync).WithSummary("Set the simulated clock's speed; 0 pauses it");
        act.MapPost("/disturbances", DisturbAsync).WithSummary("Disturb the simulated grid");
        act.MapPost("/disturbances/end", EndAsync).WithSummary("End the disturbances of a kind and a target");
    }

    private static Page<DisturbanceView> List(SimulatorDesk desk) => Paging.Whole(
        (desk.Status ?? throw new RefusedException(Refusal.Unavailable, "The simulator does not report.")).Disturbances.Select(
            each => new DisturbanceView(each.Kind, each.Target, each.Size, each.HasUntilMs ? Times.Utc(each.UntilMs) : null)));

    private static async Task<NoContent> EndAsync(
        EndOrder order, ClaimsPrincipal caller, SimulatorDesk desk, CancellationToken cancellation)
    {
        await desk.SendAsync(
            caller.Actor(), new SimulatorRequest { End = new() { Kind = order.Kind, Target = order.Target } }, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> SetSpeedAsync(
        SpeedOrder order, ClaimsPrincipal caller, SimulatorDesk desk, CancellationToken cancellation)
    {
        await desk.SendAsync(caller.Actor(), new SimulatorRequest { Speed = order.Speed }, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> DisturbAsync(
        DisturbanceOrder order, ClaimsPrincipal caller, SimulatorDesk desk, CancellationToken cancellation)
    {
        var disturbance =
            new DisturbanceRequest { Kind = order.Kind, Target = order.Target, Size = order.Size, DurationMinutes = order.DurationMinutes };
        await desk.SendAsync(caller.Actor(), new SimulatorRequest { Disturbance = disturbance }, cancellation);
        return TypedResults.NoContent();
    }
}
