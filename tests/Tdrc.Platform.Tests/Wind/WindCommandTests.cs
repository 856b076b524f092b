using System.Text.Json;
using Tdrc.Cases;

namespace Tdrc.Platform.Tests;

public sealed class WindCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    /// <summary>Three of the demo grid's farms, hourly, for the first 20 days of 2024.</summary>
    public WindCommandTests()
    {
        var demo = DemoGrid.Create();
        var (start, hour) = (new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero), TimeSpan.FromHours(1));
        Farm[] farms = [.. demo.Farms.Take(3)];
        var columns = farms.Select(
            (_, farm) => Enumerable.Range(0, 20 * 24).Select(row => demo.Wind.MeanMw(farm, start + (row * hour), hour)));
        var wind = new TimeSeries(start, hour, [.. farms.Select(farm => farm.Id)], [.. columns.Select(column => column.ToArray())]);
        CaseFolder.Write(demo with { Farms = farms, Wind = wind, ProviderForecast = null }, Case);
    }

    private string Case => _folder.Combine("case");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Forecast_writes_an_outlook_that_reads_back()
    {
        var folder = _folder.Combine("outlook");
        var (code, output, _) = await TdrcCommand.RunAsync(
            "forecast", Case, "--day", "2024-01-21", "--out", folder, "--json", "--set", "period_minutes=30", "--set", "load_error=0.01");
        Assert.Equal(0, code);
        var json = JsonElement.Parse(output);
        var outlook = OutlookFolder.Read(folder, CaseFolder.Load(Case));
        Assert.False(json.GetProperty("fallback").GetBoolean());
        Assert.Equal((48, "calibrated"), (outlook.PeriodCount, outlook.Band!.Name));
        Assert.Equal(json.GetProperty("low_mw")[1].GetDouble(), outlook.Band.LowMw[1], 1e-3);
        Assert.Equal(json.GetProperty("forecast_mw")[47].GetDouble(), outlook.ForecastMw.Sum(farm => farm[47]), 1e-3);
        Assert.All(outlook.Scenarios, scenario => Assert.Equal(48, scenario.LoadErrorMw!.Count));
    }

    [Fact]
    public async Task Backtest_gives_the_settings_band_and_a_report_for_both_end_days()
    {
        var folder = _folder.Combine("report");
        var (code, output, _) = await TdrcCommand.RunAsync(
            "backtest", Case, "--from", "2024-01-18", "--to", "2024-01-19", "--out", folder, "--json", "--set", "band=gaussian");
        Assert.Equal(0, code);
        var json = JsonElement.Parse(output);
        Assert.Equal((2, 48), (json.GetProperty("issues").GetInt32(), json.GetProperty("periods").GetInt32()));
        Assert.Equal("gaussian", json.GetProperty("band").GetString());
        Assert.InRange(json.GetProperty("rmse").GetDouble(), 0.01, 0.7);
        Assert.InRange(json.GetProperty("persistence_rmse").GetDouble(), 0.01, 0.9);

        var rows = CsvTable.Read(Path.Combine(folder, "backtest.csv"), ["time", "forecast_mw", "low_mw", "high_mw", "actual_mw"], []).Rows;
        Assert.Equal(
            rows.Average(row => row.Number("high_mw") - row.Number("low_mw")), json.GetProperty("mean_width_mw").GetDouble(), 1e-3);
        Assert.Equal(rows.Count(row => row.Number("actual_mw") < row.Number("low_mw")) / 48.0, json.GetProperty("below_rate").GetDouble());
        Assert.Equal(rows.Count(row => row.Number("actual_mw") > row.Number("high_mw")) / 48.0, json.GetProperty("above_rate").GetDouble());
        Assert.True(json.GetProperty("interval_score").GetDouble() >= json.GetProperty("mean_width_mw").GetDouble());
        Assert.Contains("<svg", await File.ReadAllTextAsync(Path.Combine(folder, "report.html"), TestContext.Current.CancellationToken));

        await TdrcCommand.RunAsync("backtest", Case, "--from", "2024-01-18", "--to", "2024-01-19", "--out", folder, "--format", "parquet");
        using var parquet = new ParquetTable(Path.Combine(folder, "backtest.parquet"));
        Assert.Equal(rows.Select(row => (double?)row.Number("actual_mw")), parquet.Column<double?>("actual_mw"));
    }

    [Theory]
    [InlineData("needs wind from the two days before it", "forecast", "--day", "2024-01-01")]
    [InlineData("needs wind from the two days before it", "forecast", "--day", "2024-06-01")]
    [InlineData("--day", "forecast", "--day", "soon")]
    [InlineData("is before --from", "backtest", "--from", "2024-01-18", "--to", "2024-01-17")]
    [InlineData("nothing to forecast", "backtest", "--from", "2025-01-01", "--to", "2025-02-01")]
    [InlineData("--lead-minutes", "backtest", "--from", "2024-01-18", "--to", "2024-01-19", "--lead-minutes", "0")]
    [InlineData("none of its 60-minute rows", "backtest", "--from", "2024-01-18", "--to", "2024-01-19", "--lead-minutes", "10")]
    public async Task Bad_input_gets_one_line_and_exit_code_2(string cause, string command, params string[] options)
    {
        var (code, output, error) = await TdrcCommand.RunAsync([command, Case, "--json", .. options]);
        Assert.Equal((2, ""), (code, output));
        Assert.Contains(cause, Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}
