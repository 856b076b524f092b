using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>A row for each unit, filled where it is on.</summary>
internal sealed record OnOffChart(string Title, Axis X, IReadOnlyList<(string Name, IReadOnlyList<bool> On)> Rows)
{
    private const int RowHeight = 17;

    /// <summary>Of a row and a place: how strongly it is filled, from 0 to 1, a sign on it, and its tooltip.</summary>
    public Func<int, int, (double Level, string Sign, string Tooltip)>? Cell { get; init; }

    public XElement ToFigure() =>
        Svg.Element("figure", ("class", "chart")).Holding(new XElement("figcaption", new XElement("h3", Title)), Plot());

    public XElement Plot() => Svg.Element("div", ("class", "on-off")).Holding(
        Svg.Element("svg", ("height", Math.Max(1, Rows.Count * RowHeight)), ("role", "img"), ("aria-label", Title))
            .Holding(Enumerable.Range(0, Rows.Count).Select(DrawRow), X.Draw()));

    private static XElement Box(double from, double to, string cssClass) => Svg.Element(
        "rect", ("class", cssClass), ("x", Svg.Percent(from)), ("width", Svg.Percent(to - from)), ("height", RowHeight - 2));

    private XElement DrawRow(int row) => Svg.Element("g", ("transform", $"translate(0 {row * RowHeight})")).Holding(
        Svg.Text(Rows[row].Name, 0, 0, "end", dx: -8, dy: 12),
        Box(0, 1, "off"),
        Colours.Group(Colours.Generation, Enumerable.Range(0, X.Places.Count).Select(place => DrawCell(row, place))));

    private IEnumerable<XElement> DrawCell(int row, int place)
    {
        var (from, to) = (X.Share(X.Places[place].From), X.Share(X.Places[place].To));
        var (level, sign, tooltip) = Cell?.Invoke(row, place) ?? (1, "", "");
        if (Rows[row].On.ElementAtOrDefault(place))
        {
            yield return Box(from, to, "on").Holding(
                new XAttribute("fill-opacity", Svg.Percent(0.3 + (0.7 * level))),
                tooltip.Length == 0 ? null : new XElement("title", tooltip));
        }

        if (sign.Length > 0)
        {
            yield return Svg.Text(sign, (from + to) / 2, 0, "middle", dy: 12).Holding(new XAttribute("class", "change"));
        }
    }
}
