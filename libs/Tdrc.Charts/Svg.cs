using System.Globalization;
using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>
/// The few shapes that charts are drawn with. Places are shares of the plot, so that it fits any size with its text unstretched. Looks
/// are attributes, so that a file needs no style sheet.
/// </summary>
internal static class Svg
{
    public static string Of(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    public static string Percent(double share) => share.ToString("0.##%", CultureInfo.InvariantCulture);

    /// <summary>The empty text keeps an element from closing itself, which HTML would not understand.</summary>
    public static XElement Element(string tag, params (string Name, object? Value)[] attributes) =>
        new(tag, attributes.Where(each => each.Value is not null).Select(each => new XAttribute(each.Name, each.Value!)), "");

    public static XElement Holding(this XElement element, params object?[] content)
    {
        element.Add(content);
        return element;
    }

    public static XElement Text(string text, double x, double y, string anchor, double dx = 0, double dy = 0) =>
        Element("text", ("x", Percent(x)), ("y", Percent(y)), ("dx", dx), ("dy", dy), ("text-anchor", anchor)).Holding(text);

    public static XElement Rule(double x1, double y1, double x2, double y2, string? cssClass = null, string stroke = "currentColor") =>
        Element(
            "line", ("class", cssClass), ("x1", Percent(x1)), ("y1", Percent(y1)), ("x2", Percent(x2)), ("y2", Percent(y2)),
            ("stroke", stroke));

    public static XElement Area(string outline, double opacity) =>
        Element("path", ("d", outline), ("fill", "currentColor"), ("fill-opacity", opacity));

    public static XElement Line(string outline, bool isDashed) => Element(
        "path", ("d", outline), ("fill", "none"), ("stroke", "currentColor"), ("stroke-width", 1.8), ("stroke-linejoin", "round"),
        ("stroke-linecap", "round"), ("stroke-dasharray", isDashed ? "5 5" : null), ("vector-effect", "non-scaling-stroke"));

    public static string Markup(this XElement element) => element.ToString(SaveOptions.DisableFormatting);

    /// <summary>
    /// What a page that shows charts must include. It sets <c>--text</c>, <c>--muted</c>, <c>--line</c> and <c>--card</c>.
    /// </summary>
    public static string StyleSheet()
    {
        using var style = new StreamReader(typeof(Svg).Assembly.GetManifestResourceStream("charts.css")
            ?? throw new InvalidOperationException("The charts' style sheet is not embedded."));
        return style.ReadToEnd();
    }
}
