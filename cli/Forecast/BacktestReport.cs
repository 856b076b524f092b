using System.Text.Json;
using Spectre.Console;
using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using Tdrc.Wind;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>A backtest's result for people: on the terminal, and as a page with its data beside it.</summary>
internal sealed class BacktestReport(GridCase grid, Backtest backtest, BacktestResult result)
{
    private const int FanPeriods = 240;

    private static readonly string[] Headings = ["Band", "Promised", "Below", "Promised", "Above", "Holds", "Width MW", "Score"];

    public BacktestSummary Summary { get; } = BacktestSummary.Of(grid, backtest, result);

    private string Subtitle => $"{grid.Name}{(grid.IsSynthetic ? " (synthetic)" : "")}, {Summary.From} to {Summary.Until}: {result.Issues} "
        + (backtest.Lead is { } lead ? Invariant($"forecasts, {lead.TotalMinutes} minutes ahead") : "day-ahead forecasts");

    public void Print(Terminal terminal)
    {
        terminal.Out.WriteLine(Subtitle);
        foreach (var (label, value) in Figures())
        {
            terminal.Out.WriteLine($"  {label}: {value}");
        }

        var table = new Table().Border(TableBorder.Simple).AddColumn(Headings[0]);
        table.AddColumns([.. Headings.Skip(1).Select(heading => new TableColumn(heading).RightAligned())]);
        foreach (var score in result.Comparison)
        {
            table.AddRow(Row(score, rate => Percent(rate.Observed)).Select(cell => new Text(cell)));
        }

        terminal.Results.Write(table);
        foreach (var note in result.Notes)
        {
            terminal.Out.WriteLine($"note: {note}");
        }
    }

    /// <returns>The page's path.</returns>
    public async Task<string> SaveAsync(string folder, TableFormat format, CancellationToken cancellation)
    {
        await File.WriteAllTextAsync(Path.Combine(folder, "backtest.json"), JsonSerializer.Serialize(Summary, Terminal.Json), cancellation);
        await new Table<ForecastOutcome>()
            .Time("time", one => one.Time)
            .Number("forecast_mw", one => one.ForecastMw)
            .Number("low_mw", one => one.LowMw)
            .Number("high_mw", one => one.HighMw)
            .Number("actual_mw", one => one.ActualMw)
            .SaveAsync(Path.Combine(folder, "backtest"), format, result.Band.Outcomes, cancellation);

        var path = Path.Combine(folder, "report.html");
        Page().Save(path);
        return path;
    }

    private static string Percent(double share) => Invariant($"{100 * share:0.00}%");

    private static string[] Row(BandScore score, Func<MissRate, string> observed) =>
    [
        score.Band,
        Percent(score.Below.Promised),
        observed(score.Below),
        Percent(score.Above.Promised),
        observed(score.Above),
        score.Below.Holds && score.Above.Holds ? "yes" : "no",
        Invariant($"{score.MeanWidthMw:0.0}"),
        Invariant($"{score.IntervalScore:0.0}"),
    ];

    private static string WithInterval(MissRate rate) =>
        Invariant($"{100 * rate.Observed:0.00}% ({100 * rate.IntervalLow:0.0}-{100 * rate.IntervalHigh:0.0})");

    private IEnumerable<(string Label, string Value)> Figures()
    {
        yield return ("RMSE per farm, of capacity", Percent(result.Errors.Rmse));
        yield return ("Persistence", Percent(result.Errors.PersistenceRmse));
        if (result.Errors.ProviderRmse is { } provider)
        {
            yield return ("Provider alone", Percent(provider));
        }

        yield return (
            $"Below the {result.Band.Band} band ({Percent(result.Band.Below.Promised)} promised)", Percent(result.Band.Below.Observed));
        yield return ($"Above it ({Percent(result.Band.Above.Promised)} promised)", Percent(result.Band.Above.Observed));
    }

    private HtmlReport Page()
    {
        var page = new HtmlReport("Wind backtest", Subtitle).Figures(Figures()).Notes(result.Notes)
            .Section("Forecast and bands")
            .Plot(Fan("Total wind over the last forecasts", Math.Max(0, result.Band.Outcomes.Count - FanPeriods)))
            .Plot(Fan("Total wind around the worst shortfall", AroundWorstShortfall()))
            .Section("Promised against observed")
            .Plot(Rates("How often wind fell below the band", score => score.Below))
            .Plot(Rates("How often wind exceeded the band", score => score.Above))
            .Table(Headings, result.Comparison.Select(score => Row(score, WithInterval)))
            .Paragraph(
                "In brackets is the rate's 95% interval, by a bootstrap of three-day blocks. A promise γ holds if the observed "
                + "rate is at most 1.25·γ + 0.001, or γ is in that interval. The interval score is the width plus each miss in MW over "
                + "that side's γ; lower is better. The fixed band takes plain quantiles of past errors at each lead.");
        return result.ByLead.Count > 1 ? page.Section("Error by lead").Plot(ErrorByLead()) : page;
    }

    private int AroundWorstShortfall()
    {
        var worst = result.Band.Outcomes.Index().MaxBy(one => one.Item.LowMw - one.Item.ActualMw).Index;
        return Math.Max(0, Math.Min(worst - (FanPeriods / 2), result.Band.Outcomes.Count - FanPeriods));
    }

    private BandScore Score(string band, double gamma) =>
        result.Comparison.First(score => score.Band == band && score.Below.Promised == gamma && score.Above.Promised == gamma);

    private Chart Fan(string title, int first)
    {
        ForecastOutcome[] Shown(BandScore score) => [.. score.Outcomes.Skip(first).Take(FanPeriods)];

        var shown = Shown(result.Band);
        var chart = new Chart(title, Axis.Instants(shown.Select(one => one.Time)), "MW");
        foreach (var gamma in Backtest.RiskLevels.Order())
        {
            var edges = Shown(Score(result.Band.Band, gamma));
            chart.Band(
                $"{Percent(gamma)} each side", edges.Select(one => one.LowMw), edges.Select(one => one.HighMw), Colours.AvailableWind);
        }

        return chart.Line("Forecast", shown.Select(one => one.ForecastMw), dashed: true, Colours.AvailableWind)
            .Line("Actual", shown.Select(one => one.ActualMw), colour: Colours.Ink);
    }

    private Chart Rates(string title, Func<BandScore, MissRate> side)
    {
        var chart = new Chart(title, Axis.Categories("Promised", [.. Backtest.RiskLevels.Select(Percent)]), "% of periods")
            .Bars("promised", Backtest.RiskLevels.Select(gamma => 100 * gamma), Colours.Ink);
        foreach (var band in result.Comparison.Select(score => score.Band).Distinct())
        {
            chart.Bars(band, Backtest.RiskLevels.Select(gamma => 100 * side(Score(band, gamma)).Observed));
        }

        return chart;
    }

    private Chart ErrorByLead()
    {
        var chart = new Chart(
            "RMSE per farm", Axis.Numbers("Hours ahead", [.. result.ByLead.Select(one => one.Lead.TotalHours)]), "% of capacity")
            .Line("Forecast", result.ByLead.Select(one => 100 * one.Errors.Rmse))
            .Line("Persistence", result.ByLead.Select(one => 100 * one.Errors.PersistenceRmse), dashed: true);
        return result.ByLead.All(one => one.Errors.ProviderRmse is not null)
            ? chart.Line("Provider alone", result.ByLead.Select(one => 100 * one.Errors.ProviderRmse.GetValueOrDefault()), dashed: true)
            : chart;
    }
}
