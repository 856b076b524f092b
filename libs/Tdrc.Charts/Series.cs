using System.Xml.Linq;

namespace Tdrc.Charts;

internal enum Shape
{
    /// <summary>Within a faint envelope where its points have a range.</summary>
    Line,
    Dashed,
    Band,

    /// <summary>Solid from low to high, as the layer of a stack or a bar.</summary>
    Area,
}

/// <summary>One whose Y is NaN leaves a gap.</summary>
internal readonly record struct Datum(double X, double Y, double Low, double High)
{
    public bool IsDrawn => Scale.CanHold(Y) && Scale.CanHold(Low) && Scale.CanHold(High);
}

internal sealed record Series(string Name, Shape Shape, int Colour, IReadOnlyList<Datum> Data)
{
    private bool IsLine => Shape is Shape.Line or Shape.Dashed;

    /// <param name="at">A pair of values as the coordinates of a path.</param>
    public XElement Draw(Func<double, double, string> at)
    {
        IEnumerable<string> Outline(List<Datum> run) =>
            run.Select(datum => at(datum.X, datum.High)).Concat(run.Select(datum => at(datum.X, datum.Low)).Reverse());

        var runs = Runs().ToList();
        var areas = runs.Where(run => run.Exists(datum => datum.High != datum.Low)).Select(run => $"M{string.Join('L', Outline(run))}Z");

        // A run of one point still shows, as a dot.
        var lines = runs.Select(run => $"M{string.Join('L', run.Select(datum => at(datum.X, datum.Y)))}h0");
        return Paint(string.Concat(areas), IsLine ? string.Concat(lines) : "");
    }

    /// <summary>Its sample for a legend, 20 by 10.</summary>
    public XElement Key() => IsLine ? Paint("", "M0 5H20") : Paint("M0 0H20V10H0Z", "");

    private XElement Paint(string area, string line) => Colours.Group(
        Colour,
        Name.Length == 0 ? null : new XElement("title", Name),
        area.Length == 0 ? null : Svg.Area(area, Shape == Shape.Area ? 0.85 : 0.22),
        line.Length == 0 ? null : Svg.Line(line, Shape == Shape.Dashed));

    /// <summary>The stretches between gaps.</summary>
    private IEnumerable<List<Datum>> Runs()
    {
        List<Datum> run = [];
        foreach (var datum in Data.Append(new Datum(0, double.NaN, 0, 0)))
        {
            if (datum.IsDrawn)
            {
                run.Add(datum);
            }
            else if (run.Count > 0)
            {
                yield return run;
                run = [];
            }
        }
    }
}
