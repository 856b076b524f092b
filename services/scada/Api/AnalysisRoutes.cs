using System.Globalization;
using System.Security.Claims;
using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Cases;
using Tdrc.Scada.Access;
using Tdrc.Scada.Analysis;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Api;

internal sealed record StudyRequest(IReadOnlyList<Switching>? Breakers = null, IReadOnlyList<UnitMove>? Units = null);

internal sealed record ExcludeRequest(string Tag, string Note);

internal sealed record EnterRequest(string Tag, double Value, string Note);

internal sealed record RestoreRequest(string Tag);

/// <param name="Value">Null if the measurement is only excluded.</param>
internal sealed record OverrideView(string Tag, double? Value, string Note, string Actor, DateTime Since);

/// <summary>A list, with the time of the state that was analysed.</summary>
/// <param name="Insecure">How many of all the contingencies break a limit.</param>
internal sealed record ContingencyPage(
    DateTime Time, bool FromEstimate, int Total, int Insecure, IReadOnlyList<ContingencyView> Items, string? Next);

internal static class AnalysisRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/estimate", (AnalysisDesk desk) => EstimateView.Of(StateOf(desk))).WithSummary("How the state estimator fares");
        api.MapGet("/estimate/values", ListValues).WithSummary("Estimates and residuals, in the order of their tags");
        api.MapGet("/contingencies", ListContingencies).WithSummary("The loss of each branch and each running unit, the worst first");
        api.MapGet("/overrides", ListOverrides).WithSummary("Measurements that are excluded or entered by hand");
        var act = api.MapGroup("").RequireRole(Role.Operator);
        act.MapPost("/studies", RunStudy).WithSummary("What would happen if breakers were switched or units moved; nothing is sent");
        act.MapPost("/overrides/exclude", Exclude).WithSummary("Take a measurement out of use");
        act.MapPost("/overrides/enter", Enter).WithSummary("Enter a measurement's value by hand");
        act.MapPost("/overrides/restore", Restore).WithSummary("Go back to what the field reports");
    }

    private static RefusedException NoAnalysis() => new(Refusal.Unavailable, "No EMS is running, or it has not yet seen the grid.");

    private static StateReport StateOf(AnalysisDesk desk) => desk.State ?? throw NoAnalysis();

    private static Page<EstimatedValueView> ListValues(AnalysisDesk desk, string? prefix, string? meter, string? after, int? limit)
    {
        var uses = Enum.GetValues<MeterUse>().Skip(1).ToDictionary(use => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{use}"));
        if (meter is not null && !uses.ContainsKey(meter))
        {
            throw new RefusedException(Refusal.Invalid, $"The meter is one of {string.Join(", ", uses.Keys)}.");
        }

        var count = Paging.Limit(limit);
        var state = StateOf(desk);
        EstimatedValueView[] page = [.. state.Values
            .Where(value => value.Tag.StartsWith(prefix ?? "", StringComparison.Ordinal) && string.CompareOrdinal(value.Tag, after) > 0)
            .Where(value => meter is null || value.Use == uses[meter])
            .OrderBy(value => value.Tag, StringComparer.Ordinal).Take(count).Select(value => EstimatedValueView.Of(state, value))];
        return new Page<EstimatedValueView>(page, page.Length < count ? null : page[^1].Tag);
    }

    private static ContingencyPage ListContingencies(AnalysisDesk desk, GridCase grid, int? after, int? limit)
    {
        var count = Paging.Limit(limit);
        var report = desk.Security ?? throw NoAnalysis();
        var all = report.Contingencies;
        ContingencyView[] page =
            [.. all.Index().Skip(after ?? 0).Take(count).Select(row => ContingencyView.Of(grid, row.Item, row.Index + 1))];
        var next = page is [.., var last] && last.Rank < all.Count ? last.Rank.ToString(CultureInfo.InvariantCulture) : null;
        return new ContingencyPage(
            Times.Utc(report.TimeMs), report.FromEstimate, all.Count, all.Count(row => row.Violations.Count > 0), page, next);
    }

    private static Page<OverrideView> ListOverrides(Overrides overrides) =>
        Paging.Whole(overrides.All.Select(each => new OverrideView(each.Tag, each.Value, each.Note, each.Actor, Times.Utc(each.SinceMs))));

    // The serialiser refuses a null in place of a key's value, but not in a list.
    private static Study RunStudy(StudyRequest request, Studies studies) =>
        request.Breakers?.Contains(null) == true || request.Units?.Contains(null) == true
            ? throw new RefusedException(Refusal.Invalid, "A list of breakers or units holds null.")
            : studies.Run(request.Breakers ?? [], request.Units ?? []);

    private static NoContent Exclude(ExcludeRequest request, ClaimsPrincipal caller, Overrides overrides)
    {
        overrides.Exclude(caller.Actor(), request.Tag, request.Note);
        return TypedResults.NoContent();
    }

    private static NoContent Enter(EnterRequest request, ClaimsPrincipal caller, Overrides overrides)
    {
        overrides.Enter(caller.Actor(), request.Tag, request.Value, request.Note);
        return TypedResults.NoContent();
    }

    private static NoContent Restore(RestoreRequest request, ClaimsPrincipal caller, Overrides overrides)
    {
        overrides.Remove(caller.Actor(), request.Tag);
        return TypedResults.NoContent();
    }
}
