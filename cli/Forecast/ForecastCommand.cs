using System.CommandLine;
using Spectre.Console;
using Tdrc.Cases;
using Tdrc.Wind;
using static System.FormattableString;

namespace Tdrc.Cli;

internal static class ForecastCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new CaseOptions();
        var day = new TimeOption("--day", "The day to forecast, from the wind before it.", "DATE") { Required = true };
        var output = new Option<string>("--out") { Description = "Write the outlook to this folder.", HelpName = "DIR" };
        var command = new Command("forecast", "Forecast a day's wind, with its band and scenarios.") { day, output };
        options.AddTo(command);
        command.SetAction((parsed, cancellation) =>
        {
            var grid = options.Load(parsed, terminal);
            var start = day.Read(parsed, grid).GetValueOrDefault();
            var issued = new DayOutlooks(grid, start, terminal).Issue(grid.Settings, cancellation);
            var summary = Summary.Of(grid, issued, parsed.GetValue(output));
            if (summary.Folder is { } folder)
            {
                OutlookFolder.Write(issued.Outlook, grid.Farms, folder);
                terminal.Error.WriteLine($"Wrote the outlook to {folder}");
            }

            if (parsed.GetValue(options.Json))
            {
                terminal.WriteJson(summary);
            }
            else
            {
                Print(summary, issued.Outlook, terminal);
            }

            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }

    private static void Print(Summary summary, Outlook outlook, Terminal terminal)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumn("Time");
        table.AddColumns([.. ((string[])["Low MW", "Forecast MW", "High MW"]).Select(heading => new TableColumn(heading).RightAligned())]);
        for (var t = 0; t < outlook.PeriodCount; t++)
        {
            double[] mw = [summary.LowMw[t], summary.ForecastMw[t], summary.HighMw[t]];
            table.AddRow([TimeText.Format(outlook.TimeOf(t)), .. mw.Select(value => Invariant($"{value:0.0}"))]);
        }

        terminal.Out.WriteLine($"Total wind of {summary.Case}{(summary.Synthetic ? " (synthetic)" : "")}");
        terminal.Results.Write(table);
        terminal.Out.WriteLine(
            Invariant($"The {summary.Band} band: wind falls below it with probability {summary.GammaLsl}, ")
            + Invariant($"and exceeds it with {summary.GammaWpcl}."));
        terminal.Out.WriteLine(
            $"Scenario probabilities: {string.Join(", ", summary.Probabilities.Select(one => Invariant($"{one:0.###}")))}");
    }

    /// <summary>The JSON document. The series are totals over the farms, by period.</summary>
    private sealed record Summary(
        string Case,
        bool Synthetic,
        string Start,
        int PeriodMinutes,
        bool Fallback,
        string Band,
        double GammaLsl,
        double GammaWpcl,
        IReadOnlyList<double> ForecastMw,
        IReadOnlyList<double> LowMw,
        IReadOnlyList<double> HighMw,
        IReadOnlyList<double> Probabilities,
        string? Folder,
        IReadOnlyList<string> Notes)
    {
        public static Summary Of(GridCase grid, IssuedOutlook issued, string? folder)
        {
            var (outlook, band) = (issued.Outlook, issued.Outlook.Band!);
            return new Summary(
                grid.Name,
                grid.IsSynthetic,
                TimeText.Format(outlook.Start),
                (int)outlook.Period.TotalMinutes,
                issued.IsFallback,
                band.Name,
                band.GammaLsl,
                band.GammaWpcl,
                [.. Enumerable.Range(0, outlook.PeriodCount).Select(t => outlook.ForecastMw.Sum(farm => farm[t]))],
                band.LowMw,
                band.HighMw,
                [.. outlook.Scenarios.Select(scenario => scenario.Probability)],
                folder,
                issued.Notes);
        }
    }
}
