using System.Globalization;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>A study's rows in the terminal and in files.</summary>
/// <param name="Keys">The varied keys in order. Plots run along the last, with a line for each combination of the others.</param>
internal sealed record StudyTables(GridCase Grid, string[] Keys, StudyRow[] Rows)
{
    private string Title => $"Study of {Grid.Name}{(Grid.IsSynthetic ? " (synthetic)" : "")}";

    private string[] Headings => [.. Keys, "Status", "Total cost", "Gap", "Upward reserve", "Downward reserve", "Penalty", "Seconds"];

    private string[] Causes => [.. Rows.Where(row => row.Cause is not null).Select(row => $"Row {row.Row} is infeasible: {row.Cause}")];

    private IEnumerable<string[]> Cells => Rows.Select(string[] (row) =>
    [
        .. row.Settings.Values, Status(row), Money(row.TotalCost), Solved.Percent(row.Gap ?? double.NaN),
        Money(row.Costs?.ReserveUp), Money(row.Costs?.ReserveDown), Money(row.Costs?.Recourse), Invariant($"{row.Seconds:0.0}"),
    ]);

    public void Print(Terminal terminal, bool asJson)
    {
        if (asJson)
        {
            terminal.WriteJson(Rows);
            return;
        }

        terminal.Out.WriteLine(Title);
        SolveSummary.PrintTable(terminal, Headings, Cells);
        Array.ForEach(Causes, terminal.Out.WriteLine);
    }

    /// <summary>It also runs after Ctrl-C, so it is not cancelled.</summary>
    /// <param name="stem">The files' path without its extension.</param>
    public async Task WriteAsync(string stem, TableFormat format)
    {
        File.WriteAllText($"{stem}.json", JsonSerializer.Serialize(Rows, Terminal.Json) + "\n");
        await Columns(format).SaveAsync(stem, format, Rows, CancellationToken.None);
        var report = new HtmlReport(Title, $"Varying {string.Join(", ", Keys)}");
        if (Rows.Any(row => row.TotalCost is not null))
        {
            report.Plot(Plot("Total cost", "$", row => row.TotalCost))
                .Plot(Plot("Upward reserve's share of the total cost", "%", row => 100 * row.Costs?.ReserveUp / row.TotalCost))
                .Plot(Plot("Downward reserve's share of the total cost", "%", row => 100 * row.Costs?.ReserveDown / row.TotalCost));
        }

        report.Table(Headings, Cells, Keys.Length + 1).Notes(Causes).Save($"{stem}.html");
    }

    private static string Status(StudyRow row) => JsonNamingPolicy.SnakeCaseLower.ConvertName(row.Status.ToString());

    private static string Money(double? dollars) => Solved.Money(dollars ?? double.NaN);

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    /// <summary>CSV has a varied key's values as they were typed. Parquet has them as numbers, if they all are.</summary>
    private Table<StudyRow> Columns(TableFormat format)
    {
        var table = new Table<StudyRow>().WholeNumber("row", row => row.Row);
        foreach (var key in Keys)
        {
            // A varied gap is the one asked for, and must not share a heading with the one reached.
            var heading = key == "gap" ? "gap_asked" : key;
            if (format == TableFormat.Parquet && Rows.All(row => Number(row.Settings[key]) is not null))
            {
                table.Number(heading, row => Number(row.Settings[key]));
            }
            else
            {
                table.Text(heading, row => row.Settings[key]);
            }
        }

        return table
            .Text("status", Status)
            .Number("total_cost", row => row.TotalCost)
            .Number("lower_bound", row => row.LowerBound)
            .Number("gap", row => row.Gap)
            .Number("seconds", row => row.Seconds)
            .Number("reserve_up_cost", row => row.Costs?.ReserveUp)
            .Number("reserve_down_cost", row => row.Costs?.ReserveDown)
            .Number("recourse_cost", row => row.Costs?.Recourse)
            .Number("expected_shed_mwh", row => row.ExpectedShedMwh)
            .Number("expected_curtailed_mwh", row => row.ExpectedCurtailedMwh)
            .Text("band_used", row => row.Band);
    }

    private Chart Plot(string title, string unit, Func<StudyRow, double?> value)
    {
        string[] along = [.. Rows.Select(row => row.Settings[Keys[^1]]).Distinct()];
        var chart = new Chart(title, Axis.Categories(Keys[^1], along), unit);
        foreach (var line in Rows.GroupBy(row => string.Join(' ', row.Settings.SkipLast(1).Select(pair => $"{pair.Key}={pair.Value}"))))
        {
            chart.Line(
                line.Key.Length > 0 ? line.Key : title,
                along.Select(place => line.Where(row => row.Settings[Keys[^1]] == place).Select(value).FirstOrDefault() ?? double.NaN));
        }

        return chart;
    }
}
