using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>A chart as an image that stands alone, with its title and legend, on white.</summary>
internal static class SvgFile
{
    private const int Width = 800;
    private const int Left = 72;
    private const int Top = 62;
    private const int PlotWidth = Width - Left - 32;
    private const int PlotHeight = 360;
    private const int LegendTop = Top + PlotHeight + 52;
    private const int LegendRowHeight = 20;
    private const int LetterWidth = 7;

    private static readonly XNamespace SvgNamespace = "http://www.w3.org/2000/svg";

    public static XElement ToSvg(this Chart chart)
    {
        var (legend, rows) = Legend(chart);
        var height = LegendTop + (rows * LegendRowHeight) + 4;
        var image = Svg.Element(
            "svg", ("width", Width), ("height", height), ("viewBox", $"0 0 {Width} {height}"), ("role", "img"),
            ("font-family", "sans-serif"), ("font-size", 12), ("fill", "#39424c"));
        image.Add(
            new XElement("title", chart.Title),
            Svg.Element("rect", ("width", Width), ("height", height), ("fill", "#fff")),
            Svg.Element("text", ("x", Left), ("y", 26), ("font-size", 16), ("font-weight", "bold")).Holding(chart.Title),
            Svg.Element("text", ("x", Left), ("y", 48)).Holding(chart.YLabel),
            Svg.Element("svg", ("x", Left), ("y", Top), ("width", PlotWidth), ("height", PlotHeight), ("overflow", "visible"))
                .Holding(chart.Plot(PlotWidth, PlotHeight)),
            legend);
        foreach (var element in image.DescendantsAndSelf())
        {
            element.Name = SvgNamespace + element.Name.LocalName;
        }

        return image;
    }

    /// <summary>Makes the file's folder if it is missing.</summary>
    public static void SaveSvg(this Chart chart, string path)
    {
        new FileInfo(path).Directory?.Create();
        File.WriteAllText(path, $"{chart.ToSvg().Markup()}\n");
    }

    private static (List<XElement> Entries, int Rows) Legend(Chart chart)
    {
        List<XElement> entries = [];
        var rows = 0;
        var left = PlotWidth;
        foreach (var (name, key) in chart.Keys)
        {
            var width = 44 + (name.Length * LetterWidth);
            if (left + width > PlotWidth)
            {
                rows++;
                left = 0;
            }

            entries.Add(Svg.Element("g", ("transform", $"translate({Left + left} {LegendTop + ((rows - 1) * LegendRowHeight)})"))
                .Holding(key, Svg.Element("text", ("x", 26), ("y", 9)).Holding(name)));
            left += width;
        }

        return (entries, rows);
    }
}
