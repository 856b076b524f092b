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
        var line = new Chart("", ThreeHours, "MW").Line("wind", [0, double.NaN, 10]).ToSvg().Elements("path").Last();

        Assert.Equal("M76,290L360.7,290M645.3,28L930,28", line.Attribute("d")?.Value);
    }

    [Theory]
    [InlineData(0, 3668, "0 1,000 2,000 3,000 4,000")]
    [InlineData(49.93, 50.04, "49.92 49.94 49.96 49.98 50.00 50.02 50.04")]
    [InlineData(5, 5, "5.0 5.2 5.4 5.6 5.8 6.0")]
    public void A_scale_has_round_ticks_that_hold_the_values(double low, double high, string ticks)
    {
        var scale = Scale.Around([low, high]);

        Assert.Equal(ticks, string.Join(' ', scale.Ticks().Select(scale.Label)));
    }
}
