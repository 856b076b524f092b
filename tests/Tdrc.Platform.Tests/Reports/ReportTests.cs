using System.Xml.Linq;
using Tdrc.Charts;
using Tdrc.Cli.Reports;

namespace Tdrc.Platform.Tests.Reports;

public sealed class ReportTests
{
    private static readonly Axis ThreeHours = Axis.Periods(DateTimeOffset.UnixEpoch, TimeSpan.FromHours(1), 3);

    [Fact]
    public void Users_text_stays_text_everywhere()
    {
        const string Name = "<script>\"x\"</script>";

        var page = new HtmlReport(Name, Name).Figures((Name, Name)).Section(Name).Notes([Name]).Table([Name], [[Name]])
            .Plot(new Chart(Name, Axis.Categories(Name, [Name]), Name).Bars(Name, [1]))
            .Plot(new OnOffChart(Name, ThreeHours, [(Name, [true, false, true])])).ToString();

        Assert.DoesNotContain("<script", page);
        Assert.Contains("&lt;script&gt;", page);
    }

    [Fact]
    public void A_missing_value_breaks_the_line()
    {
        var line = new Chart("", ThreeHours, "MW").Line("wind", [0, double.NaN, 10]).Plot(300, 100).Descendants("path").Single();

        Assert.Equal("M0 100L100 100h0M200 0L300 0h0", line.Attribute("d")?.Value);
    }

    [Fact]
    public void A_file_stands_alone_with_labelled_points_and_their_error_bars()
    {
        using var folder = new TempFolder();
        var path = Path.Combine(folder.Path, "new", "frontier.svg");
        Marker[] markers = [new("a < b", Interval.Around(2, 1), Interval.Around(20, 10)), new("beside it", 2, 20), new("far", 9, 90)];

        new Chart("Frontier", Axis.Around("Risk", markers), "Cost").Points("Policies", markers).SaveSvg(path);

        XNamespace svg = "http://www.w3.org/2000/svg";
        var image = XDocument.Load(path);
        static string Values(XElement element, params string[] names) =>
            string.Join(' ', names.Select(name => element.Attribute(name)?.Value));
        string PlaceOf(string label) => Values(image.Descendants(svg + "text").Single(text => text.Value == label), "dx", "dy");
        Assert.Equal(
            ["10% 80% 30% 80%", "20% 90% 20% 70%"],
            image.Descendants(svg + "g").Elements(svg + "line").Select(bar => Values(bar, "x1", "y1", "x2", "y2")));
        Assert.NotEqual(PlaceOf("a < b"), PlaceOf("beside it"));
    }

    [Theory]
    [InlineData(0, 3668, "0 1,000 2,000 3,000 4,000")]
    [InlineData(49.93, 50.04, "49.92 49.94 49.96 49.98 50.00 50.02 50.04")]
    [InlineData(1.21e6, 1.26e6, "1.21M 1.22M 1.23M 1.24M 1.25M 1.26M")]
    [InlineData(5, 5, "5.0 5.2 5.4 5.6 5.8 6.0")]
    public void A_scale_has_round_ticks_that_hold_the_values(double low, double high, string ticks)
    {
        var scale = Scale.Around([low, high]);

        Assert.Equal(ticks, string.Join(' ', scale.Ticks().Select(scale.Label)));
    }
}
