using System.Xml.Linq;

namespace Tdrc.Cli.Reports;

/// <summary>The few shapes that charts are drawn with. Their looks are in report.css.</summary>
internal static class Svg
{
    public const double Left = 76;
    public const double Right = 930;

    public static XElement Canvas(string description, double height, params object[] content) => new(
        "svg",
        new XAttribute("viewBox", FormattableString.Invariant($"0 0 960 {height}")),
        new XAttribute("role", "img"),
        new XAttribute("aria-label", description),
        content);

    public static XElement Text(double x, double y, string text, string anchor) =>
        new("text", new XAttribute("x", Math.Round(x, 1)), new XAttribute("y", Math.Round(y, 1)), new XAttribute("text-anchor", anchor),
            text);

    public static XElement Rule(double x1, double y1, double x2, double y2) =>
        new("path", new XAttribute("class", "grid"), new XAttribute("d", Through([(x1, y1), (x2, y2)])));

    public static XElement Path(string outline, string cssClass, int colour, string tooltip) => new(
        "path",
        new XAttribute("class", cssClass),
        new XAttribute("style", colour == Chart.Ink ? "color:var(--ink)" : $"color:var(--c{colour % 10})"),
        new XAttribute("d", outline),
        new XElement("title", tooltip));

    public static string Through(IEnumerable<(double X, double Y)> points) =>
        "M" + string.Join('L', points.Select(point => FormattableString.Invariant($"{point.X:0.#},{point.Y:0.#}")));

    public static string Box(double x1, double y1, double x2, double y2) => Through([(x1, y1), (x2, y1), (x2, y2), (x1, y2)]) + "Z";
}
