using System.CommandLine;
using Spectre.Console;
using Tdrc.Cases;
using Tdrc.Wind;

namespace Tdrc.Cli;

internal static class BacktestCommand
{
    private const int LongestLeadMinutes = 48 * 60;

    public static Command Create(Terminal terminal)
    {
        var options = new CaseOptions();
        var from = new TimeOption("--from", "The first day to forecast. The wind before it trains the model.", "DATE") { Required = true };
        var to = new TimeOption("--to", "The last day to forecast.", "DATE") { Required = true };
        var lead = new Option<int?>("--lead-minutes")
        {
            Description = "Forecast every 15 minutes for the row that ends this much later, in place of each day's 24 hours.",
            HelpName = "N",
        };
        var output = new Option<string>("--out") { Description = "Write a report, JSON and a table to this folder.", HelpName = "DIR" };
        var formatOption = new FormatOption(output);
        var command = new Command(
            "backtest", "Replay the wind record, and see whether forecasts and risk levels held.") { from, to, lead, output, formatOption };
        options.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var format = formatOption.Read(parsed);
            var grid = options.Load(parsed, terminal);
            var backtest = Plan(
                from.Read(parsed, grid).GetValueOrDefault(), to.Read(parsed, grid).GetValueOrDefault(), parsed.GetValue(lead));
            var folder = parsed.GetValue(output);
            if (folder is not null)
            {
                OutputFolder.Create(folder);
            }

            var result = terminal.Progress.Progress().AutoClear(true).Start(context =>
            {
                var bar = context.AddTask("Backtest", maxValue: 1);
                return backtest.Run(grid, done => bar.Value = done, cancellation);
            });
            var report = new BacktestReport(grid, backtest, result);
            if (folder is not null)
            {
                terminal.Error.WriteLine($"Wrote {await report.SaveAsync(folder, format, cancellation)}");
            }

            if (parsed.GetValue(options.Json))
            {
                terminal.WriteJson(report.Summary);
            }
            else
            {
                report.Print(terminal);
            }

            return ExitCode.Done;
        });
        return command;
    }

    private static Backtest Plan(DateTimeOffset firstDay, DateTimeOffset lastDay, int? leadMinutes)
    {
        if (lastDay < firstDay)
        {
            throw new InputException("--to", "", $"{TimeText.Format(lastDay)} is before --from, {TimeText.Format(firstDay)}");
        }

        if (leadMinutes is < 1 or > LongestLeadMinutes)
        {
            throw new InputException("--lead-minutes", "", $"{leadMinutes} is not from 1 to {LongestLeadMinutes}");
        }

        var until = lastDay.Year < DateTimeOffset.MaxValue.Year ? lastDay.AddDays(1) : lastDay;
        return new Backtest(firstDay, until, leadMinutes is { } minutes ? TimeSpan.FromMinutes(minutes) : null);
    }
}
