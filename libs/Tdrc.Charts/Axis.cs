using System.Globalization;
using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>
/// The horizontal axis, with the places that a list of values belongs to. A place is a point, or a span over which its value holds.
/// Times are milliseconds since 1970.
/// </summary>
internal sealed class Axis
{
    private const double MinuteMs = 60_000;
    private const double DayMs = 1440 * MinuteMs;
    private const double MostTimeTicks = 6;
    private const int FewTicks = 4;
    private const int MostCategoryTicks = 25;

    private static readonly double[] TickMinutes =
        [0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440, 2 * 1440, 7 * 1440];

    private readonly (double Value, string Text)[] _ticks;

    private Axis(string label, IEnumerable<(double, double)> places, double min, double max, IEnumerable<(double, string)> ticks)
    {
        Label = label;
        Places = [.. places];
        Min = min;
        Max = max > min ? max : min + 1;
        _ticks = [.. ticks];
    }

    /// <summary>Empty where the ticks say enough.</summary>
    public string Label { get; }

    public double Min { get; }

    public double Max { get; }

    public IReadOnlyList<(double From, double To)> Places { get; }

    /// <summary>Periods, whose values are drawn as steps.</summary>
    public static Axis Periods(DateTimeOffset start, TimeSpan period, int count) =>
        Times([.. Enumerable.Range(0, count).Select(index => (start + (period * index), start + (period * (index + 1))))]);

    public static Axis Instants(IEnumerable<DateTimeOffset> times) => Times([.. times.Select(time => (time, time))]);

    /// <summary>A stretch of time with no places, for series that bring their own times.</summary>
    public static Axis Between(double fromMs, double toMs) => new("", [], fromMs, toMs, TimeTicks(fromMs, toMs));

    public static Axis Numbers(string label, IReadOnlyCollection<double> values) =>
        Over(label, Scale.Around(values), values.Select(value => (value, value)));

    /// <summary>With room on both sides of the markers and their bars.</summary>
    public static Axis Around(string label, IEnumerable<Marker> markers) =>
        Over(label, Scale.Around(Marker.Reach(markers.Select(marker => marker.X))), []);

    public static Axis Categories(string label, IReadOnlyList<string> names) => new(
        label,
        names.Select((_, index) => ((double)index, index + 1.0)),
        0,
        names.Count,
        names.Select((name, index) => (index + 0.5, name)).Where((_, index) => index % ((names.Count / MostCategoryTicks) + 1) == 0));

    /// <summary>From the left edge.</summary>
    public double Share(double value) => (value - Min) / (Max - Min);

    /// <summary>Below a plot, whatever its size.</summary>
    public IEnumerable<XElement> Draw() =>
        _ticks.Select(DrawTick).Concat(Label.Length == 0 ? [] : [Svg.Text(Label, 0.5, 1, "middle", dy: 36)]);

    /// <summary>A narrow plot leaves every other tick out.</summary>
    private XElement DrawTick((double Value, string Text) tick, int index)
    {
        var text = Svg.Text(tick.Text, Share(tick.Value), 1, "middle", dy: 18);
        text.SetAttributeValue("class", _ticks.Length > FewTicks && index % 2 == 1 ? "spare-tick" : null);
        return text;
    }

    private static Axis Over(string label, Scale scale, IEnumerable<(double, double)> places) =>
        new(label, places, scale.Min, scale.Max, scale.Ticks().Select(tick => (tick, scale.Label(tick))));

    private static Axis Times((DateTimeOffset From, DateTimeOffset To)[] places)
    {
        static double Ms(DateTimeOffset time) => time.ToUnixTimeMilliseconds();

        var (min, max) = places.Length == 0 ? (0, 0) : (Ms(places[0].From), Ms(places[^1].To));
        return new Axis("Time (UTC)", places.Select(place => (Ms(place.From), Ms(place.To))), min, max, TimeTicks(min, max));
    }

    private static IEnumerable<(double, string)> TimeTicks(double fromMs, double toMs)
    {
        var leastMinutes = Math.Max(toMs - fromMs, 1) / MinuteMs / MostTimeTicks;
        var minutes = TickMinutes.FirstOrDefault(step => step >= leastMinutes, 1440 * Scale.RoundStep(leastMinutes / 1440));
        var stepMs = Math.Round(minutes * MinuteMs);
        string Format(double ms) => minutes < 1 ? "HH:mm:ss" : ms % DayMs == 0 ? "d MMM" : "HH:mm";
        return Enumerable.InfiniteSequence(Math.Ceiling(fromMs / stepMs) * stepMs, stepMs).TakeWhile(ms => ms <= toMs)
            .Select(ms => (ms, DateTimeOffset.UnixEpoch.AddMilliseconds(ms).ToString(Format(ms), CultureInfo.InvariantCulture)));
    }
}
