using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Cli;

internal static class SolveCommand
{
    public static Command Create(Terminal terminal)
    {
        var (horizonOptions, solverOptions) = (new HorizonOptions(), new SolverOptions());
        var output = new Option<string>("--out") { Description = "Write tables, JSON and a report to this folder.", HelpName = "DIR" };
        var formatOption = new FormatOption(output);
        var evaluate = new EvaluateOption();
        var command = new Command("solve", "Commit and dispatch the units for one horizon.");
        horizonOptions.AddTo(command);
        solverOptions.AddTo(command);
        command.Add(evaluate);
        command.Add(output);
        command.Add(formatOption);
        horizonOptions.Case.Case.Description = "A case folder, `demo`, or an instance of PGLib-UC or UnitCommitment.jl.";
        command.SetAction(async (parsed, cancellation) =>
        {
            var options = solverOptions.Read(parsed);
            var folder = parsed.GetValue(output);
            var format = formatOption.Read(parsed);
            var sampleCount = evaluate.Read(parsed);
            if (horizonOptions.ScucPath(parsed, evaluate) is { } path)
            {
                if (options.Algorithm != Algorithm.Hps)
                {
                    terminal.Error.WriteLine("note: an instance of UnitCommitment.jl has one stage, so --algorithm has no effect");
                }

                var json = parsed.GetValue(horizonOptions.Case.Json);
                return await Task.Run(
                    () => ScucSolve.RunAsync(path, options, json, folder, format, terminal, cancellation), CancellationToken.None);
            }

            await using var warmUp = new WarmUp(options, parsed.GetValue(horizonOptions.Case.Json));
            var horizon = horizonOptions.Read(parsed, terminal, cancellation, sampleCount is null ? [] : ["seed"]);
            var solved = await SolveAsync(horizon, options, sampleCount, folder, terminal, cancellation);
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
                await new SolveFiles(solved, folder, format).WriteAsync();
                terminal.Error.WriteLine($"Wrote {Path.Combine(folder, SolveFiles.Report)} and the data beside it");
            }

            return Conclude(solved.Result, terminal);
        });
        return command;
    }

    private static async Task<Solved> SolveAsync(
        Horizon horizon, SolveOptions options, int? sampleCount, string? folder, Terminal terminal, CancellationToken cancellation)
    {
        Solved solved;
        IEnumerable<WindScenario>? samples;
        using (var live = new LiveBounds(terminal, TimeProvider.System))
        {
            var problem = horizon.ProblemFor(horizon.Grid.Settings);
            Dispatcher.Check(problem);
            samples = sampleCount is { } count ? horizon.FreshSamples(problem, EvaluateOption.Flag, cancellation).Take(count) : null;
            if (folder is not null)
            {
                OutputFolder.Create(folder);
            }

            live.BeginSolve();
            var result = await Dispatcher.SolveAsync(problem, options with { Progress = live.Show }, cancellation);
            solved = new Solved(horizon.Grid, problem, options, result);
        }

        return samples is null ? solved : solved with { Evaluated = Evaluate(solved, samples, horizon.IsForecast, terminal, cancellation) };
    }

    /// <returns>Null if there is no schedule, or after Ctrl-C, which must not cost the user the schedule.</returns>
    private static Evaluated? Evaluate(
        Solved solved, IEnumerable<WindScenario> samples, bool isForecast, Terminal terminal, CancellationToken cancellation)
    {
        if (solved.Result.Schedule is not { } schedule)
        {
            return null;
        }

        try
        {
            terminal.Error.WriteLine("Testing the schedule on fresh wind...");
            var fared = OutOfSample.Evaluate(solved.Problem, schedule, samples, solved.Options, cancellation);
            return new Evaluated(fared, solved.Problem.Settings, isForecast);
        }
        catch (OperationCanceledException)
        {
            terminal.Error.WriteLine("note: stopped before the schedule was evaluated");
            return null;
        }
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
        else
        {
            SolveSummary.NoteUnsettled(terminal, result.Prices.UnsettledPeriods);
        }

        return ExitCode.Done;
    }
}
