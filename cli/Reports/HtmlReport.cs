using System.Xml.Linq;
using Tdrc.Charts;

namespace Tdrc.Cli.Reports;

/// <summary>One self-contained page with no scripts. It is built as a tree, so whatever text goes in stays text.</summary>
internal sealed class HtmlReport(string title, string subtitle)
{
    private readonly XElement _body = new("main", new XElement("h1", title), Element("p", "subtitle", subtitle));

    /// <summary>A row of headline figures.</summary>
    public HtmlReport Figures(params IEnumerable<(string Label, string Value)> figures) => Add(Element(
        "dl", "figures",
            figures.Select(figure => new XElement("div", new XElement("dt", figure.Label), new XElement("dd", figure.Value)))));

    public HtmlReport Section(string heading) => Add(new XElement("h2", heading));

    public HtmlReport Paragraph(string text) => Add(new XElement("p", text));

    /// <summary>A list; nothing if there are no items.</summary>
    public HtmlReport Notes(IReadOnlyCollection<string> items) =>
        items.Count == 0 ? this : Add(new XElement("ul", items.Select(item => new XElement("li", item))));

    /// <summary>The first <paramref name="textColumns"/> columns are set left, the others right, as numbers.</summary>
    public HtmlReport Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows, int textColumns = 1)
    {
        XElement Row(string tag, IReadOnlyList<string> cells) =>
            new("tr", cells.Select((cell, column) => Element(tag, column < textColumns ? "text" : "number", cell)));

        return Add(new XElement(
            "table", new XElement("thead", Row("th", headings)), new XElement("tbody", "", rows.Select(row => Row("td", row)))));
    }

    public HtmlReport Plot(Chart chart) => Add(chart.ToFigure());

    public HtmlReport Plot(OnOffChart chart) => Add(chart.ToFigure());

    public override string ToString()
    {
        using var style = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")
            ?? throw new InvalidOperationException("The report's style sheet is not embedded."));
        var head = new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width, initial-scale=1")),
            new XElement("title", title),
            new XElement("style", Svg.StyleSheet(), style.ReadToEnd()));
        var page = new XElement("html", new XAttribute("lang", "en"), head, new XElement("body", _body));
        return $"<!DOCTYPE html>\n{page.ToString(SaveOptions.DisableFormatting)}\n";
    }

    /// <summary>Makes the file's folder if it is missing.</summary>
    public void Save(string path)
    {
        new FileInfo(path).Directory?.Create();
        File.WriteAllText(path, ToString());
    }

    /// <summary>The empty text keeps an element from closing itself, which HTML would not understand.</summary>
    internal static XElement Element(string tag, string cssClass, params object?[] content) =>
        new(tag, new XAttribute("class", cssClass), "", content);

    private HtmlReport Add(XElement element)
    {
        _body.Add(element);
        return this;
    }
}
