using System.CommandLine;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary><c>tdrc check</c>: every problem in a case at once, and what the case was read as.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new CaseOptions();
        options.Case.Description = "A case folder, `demo`, a network file, or an instance of PGLib-UC or UnitCommitment.jl.";
        var outlook = new Option<string[]>("--outlook")
        {
            Description = "An outlook folder to check too. May repeat. By default, those in the case's `outlooks` folder.",
            HelpName = "DIR",
        };
        var command = new Command("check", "List every problem in a case's files.") { outlook };
        options.AddTo(command);
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(options.Case);
            var check = CaseCheck.Run(path, options.Overrides(parsed), parsed.GetValue(outlook) ?? []);
            var summary = check.Grid is null ? null : CaseSummary.Of(check.Grid);
            if (parsed.GetValue(options.Json))
            {
                terminal.WriteJson(new Document(check.Problems.Count == 0, check.Problems, check.Notes, summary, check.Outlooks));
            }
            else
            {
                Print(check, summary, terminal.Out);
            }

            if (check.Problems.Count == 0)
            {
                return ExitCode.Done;
            }

            terminal.Error.WriteLine($"tdrc: {path}: {check.Problems.Count} problem{(check.Problems.Count == 1 ? "" : "s")}.");
            return ExitCode.BadInput;
        });
        return command;
    }

    private static void Print(CaseCheck check, CaseSummary? summary, TextWriter output)
    {
        IEnumerable<string> lines =
        [
            .. summary?.Lines() ?? [],
            .. check.Notes.Select(note => $"note: {note}"),
            .. check.Problems.Select(problem => $"{problem}"),
        ];
        foreach (var line in lines)
        {
            output.WriteLine(line.ReplaceLineEndings(" "));
        }

        if (check.Problems.Count == 0)
        {
            output.WriteLine(
                check.Outlooks.Count == 0 ? "No problems." : $"No problems in the case or its {check.Outlooks.Count} outlook(s).");
        }
    }

    private sealed record Document(
        bool Ok,
        IReadOnlyList<InputProblem> Problems,
        IReadOnlyList<InputProblem> Notes,
        CaseSummary? Case,
        IReadOnlyList<string> Outlooks);
}
