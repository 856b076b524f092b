using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Api;

/// <summary>The value, time and quality are null for a control, and until a measurement has reported.</summary>
/// <param name="Estimate">Only where it fills in for a value that is missing or not good.</param>
internal sealed record PointView(
    string Tag, PointKind Kind, string Unit, string Link, double? Value, DateTime? Time, string? Quality, double? Estimate)
{
    public static PointView Of(PointState point) => new(
        point.Tag, point.Kind, point.Unit, point.Link, point.Reading?.Value, Times.Utc(point.Reading?.TimeMs), point.Reading?.QualityText,
        point.Estimate);
}

internal sealed record LinkView(string Name, LinkHealth Health, DateTime? Since, string Detail, DateTime? LastSample, ulong SamplesLost);

internal sealed record ClockView(DateTime? Time, double Speed);

internal static class PointRoutes
{
    private static readonly TimeSpan StreamInterval = TimeSpan.FromMilliseconds(250);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/points", ListPoints).WithSummary("Current values, in the order of their tags");
        api.MapGet("/points/{**tag}", (string tag, PointTable points) => PointView.Of(points.Require(tag)))
            .WithSummary("One current value");
        api.MapGet("/stream", Stream).WithSummary("Server-sent events: every point, and then those that change")
            .AddOpenApiOperationTransformer(DescribeEventsAsync);
        api.MapGet("/links", ListLinks).WithSummary("The state of each telecontrol link");
        api.MapDelete("/links/{name}", RetireLink).RequireRole(Role.Administrator).WithSummary("Remove a link that no FEP has any more");
        api.MapGet("/services", (ServiceTable services) => Paging.Whole(services.States)).WithSummary("The services' health");
        api.MapGet("/clock", (GridClock clock) => new ClockView(clock.IsSet ? clock.GetUtcNow().UtcDateTime : null, clock.Speed))
            .WithSummary("Grid time and its speed");
    }

    private static Page<PointView> ListPoints(PointTable points, string? prefix, string? after, int? limit)
    {
        var page = points.Snapshot(tag => HasPrefix(tag, prefix) && string.CompareOrdinal(tag, after) > 0, Paging.Limit(limit));
        return new Page<PointView>(page.ConvertAll(PointView.Of), page.Count < Paging.Limit(limit) ? null : page[^1].Tag);
    }

    private static Page<LinkView> ListLinks(LinkTable links) => Paging.Whole(links.States.Select(link =>
        new LinkView(link.Name, link.Health, Times.Utc(link.SinceMs), link.Detail, Times.Utc(link.LastSampleMs), link.SamplesLost)));

    private static NoContent RetireLink(string name, ClaimsPrincipal caller, Ingest ingest)
    {
        ingest.Retire(caller.Actor(), name);
        return TypedResults.NoContent();
    }

    private static ServerSentEventsResult<List<PointView>> Stream(
        HttpContext http, PointTable points, ApiTokens tokens, Accounts accounts, IHostApplicationLifetime life, string? prefix)
    {
        return TypedResults.ServerSentEvents(ChangesAsync(http.RequestAborted));

        // A slow reader gets the latest values and no backlog. The stream ends when its token or session does.
        async IAsyncEnumerable<SseItem<List<PointView>>> ChangesAsync([EnumeratorCancellation] CancellationToken cancellation)
        {
            Dictionary<int, PointState> sent = [];
            using var timer = new PeriodicTimer(StreamInterval);
            do
            {
                var changed = points.Snapshot(tag => HasPrefix(tag, prefix)).FindAll(point => sent.GetValueOrDefault(point.Id) != point);
                changed.ForEach(point => sent[point.Id] = point);
                yield return new SseItem<List<PointView>>(changed.ConvertAll(PointView.Of), "points");
            }
            while (await timer.WaitForNextTickAsync(cancellation) && !life.ApplicationStopping.IsCancellationRequested
                && (TokenAuthentication.TokenOf(http.Request, tokens) is not null || accounts.Of(http.User) is not null));
        }
    }

    /// <summary>The framework describes a stream's events by a keyword that OpenAPI 3.1 lacks.</summary>
    private static async Task DescribeEventsAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation) =>
        operation.Responses!["200"].Content!["text/event-stream"] = new OpenApiMediaType
        {
            Schema = await context.GetOrCreateSchemaAsync(typeof(SseItem<List<PointView>>), cancellationToken: cancellation),
        };

    private static bool HasPrefix(string tag, string? prefix) => tag.StartsWith(prefix ?? "", StringComparison.Ordinal);
}
