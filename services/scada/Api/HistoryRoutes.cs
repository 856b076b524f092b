using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.Api;

internal sealed record SampleView(DateTime Time, double Value, string Quality);

internal sealed record EventView(DateTime Time, string Tag, double Value, string Quality);

/// <summary>The values are null in a gap. Coverage is the share of the step in which the value was known and good.</summary>
internal sealed record TrendStep(DateTime Time, double? Min, double? Max, double? Mean, double Coverage);

internal sealed record TrendView(string Tag, string Unit, double StepSeconds, IReadOnlyList<TrendStep> Steps);

internal static class HistoryRoutes
{
    private const int DefaultSteps = 500;

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/trend", TrendAsync).WithSummary("A point's history in regular steps, with peaks and gaps; by default the last hour");
        api.MapGet("/samples", SamplesAsync).WithSummary("A point's samples as stored, oldest first");
        api.MapGet("/events", EventsAsync).WithSummary("The sequence of events, newest first");
    }

    public static async Task<Page<SampleView>> SamplesAsync(
        [AsParameters] History history, string tag, DateTimeOffset? from, DateTimeOffset? to, long? after, int? limit,
        CancellationToken cancellation)
    {
        await history.Writer.CatchUpAsync(cancellation);
        var rows = await history.Reader.SamplesAsync(
            history.Points.Require(tag),
            after + 1 ?? from?.ToUnixTimeMilliseconds() ?? 0,
            to?.ToUnixTimeMilliseconds() ?? long.MaxValue,
            Paging.Limit(limit),
            cancellation);
        return Paging.Of(rows, limit, row => new SampleView(Times.Utc(row.TimeMs), row.Value, row.QualityText), row => row.TimeMs);
    }

    public static async Task<Page<EventView>> EventsAsync(
        [AsParameters] History history, string? tag, long? after, int? limit, CancellationToken cancellation)
    {
        await history.Writer.CatchUpAsync(cancellation);
        var rows = await history.Reader.EventsAsync(
            tag is null ? null : history.Points.Require(tag).Tag, after, Paging.Limit(limit), cancellation);
        return Paging.Of(
            rows,
            limit,
            row => new EventView(Times.Utc(row.Reading.TimeMs), row.Tag, row.Reading.Value, row.Reading.QualityText),
            row => row.Id);
    }

    private static async Task<TrendView> TrendAsync(
        [AsParameters] History history, Clocks clocks, string tag, DateTimeOffset? from, DateTimeOffset? to, int? steps,
        CancellationToken cancellation)
    {
        var toMs = to?.ToUnixTimeMilliseconds() ?? clocks.GridMs;
        var fromMs = from?.ToUnixTimeMilliseconds() ?? Math.Max(0, toMs - 3_600_000);
        if (fromMs < 0 || fromMs >= toMs || steps is < 1 or > Paging.MaxLimit)
        {
            throw new RefusedException(Refusal.Invalid, $"Ask for 1 to {Paging.MaxLimit} steps, from a time after 1970 to a later one.");
        }

        var point = history.Points.Require(tag);
        var stepMs = (long)Math.Ceiling((double)(toMs - fromMs) / (steps ?? DefaultSteps));
        await history.Writer.CatchUpAsync(cancellation);
        var reduced = await history.Reader.ReduceAsync(point, fromMs, stepMs, (int)((toMs - fromMs + stepMs - 1) / stepMs), cancellation);
        return new TrendView(tag, point.Unit, stepMs / 1000.0, [.. Enumerable.Range(0, reduced.Count).Select(step => new TrendStep(
            Times.Utc(fromMs + (step * stepMs)),
            reduced[step]?.Min,
            reduced[step]?.Max,
            reduced[step]?.Mean,
            (double)(reduced[step]?.CoveredMs ?? 0) / stepMs))]);
    }

    internal readonly record struct History(PointTable Points, HistoryReader Reader, HistoryWriter Writer);
}
