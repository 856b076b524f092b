using System.Xml.Linq;

namespace Tdrc.Cli.Reports;

/// <summary>A row for each unit, filled where it is on.</summary>
internal sealed record OnOffChart(string Title, Axis X, IReadOnlyList<(string Name, IReadOnlyList<bool> On)> Rows)
{
    private const double RowHeight = 15;

    public XElement ToSvg() => Svg.Canvas(
        Title, TopOf(Rows.Count) + 46, Rows.Select((row, index) => Draw(row.Name, row.On, TopOf(index))), X.Draw(TopOf(Rows.Count)));

    private static double TopOf(int row) => 8 + (row * RowHeight);

    private XElement[] Draw(string name, IReadOnlyList<bool> on, double top)
    {
        var bottom = top + RowHeight - 3;
        var boxes = Enumerable.Range(0, X.Count).Where(index => on[index])
            .Select(index => Svg.Box(X.From(index), top, X.To(index), bottom));
        return
        [
            Svg.Text(Svg.Left - 8, bottom - 2, name, "end"),
            Svg.Path(Svg.Box(Svg.Left, top, Svg.Right, bottom), "off", colour: 0, name),
            Svg.Path(string.Concat(boxes), "area", colour: 0, name),
        ];
    }
}
