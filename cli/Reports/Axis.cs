using System.Globalization;
using System.Xml.Linq;

namespace Tdrc.Cli.Reports;

/// <summary>
/// The horizontal axis: the places that a series has values for. A place is a point, or a span over which its value holds.
/// </summary>
internal sealed class Axis
{
    private static readonly int[] TickMinutes =
        [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 7 * 1440, 28 * 1440, 91 * 1440, 364 * 1440];

    private readonly string _label;
    private readonly (double From, double To)[] _places;
    private readonly (double Value, string Text)[] _ticks;
    private readonly double _min;
    private readonly double _max;

    private Axis(string label, IEnumerable<(double, double)> places, double min, double max, IEnumerable<(double, string)> ticks) =>
        (_label, _places, _min, _max, _ticks) = (label, [.. places], min, max > min ? max : min + 1, [.. ticks]);

    public int Count => _places.Length;

    /// <summary>Periods, whose values are drawn as steps.</summary>
    public static Axis Periods(DateTimeOffset start, TimeSpan period, int count) =>
        Times([.. Enumerable.Range(0, count).Select(index => (start + (period * index), start + (period * (index + 1))))]);

    public static Axis Instants(IEnumerable<DateTimeOffset> times) => Times([.. times.Select(time => (time, time))]);

    public static Axis Numbers(string label, IReadOnlyCollection<double> values)
    {
        var scale = Scale.Around(values);
        return new Axis(
            label, values.Select(value => (value, value)), scale.Min, scale.Max, scale.Ticks().Select(tick => (tick, scale.Label(tick))));
    }

    public static Axis Categories(string label, IReadOnlyList<string> names) => new(
        label,
        names.Select((_, index) => ((double)index, index + 1.0)),
        0,
        names.Count,
        names.Select((name, index) => (index + 0.5, name)).Where((_, index) => index % ((names.Count / 25) + 1) == 0));

    public double From(int place) => Across(_places[place].From);

    public double To(int place) => Across(_places[place].To);

    public IEnumerable<XElement> Draw(double y) => _ticks
        .SelectMany(tick =>
            new[] { Svg.Rule(Across(tick.Value), y, Across(tick.Value), y + 5), Svg.Text(Across(tick.Value), y + 19, tick.Text, "middle") })
        .Append(Svg.Text((Svg.Left + Svg.Right) / 2, y + 38, _label, "middle"));

    private static Axis Times((DateTimeOffset From, DateTimeOffset To)[] places)
    {
        static double Minutes(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).TotalMinutes;

        var (min, max) = places.Length == 0 ? (0, 0) : (Minutes(places[0].From), Minutes(places[^1].To));
        var step = TickMinutes.FirstOrDefault(minutes => (max - min) / minutes <= 12, TickMinutes[^1]);
        var first = Math.Ceiling(min / step) * step;
        var ticks = Enumerable.InfiniteSequence(first, step).TakeWhile(minutes => minutes <= max).Select(minutes => (
            minutes, DateTimeOffset.UnixEpoch.AddMinutes(minutes)
                .ToString(minutes % 1440 == 0 ? "d MMM" : "HH:mm", CultureInfo.InvariantCulture)));
        return new Axis("Time (UTC)", places.Select(place => (Minutes(place.From), Minutes(place.To))), min, max, ticks);
    }

    private double Across(double value) => double.Lerp(Svg.Left, Svg.Right, (value - _min) / (_max - _min));
}
