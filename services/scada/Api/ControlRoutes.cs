using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.Access;
using Tdrc.Scada.Analysis;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.V1;

namespace Tdrc.Scada.Api;

internal enum ControlMode
{
    Ems,
    Manual,
}

internal sealed record SelectRequest(string Tag, double Value);

internal sealed record ModeRequest(string Element, ControlMode Mode);

internal sealed record TagRequest(string Element, string Note);

internal sealed record UntagRequest(string Element);

internal sealed record SelectionView(string Id, string Tag, double Value, DateTime Expires, Study? Study);

internal sealed record RestrictionView(string Element, bool Manual, string? DoNotOperate, string? TaggedBy);

internal sealed record AuditView(DateTime WallTime, DateTime GridTime, string Actor, string Action, string Target, string Detail);

internal sealed record CommandView(
    string Id, string Tag, double Value, string Issuer, DateTime Issued, DateTime Deadline, CommandState State, string Detail,
    double? RoundTripMs)
{
    public static CommandView Of(CommandRecord row) => new(
        row.Id,
        row.Tag,
        row.Value,
        row.Issuer,
        Times.Utc(row.IssuedMs),
        Times.Utc(row.DeadlineMs),
        row.State,
        row.Detail,
        row.RoundTripMs);
}

internal static class ControlRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/commands", CommandsAsync).WithSummary("Commands and their outcomes, newest first");
        api.MapGet("/commands/{id}", CommandAsync).WithSummary("One command");
        api.MapGet("/restrictions", ListRestrictions).WithSummary("Elements under manual control or tagged do-not-operate");
        var act = api.MapGroup("").RequireRole(Role.Operator);
        act.MapGet("/audit", AuditAsync).WithSummary("The audit log, newest first");
        act.MapPost("/selections", Select).WithSummary("Check and study a command, and reserve its element; nothing is sent yet");
        act.MapPost("/selections/{id}/execute", ExecuteAsync).WithSummary("Send a selected command and wait for its outcome");
        act.MapDelete("/selections/{id}", Cancel).WithSummary("Drop a selection");
        act.MapPost("/restrictions/mode", SetMode).WithSummary("Put an element under manual control, or hand it to the EMS");
        act.MapPost("/restrictions/tag", Tag).WithSummary("Tag an element do-not-operate");
        act.MapPost("/restrictions/untag", Untag).WithSummary("Remove an element's do-not-operate tag");
    }

    public static async Task<Page<CommandView>> CommandsAsync(
        Logs logs, string? tag, long? after, int? limit, CancellationToken cancellation) => Paging.Of(
        await logs.CommandsAsync(Filter(tag), peopleOnly: false, after, Paging.Limit(limit), cancellation),
        limit,
        CommandView.Of,
        row => row.Number);

    public static async Task<Page<AuditView>> AuditAsync(
        Logs logs, string? actor, string? action, long? after, int? limit, CancellationToken cancellation) => Paging.Of(
        await logs.AuditAsync(Filter(actor), Filter(action), peopleOnly: false, after, Paging.Limit(limit), cancellation),
        limit,
        row => new AuditView(Times.Utc(row.WallMs), Times.Utc(row.GridMs), row.Actor, row.Action, row.Target, row.Detail),
        row => row.Id);

    private static string? Filter(string? text) => text is null ? null : OutsideText.Clean(text);

    private static async Task<CommandView> CommandAsync(string id, Logs logs, CancellationToken cancellation) => CommandView.Of(
        await logs.CommandAsync(OutsideText.Clean(id), cancellation)
            ?? throw new RefusedException(Refusal.NotFound, $"There is no command '{id}'."));

    private static Page<RestrictionView> ListRestrictions(Restrictions restrictions) =>
        Paging.Whole(restrictions.All.Select(each => new RestrictionView(each.Element, each.IsManual, each.DoNotOperate, each.TaggedBy)));

    private static SelectionView Select(SelectRequest request, ClaimsPrincipal caller, Selections selections)
    {
        var selection = selections.Select(caller.Actor(), request.Tag, request.Value);
        return new SelectionView(selection.Id, selection.Tag, selection.Value, Times.Utc(selection.ExpiresWallMs), selection.Study);
    }

    private static async Task<CommandView> ExecuteAsync(
        string id, ClaimsPrincipal caller, Selections selections, CancellationToken cancellation) =>
        CommandView.Of(await selections.ExecuteAsync(caller.Actor(), id, cancellation));

    private static NoContent Cancel(string id, ClaimsPrincipal caller, Selections selections)
    {
        selections.Cancel(caller.Actor(), id);
        return TypedResults.NoContent();
    }

    private static NoContent SetMode(ModeRequest request, ClaimsPrincipal caller, Restrictions restrictions)
    {
        restrictions.SetManual(caller.Actor(), request.Element, request.Mode == ControlMode.Manual);
        return TypedResults.NoContent();
    }

    private static NoContent Tag(TagRequest request, ClaimsPrincipal caller, Restrictions restrictions)
    {
        restrictions.Tag(caller.Actor(), request.Element, request.Note);
        return TypedResults.NoContent();
    }

    private static NoContent Untag(UntagRequest request, ClaimsPrincipal caller, Restrictions restrictions)
    {
        restrictions.Untag(caller.Actor(), request.Element);
        return TypedResults.NoContent();
    }
}
