using Tdrc.Charts;
using Tdrc.Scada.ControlRoom.Shell;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;

namespace Tdrc.Scada.ControlRoom.Charts;

/// <summary>History as chart lines.</summary>
internal sealed class TrendSource(PointTable points, HistoryReader reader, HistoryWriter writer, Clocks clocks)
{
    public const long MinuteMs = 60_000;
    public const long HourMs = 60 * MinuteMs;

    private const int StepCount = 360;

    public long NowMs => clocks.GridMs;

    /// <summary>A quantity has the same colour on every page.</summary>
    public static int ColourOf(string tag) => tag.Split('.') switch
    {
        [.., "frequency_hz"] => Colours.Frequency,
        [.., "load_mw"] => Colours.Load,
        [.., "shed_mw"] => Colours.Shed,
        [.., "wind_available_mw" or "available_mw"] => Colours.AvailableWind,
        [.., "target_mw" or "limit_mw" or "v_target_pu"] => Colours.Limit,
        [.., "wind_mw"] or ["farm", .., "p_mw"] => Colours.Wind,
        [.., "storage_mw"] or ["store", .., "p_mw" or "energy_mwh"] => Colours.Stores,
        [.., "generation_mw"] or ["unit", .., "p_mw"] => Colours.Generation,
        _ => Colours.Ink,
    };

    /// <summary>One of the system's points, under its plain name and in its colour.</summary>
    public Task<ChartSeries> LineAsync(string tag, long fromMs, long toMs, CancellationToken cancellation) =>
        LineAsync(tag, Words.OfSystem(tag) ?? tag, ColourOf(tag), fromMs, toMs, cancellation);

    public async Task<ChartSeries> LineAsync(string tag, string name, int tone, long fromMs, long toMs, CancellationToken cancellation)
    {
        if (points.Find(tag) is not { } point || toMs <= fromMs)
        {
            return new ChartSeries(name, Stroke.Line, tone, []);
        }

        // Steps start at multiples of their length, so that a line does not shimmer as it scrolls.
        var stepMs = Math.Max(1, (toMs - fromMs) / StepCount);
        await writer.CatchUpAsync(cancellation);
        var steps = await reader.ReduceAsync(point, fromMs / stepMs * stepMs, stepMs, StepCount + 1, cancellation);
        return new ChartSeries(name, Stroke.Line, tone, [.. Enumerable.Range(0, steps.Count).Select(index => steps[index] is { } step
            ? new ChartPoint(step.TimeMs + (stepMs / 2), step.Mean, step.Min, step.Max)
            : new ChartPoint(steps.FromMs + (index * stepMs), double.NaN))]);
    }

    /// <summary>The last <paramref name="spanMs"/>, or less while the history is still short.</summary>
    public async Task<long> RecentFromAsync(string tag, long spanMs, CancellationToken cancellation)
    {
        var nowMs = NowMs;
        var first = points.Find(tag) is { } point ? await reader.FirstTimeAsync(point, cancellation) : null;
        var knownMs = Math.Ceiling((double)(nowMs - (first ?? nowMs)) / MinuteMs) * MinuteMs;
        return nowMs - Math.Clamp((long)knownMs, Math.Min(MinuteMs, spanMs), spanMs);
    }
}
