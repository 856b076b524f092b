using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Cli;

internal static class SolveCommand
{
    public static Command Create(Terminal terminal)
    {
        var (horizonOptions, solverOptions) = (new HorizonOptions(), new SolverOptions());
        var output = new Option<string>("--out") { Description = "Write CSV, JSON and an HTML report to this folder.", HelpName = "DIR" };
        var command = new Command("solve", "Commit and dispatch the units for one horizon.");
        horizonOptions.AddTo(command);
        solverOptions.AddTo(command);
        command.Add(output);
        horizonOptions.Case.Case.Description = "A case folder, `demo`, or an instance of PGLib-UC or UnitCommitment.jl.";
        command.SetAction(async (parsed, cancellation) =>
        {
            var options = solverOptions.Read(parsed);
            var folder = parsed.GetValue(output);
            if (horizonOptions.ScucPath(parsed) is { } path)
            {
                if (options.Algorithm != Algorithm.Hps)
                {
                    terminal.Error.WriteLine("note: an instance of UnitCommitment.jl has one stage, so --algorithm has no effect");
                }

                var json = parsed.GetValue(horizonOptions.Case.Json);
                return await Task.Run(() => ScucSolve.Run(path, options, json, folder, terminal, cancellation), CancellationToken.None);
            }

            var horizon = horizonOptions.Read(parsed, terminal, cancellation);
            var solved = await SolveAsync(horizon, options, folder, terminal, cancellation);
            if (parsed.GetValue(horizonOptions.Case.Json))
            {
                terminal.WriteJson(SolveDocument.Of(solved));
            }
            else if (solved.Result.Schedule is { } schedule)
            {
                SolveSummary.Print(solved, schedule, terminal);
            }

            if (folder is not null)
            {
                SolveFiles.Write(solved, folder);
                terminal.Error.WriteLine($"Wrote {Path.Combine(folder, SolveFiles.Report)} and the data beside it");
            }

            return Conclude(solved.Result, terminal);
        });
        return command;
    }

    private static async Task<Solved> SolveAsync(
        Horizon horizon, SolveOptions options, string? folder, Terminal terminal, CancellationToken cancellation)
    {
        using var live = new LiveBounds(terminal, TimeProvider.System);
        var problem = horizon.ProblemFor(horizon.Grid.Settings);
        Dispatcher.Check(problem);
        if (folder is not null)
        {
            OutputFolder.Create(folder);
        }

        live.BeginSolve();
        var result = await Dispatcher.SolveAsync(problem, options with { Progress = live.Show }, cancellation);
        return new Solved(horizon.Grid, problem, options, result);
    }

    private static int Conclude(DispatchResult result, Terminal terminal)
    {
        if (result.Status == DispatchStatus.Infeasible)
        {
            terminal.Error.WriteLine(
                $"tdrc: no schedule keeps every limit.{(result.Causes.Count > 0 ? " The nearest one breaks these:" : "")}");
            SolveSummary.PrintViolations(result.Causes, terminal.Error);
            return ExitCode.NoSolution;
        }

        if (result.Schedule is null)
        {
            terminal.Error.WriteLine("tdrc: the solve was stopped before it found a schedule.");
            return ExitCode.OutOfTime;
        }

        if (result.Prices is null)
        {
            terminal.Error.WriteLine("note: the solve was stopped before it had prices");
        }
        else if (result.Prices.UnsettledPeriods is { Count: > 0 } unsettled)
        {
            terminal.Error.WriteLine(
                $"note: in {unsettled.Count} periods the cost has more kinks than were settled, so prices there may be too low");
        }

        return ExitCode.Done;
    }
}
