using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>A value and the ends of its error bar. A plain number has none.</summary>
internal readonly record struct Interval(double Value, double Low, double High)
{
    public static implicit operator Interval(double value) => new(value, value, value);

    public static Interval Around(double value, double error) => new(value, value - error, value + error);
}

/// <summary>A labelled point, with error bars in x and y.</summary>
internal sealed record Marker(string Label, Interval X, Interval Y)
{
    private const double CapPx = 4;

    public bool IsDrawn => Scale.CanHold(X.Value) && Scale.CanHold(Y.Value);

    /// <summary>What an axis must hold for the bars and the labels to stay clear of its ends. It crosses zero only if they do.</summary>
    public static double[] Reach(IEnumerable<Interval> intervals)
    {
        double[] ends = [.. intervals.SelectMany(each => new[] { each.Value, each.Low, each.High }).Where(Scale.CanHold)];
        if (ends.Length == 0)
        {
            return [];
        }

        var (min, max) = (ends.Min(), ends.Max());
        var room = 0.08 * (max > min ? max - min : Math.Abs(max));
        return [min >= 0 ? Math.Max(0, min - room) : min - room, max + room];
    }

    /// <param name="across">A value's share of the width.</param>
    /// <param name="down">A value's share of the height, from the top.</param>
    public IEnumerable<XElement> Draw(Func<double, double> across, Func<double, double> down)
    {
        var (x, y) = (across(X.Value), down(Y.Value));
        if (X.High > X.Low)
        {
            yield return Svg.Rule(across(X.Low), y, across(X.High), y);
            yield return Cap(across(X.Low), y, FormattableString.Invariant($"M0 {-CapPx}V{CapPx}"));
            yield return Cap(across(X.High), y, FormattableString.Invariant($"M0 {-CapPx}V{CapPx}"));
        }

        if (Y.High > Y.Low)
        {
            yield return Svg.Rule(x, down(Y.Low), x, down(Y.High));
            yield return Cap(x, down(Y.Low), FormattableString.Invariant($"M{-CapPx} 0H{CapPx}"));
            yield return Cap(x, down(Y.High), FormattableString.Invariant($"M{-CapPx} 0H{CapPx}"));
        }

        yield return Svg.Element("circle", ("cx", Svg.Percent(x)), ("cy", Svg.Percent(y)), ("r", 4.5), ("fill", "currentColor"));
    }

    private static XElement Cap(double x, double y, string outline) =>
        Svg.Element("svg", ("x", Svg.Percent(x)), ("y", Svg.Percent(y)), ("overflow", "visible"))
            .Holding(Svg.Element("path", ("d", outline), ("stroke", "currentColor")));
}
