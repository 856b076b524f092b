using System.Globalization;

namespace Tdrc.Cases.Tests;

public sealed class CalendarRepeatTests
{
    private static readonly GridCase Demo = DemoGrid.Create();

    [Theory]
    [InlineData("2023-01-01", 731, "2031-07-14T13:00", "2024-07-14T13:00")]
    [InlineData("2023-01-01", 731, "2019-07-14T13:00", "2023-07-14T13:00")]
    [InlineData("2023-01-01", 365, "2028-02-29T06:00", "2023-02-28T06:00")]
    [InlineData("2023-07-01", 366, "2026-12-20T06:00", "2023-12-20T06:00")]
    [InlineData("2024-01-01", 20, "2024-03-06T06:00", "2024-01-10T06:00")]
    [InlineData("2024-01-01", 4, "2024-01-10T06:00", "2024-01-02T06:00")]
    [InlineData("2024-01-01", 4, "2024-01-03T06:00", "2024-01-03T06:00")]
    public void The_present_takes_the_same_date_or_else_the_same_weekday_or_hour(string start, int days, string now, string source)
    {
        double[] rowNumbers = [.. Enumerable.Range(0, 24 * days).Select(row => (double)row)];
        var hours = new TimeSeries(Utc(start), TimeSpan.FromHours(1), ["mw"], [rowNumbers]);
        var grid = Demo with { Load = hours, Wind = hours, Farms = [Demo.Farms[0]], ProviderForecast = null };

        var repeated = CalendarRepeat.Around(grid, Utc(now));

        Assert.Equal(Utc(source), repeated.Repeat?.SourceOf(Utc(now)));
        Assert.Equal(now != source, repeated.Repeat?.RepeatsAt(Utc(now)));
        Assert.All([repeated.Load, repeated.Wind], series =>
        {
            Assert.Equal(hours.RowAt(Utc(source)), series.Column(0)[series.RowAt(Utc(now))]);
            Assert.True(series.Start <= Utc(now).AddDays(-2) && series.End >= Utc(now).AddYears(2));
            Assert.DoesNotContain(double.NaN, series.Column(0).ToArray());
        });
        Assert.Same(repeated, CalendarRepeat.Around(repeated, Utc(now)));
    }

    private static DateTimeOffset Utc(string text) =>
        DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
}
