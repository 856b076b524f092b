using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>
/// Lines, bands, stacked areas, bars and labelled points on one pair of axes, drawn in the order given. A list of values has one for
/// each place of the axis, and NaN leaves a gap.
/// </summary>
internal sealed class Chart(string title, Axis x, string yLabel)
{
    /// <summary>The side of the square that a page stretches to its plot.</summary>
    private const int StretchedSize = 1000;

    private readonly List<Series> _series = [];
    private readonly List<(string Name, int Colour, double[] Values)> _bars = [];
    private readonly List<(string Name, int Colour, Marker[] Markers)> _markers = [];
    private double[] _stacked = new double[x.Places.Count];
    private int _nextColour;

    public string Title => title;

    public string YLabel => yLabel;

    /// <summary>Values that the vertical axis must reach, such as 0, or the limits of a normal range.</summary>
    public IReadOnlyList<double> Including { get; init; } = [];

    /// <summary>Where the present lies on the horizontal axis.</summary>
    public double? NowX { get; init; }

    public bool IsEmpty => !Values().Any();

    /// <summary>Each named series with its sample, 20 by 10.</summary>
    public IEnumerable<(string Name, XElement Key)> Keys => AllSeries().Select(series => (series.Name, series.Key()))
        .Concat(_markers.Select(set => (set.Name, Colours.Group(
            set.Colour, Svg.Element("circle", ("cx", 10), ("cy", 5), ("r", 4.5), ("fill", "currentColor"))))))
        .Where(key => key.Name.Length > 0);

    public Chart Add(Series series)
    {
        _series.Add(series);
        return this;
    }

    public Chart Line(string name, IEnumerable<double> values, bool dashed = false, int? colour = null)
    {
        var y = AtPlaces(name, values);
        return Add(name, dashed ? Shape.Dashed : Shape.Line, y, y, colour);
    }

    public Chart Band(string name, IEnumerable<double> low, IEnumerable<double> high, int? colour = null) =>
        Add(name, Shape.Band, AtPlaces(name, low), AtPlaces(name, high), colour);

    /// <summary>An area on top of those stacked before it.</summary>
    public Chart Stack(string name, IEnumerable<double> values, int? colour = null)
    {
        var floor = _stacked;
        _stacked = [.. AtPlaces(name, values).Zip(floor, (value, below) => value + below)];
        return Add(name, Shape.Area, floor, _stacked, colour);
    }

    /// <summary>Bars beside those added before, for an axis of categories or periods.</summary>
    public Chart Bars(string name, IEnumerable<double> values, int? colour = null)
    {
        _bars.Add((name, colour ?? NextColour(), AtPlaces(name, values)));
        return this;
    }

    /// <summary>Labelled points, for an axis made by <see cref="Axis.Around"/>. With no name they are not in the legend.</summary>
    /// <param name="joined">By a dashed line, in the order given.</param>
    public Chart Points(string name, IEnumerable<Marker> markers, bool joined = false, int? colour = null)
    {
        Marker[] drawn = [.. markers.Where(marker => marker.IsDrawn)];
        var tone = colour ?? NextColour();
        _markers.Add((name, tone, drawn));
        return joined
            ? Add(new Series("", Shape.Dashed, tone, [.. drawn.Select(at => new Datum(at.X.Value, at.Y.Value, at.Y.Value, at.Y.Value))]))
            : this;
    }

    /// <summary>The caption, the legend and the plot, for a page.</summary>
    public XElement ToFigure() => Svg.Element("figure", ("class", "chart")).Holding(
        new XElement(
            "figcaption",
            new XElement("h3", title, " ", Svg.Element("span", ("class", "unit")).Holding(yLabel)),
            Svg.Element("ul", ("class", "legend")).Holding(Keys.Select(key => new XElement("li", KeyOf(key.Key), key.Name)))),
        Svg.Element("div", ("class", x.Label.Length > 0 ? "plot labelled" : "plot"))
            .Holding(Svg.Element("svg", ("class", "frame"), ("role", "img"), ("aria-label", title)).Holding(Plot())));

    public static XElement KeyOf(XElement sample) => Svg.Element("svg", ("class", "key"), ("aria-hidden", true)).Holding(sample);

    /// <summary>The axes and the series, to fill an svg element with room around it for the ticks.</summary>
    /// <param name="width">With the height, the size in pixels if it is known.</param>
    public IEnumerable<XElement> Plot(int width = StretchedSize, int height = StretchedSize)
    {
        var y = Scale.Around(Values().Concat(Including));
        double Down(double value) => 1 - y.Share(value);
        string At(double across, double up) => $"{Svg.Of(x.Share(across) * width)} {Svg.Of(Down(up) * height)}";
        var shapes = Svg.Element("svg", ("viewBox", $"0 0 {width} {height}"), ("preserveAspectRatio", "none"));
        var markers = _markers.SelectMany(set => set.Markers);
        return
        [
            .. y.Ticks().Select(tick => Svg.Rule(0, Down(tick), 1, Down(tick), "rule", "#dde1e5")),
            .. y.Ticks().Select(tick => Svg.Text(y.Label(tick), 0, Down(tick), "end", dx: -8, dy: 4)),
            .. x.Draw(),
            shapes.Holding(AllSeries().Select(series => series.Draw(At))),
            .. _markers.Select(set => Colours.Group(set.Colour, set.Markers.Select(marker => marker.Draw(x.Share, Down)))),
            .. MarkerLabels.Draw([.. markers.Select(marker => (marker.Label, x.Share(marker.X.Value), Down(marker.Y.Value)))]),
            .. Now(),
        ];
    }

    private XElement[] Now() => x.Share(NowX ?? double.NaN) is >= 0 and <= 1 and var share
        ? [Svg.Rule(share, 0, share, 1, "now", "#868e98"), Svg.Text("now", share, 0, "start", dx: 4, dy: 12)]
        : [];

    private IEnumerable<double> Values() => AllSeries().SelectMany(series => series.Data)
        .Where(datum => datum.IsDrawn && datum.X >= x.Min && datum.X <= x.Max).SelectMany(datum => new[] { datum.Low, datum.High })
        .Concat(Marker.Reach(_markers.SelectMany(set => set.Markers).Select(marker => marker.Y)));

    private IEnumerable<Series> AllSeries() => _bars.Select(BarsOf).Concat(_series);

    private Series BarsOf((string Name, int Colour, double[] Values) bars, int nth)
    {
        double Edge((double From, double To) place, int edge) => double.Lerp(place.From, place.To, 0.1 + (0.8 * edge / _bars.Count));
        var data = x.Places.Zip(bars.Values, (place, value) => new Datum[]
        {
            new(Edge(place, nth), value, 0, value), new(Edge(place, nth + 1), value, 0, value), new(place.To, double.NaN, 0, 0),
        });
        return new Series(bars.Name, Shape.Area, bars.Colour, [.. data.SelectMany(bar => bar)]);
    }

    private int NextColour() => _nextColour++ % Colours.Count;

    private double[] AtPlaces(string name, IEnumerable<double> values) => values.ToArray() is var all && all.Length == x.Places.Count
        ? all
        : throw new ArgumentException($"The series '{name}' needs one value for each of the axis's {x.Places.Count} places.");

    private Chart Add(string name, Shape shape, double[] low, double[] high, int? colour)
    {
        var data = x.Places.SelectMany((place, index) =>
            new[] { place.From, place.To }.Distinct().Select(at => new Datum(at, high[index], low[index], high[index])));
        return Add(new Series(name, shape, colour ?? NextColour(), [.. data]));
    }
}
