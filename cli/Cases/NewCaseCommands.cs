using System.CommandLine;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary><c>tdrc init</c> and <c>tdrc import</c>: the commands that write a new case folder.</summary>
internal static class NewCaseCommands
{
    private const string AssumptionsFile = "assumptions.txt";

    public static Command Init(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "The case folder to write. It must not hold a case yet." };
        var from = new Option<string>("--from")
        {
            Description = "Start from a MATPOWER .m, PSS/E .raw or pandapower .json file, or from `demo-storage`, not from `demo`.",
            HelpName = "NETWORK",
        };
        var farms = new Option<int?>("--farms") { Description = "With --from: how many wind farms to invent.", HelpName = "N" };
        var (seed, json) = (Seed(), CaseOptions.JsonOption());
        var noForecast =
            new Option<bool>("--no-forecast") { Description = "Write no wind-forecast.csv, for a case that will get real wind." };
        var command = new Command("init", "Write a case folder to edit.") { folder, from, farms, seed, noForecast, json };
        command.SetAction(parsed =>
        {
            var source = parsed.GetValue(from) ?? DemoGrid.Name;
            if (BuiltInGrids.Has(source) && Array.Find([farms, seed], option => parsed.GetValue(option) is not null) is { } idle)
            {
                throw new InputException(idle.Name, "", "needs --from with a file; a built-in grid is always the same");
            }

            var started = BuiltInGrids.Has(source)
                ? new ImportedCase(CaseFolder.Load(source), [$"This is the built-in {source} grid: all of its data is synthetic."])
                : MatpowerImport.Read(source, parsed.GetValue(farms), parsed.GetValue(seed) ?? 1);
            if (parsed.GetValue(noForecast))
            {
                started = started with { Grid = started.Grid with { ProviderForecast = null } };
            }

            Write(started, parsed.GetRequiredValue(folder), parsed.GetValue(json), terminal);
        });
        return command;
    }

    public static Command Import(Terminal terminal)
    {
        var source = new Argument<string>("SOURCE") { Description = "A folder with RL4Grid's SG126_*.npy tables, or a clone of it." };
        var folder = new Option<string>("--out") { Description = "The case folder to write.", HelpName = "DIR", Required = true };
        var (seed, json) = (Seed(), CaseOptions.JsonOption());
        var sg126 = new Command("sg126", "The paper's real 126-bus grid, with generated load and wind.") { source, folder, seed, json };
        sg126.SetAction(parsed => Write(
            Sg126Import.Read(parsed.GetRequiredValue(source), parsed.GetValue(seed) ?? 1),
            parsed.GetRequiredValue(folder),
            parsed.GetValue(json),
            terminal));
        return new Command("import", "Bring in published tables and series.") { new ImportSeriesCommand(terminal), sg126 };
    }

    private static Option<int?> Seed() => new("--seed") { Description = "The seed of the generated data. By default 1.", HelpName = "N" };

    private static void Write(ImportedCase started, string folder, bool json, Terminal terminal)
    {
        CaseFolder.Write(started.Grid, folder);
        File.AppendAllLines(Path.Combine(folder, AssumptionsFile), started.Assumptions);
        var summary = CaseSummary.Of(started.Grid);
        if (json)
        {
            terminal.WriteJson(new Document(folder, summary, started.Assumptions));
            return;
        }

        var day = TimeText.Format(started.Grid.Load.Start.AddMonths(9))[..10];
        var typed = BuiltInGrids.Has(folder) ? $"./{folder}" : folder.Contains(' ') ? $"\"{folder}\"" : folder;
        string[] lines =
        [
            .. summary.Lines(),
            $"Assumed (also in {AssumptionsFile}):",
            .. started.Assumptions.Select(assumption => $"  - {assumption}"),
            $"Wrote {folder}. Edit its files, then run `tdrc check {typed}` and `tdrc solve {typed} --day {day}`.",
        ];
        terminal.Out.WriteLine(string.Join(Environment.NewLine, lines));
    }

    private sealed record Document(string Folder, CaseSummary Case, IReadOnlyList<string> Assumptions);
}
