using System.Xml.Linq;

namespace Tdrc.Cli.Reports;

/// <summary>Lines, bands, stacked areas and bars on one pair of axes, drawn in the order given. NaN leaves a gap.</summary>
internal sealed class Chart(string title, Axis x, string yLabel)
{
    /// <summary>The text's colour, for a line that must stand out over the palette's colours 0 to 9.</summary>
    public const int Ink = -1;

    private const double Top = 28;
    private const double Bottom = 290;
    private const double Height = 336;

    private readonly List<Series> _series = [];
    private int _nextColour;

    private enum Shape
    {
        Line,
        Dashed,
        Band,
        Area,
        Bars,
    }

    public string Title => title;

    public Chart Line(string name, IEnumerable<double> values, bool dashed = false, int? colour = null) =>
        Add(name, dashed ? Shape.Dashed : Shape.Line, [.. values], [.. values], colour);

    public Chart Band(string name, IEnumerable<double> low, IEnumerable<double> high, int? colour = null) =>
        Add(name, Shape.Band, [.. low], [.. high], colour);

    /// <summary>An area on top of those stacked before it.</summary>
    public Chart Stack(string name, IEnumerable<double> values, int? colour = null)
    {
        var floor = _series.LastOrDefault(series => series.Shape == Shape.Area)?.High ?? new double[x.Count];
        return Add(name, Shape.Area, floor, [.. values.Zip(floor, (value, below) => value + below)], colour);
    }

    /// <summary>Bars beside those added before, for an axis of categories or periods.</summary>
    public Chart Bars(string name, IEnumerable<double> values, int? colour = null) =>
        Add(name, Shape.Bars, new double[x.Count], [.. values], colour);

    public XElement ToSvg()
    {
        var y = Scale.Around(_series.SelectMany(series => series.Low.Concat(series.High)));
        double Y(double value) => double.Lerp(Bottom, Top, y.Share(value));
        return Svg.Canvas(
            title,
            Height,
            Svg.Text(Svg.Left, 14, yLabel, "start"),
            y.Ticks().Select(tick =>
                new[] { Svg.Rule(Svg.Left, Y(tick), Svg.Right, Y(tick)), Svg.Text(Svg.Left - 8, Y(tick) + 4, y.Label(tick), "end") }),
            x.Draw(Bottom),
            _series.Select(series => Svg.Path(Outline(series, Y), CssClass(series.Shape), series.Colour, series.Name)));
    }

    public XElement Legend() => HtmlReport.Element("ul", "legend", _series.Select(series => new XElement(
        "li",
        new XElement("svg", Svg.Path(series.IsLine ? "M0,5H22" : "M0,0H22V10H0Z", CssClass(series.Shape), series.Colour, series.Name)),
        series.Name)));

    private static string CssClass(Shape shape) => shape switch
    {
        Shape.Line => "line",
        Shape.Dashed => "line dashed",
        Shape.Band => "band",
        _ => "area",
    };

    private Chart Add(string name, Shape shape, double[] low, double[] high, int? colour)
    {
        if (low.Length != x.Count || high.Length != x.Count)
        {
            throw new ArgumentException($"The series '{name}' needs one value for each of the axis's {x.Count} places.");
        }

        _series.Add(new Series(name, shape, low, high, colour ?? _nextColour++));
        return this;
    }

    private string Outline(Series series, Func<double, double> y)
    {
        if (series.Shape == Shape.Bars)
        {
            var bars = _series.FindAll(other => other.Shape == Shape.Bars);
            var (width, place) = (0.8 / bars.Count, bars.IndexOf(series));
            return string.Concat(Runs(series).SelectMany(run => run).Select(index =>
            {
                double At(int edge) => double.Lerp(x.From(index), x.To(index), 0.1 + ((place + edge) * width));
                return Svg.Box(At(0), y(0), At(1), y(series.High[index]));
            }));
        }

        IEnumerable<(double, double)> Edge(List<int> run, double[] values) =>
            run.SelectMany(index => new[] { (x.From(index), y(values[index])), (x.To(index), y(values[index])) }.Distinct());

        return string.Concat(Runs(series).Select(run => series.IsLine
            ? Svg.Through(Edge(run, series.High))
            : Svg.Through(Edge(run, series.High).Concat(Edge(run, series.Low).Reverse())) + "Z"));
    }

    /// <summary>The stretches of places that have a value.</summary>
    private static List<List<int>> Runs(Series series)
    {
        List<List<int>> runs = [];
        foreach (var index in Enumerable.Range(0, series.High.Length)
            .Where(index => double.IsFinite(series.Low[index] + series.High[index])))
        {
            if (runs.Count == 0 || runs[^1][^1] != index - 1)
            {
                runs.Add([]);
            }

            runs[^1].Add(index);
        }

        return runs;
    }

    private sealed record Series(string Name, Shape Shape, double[] Low, double[] High, int Colour)
    {
        public bool IsLine => Shape is Shape.Line or Shape.Dashed;
    }
}
