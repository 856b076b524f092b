using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.Access;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;

namespace Tdrc.Scada.Api;

internal sealed record AlarmView(
    string Key, Priority Priority, string Message, string? Tag, DateTime Raised, bool Active, string? AcknowledgedBy,
    DateTime? ShelvedUntil, bool Suppressed, string? ShelvedBy, string? ShelvedReason);

internal sealed record AlarmEventView(DateTime Time, string Key, Priority Priority, AlarmAction Action, string Message, string? Actor);

internal sealed record AlarmRequest(string Key);

internal sealed record ShelveRequest(string Key, int Minutes, string Reason);

internal static class AlarmRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/alarms", List).WithSummary("The alarms that are active, unacknowledged or shelved");
        api.MapGet("/alarms/log", LogAsync).WithSummary("What happened to alarms, newest first");
        var act = api.MapGroup("/alarms").RequireRole(Role.Operator);
        act.MapPost("/acknowledge", Acknowledge).WithSummary("Acknowledge an alarm");
        act.MapPost("/shelve", Shelve).WithSummary("Set an alarm aside for a time");
        act.MapPost("/unshelve", Unshelve).WithSummary("Bring a shelved alarm back");
    }

    public static async Task<Page<AlarmEventView>> LogAsync(
        Logs logs, long? after, int? limit, CancellationToken cancellation) => Paging.Of(
        await logs.AlarmEventsAsync(after, Paging.Limit(limit), cancellation),
        limit,
        row => new AlarmEventView(Times.Utc(row.TimeMs), row.Key, row.Priority, row.Action, row.Message, row.Actor),
        row => row.Id);

    private static Page<AlarmView> List(AlarmList alarms) => Paging.Whole(alarms.All.Select(alarm => new AlarmView(
        alarm.Key,
        alarm.Priority,
        alarm.Message,
        alarm.Tag,
        Times.Utc(alarm.RaisedMs),
        alarm.IsActive,
        alarm.AcknowledgedBy,
        Times.Utc(alarm.ShelvedUntilWallMs),
        alarm.IsSuppressed,
        alarm.Shelving?.By,
        alarm.Shelving?.Reason)));

    private static NoContent Acknowledge(AlarmRequest request, ClaimsPrincipal caller, AlarmList alarms)
    {
        alarms.Acknowledge(caller.Actor(), request.Key);
        return TypedResults.NoContent();
    }

    private static NoContent Shelve(ShelveRequest request, ClaimsPrincipal caller, AlarmList alarms)
    {
        alarms.Shelve(caller.Actor(), request.Key, request.Minutes, request.Reason);
        return TypedResults.NoContent();
    }

    private static NoContent Unshelve(AlarmRequest request, ClaimsPrincipal caller, AlarmList alarms)
    {
        alarms.Unshelve(caller.Actor(), request.Key);
        return TypedResults.NoContent();
    }
}
