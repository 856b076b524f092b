using System.Collections.Concurrent;
using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Cli;

internal static class StudyCommand
{
    public static Command Create(Terminal terminal)
    {
        var (horizonOptions, solverOptions) = (new HorizonOptions(), new SolverOptions());
        var vary = new Option<string[]>("--vary")
        {
            Description = "A key of study.json, or algorithm, solver or gap, with its values. Several give every combination.",
            HelpName = "key=a,b,c",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };
        var shardOption = new Option<string>("--shard") { Description = "Solve only part i of n, counted from 1.", HelpName = "i/n" };
        var output = new Option<string>("--out") { Description = "Write CSV, JSON and an HTML report to this folder.", HelpName = "DIR" };
        var command = new Command("study", "Solve one horizon under every combination of some settings.") { vary, shardOption, output };
        horizonOptions.AddTo(command);
        solverOptions.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (options, shard) = (solverOptions.Read(parsed), Shard.Parse(parsed.GetValue(shardOption) ?? "1/1"));
            var combinations = Sweep.Of(parsed.GetRequiredValue(vary));
            var horizon = horizonOptions.Read(parsed, terminal, cancellation);
            // Every combination is checked before the first is solved, in every shard alike.
            var jobs = combinations.Select(combination => JobFor(combination, horizon, options, solverOptions)).ToList();
            jobs.RemoveAll(job => !shard.Holds(job.Combination));
            var folder = parsed.GetValue(output);
            if (folder is not null)
            {
                OutputFolder.Create(folder);
            }

            // After Ctrl-C or a fault, the rows that are done are still written.
            var rows = new ConcurrentBag<StudyRow>();
            var run = RunAsync(jobs, horizon, options.Threads, rows, TextWriter.Synchronized(terminal.Error), cancellation);
            await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (run.IsCompletedSuccessfully || !rows.IsEmpty)
            {
                var tables = new StudyTables(horizon.Grid, [.. combinations[0].Values.Keys], [.. rows.OrderBy(row => row.Row)]);
                tables.Print(terminal, parsed.GetValue(horizonOptions.Case.Json));
                if (folder is not null)
                {
                    tables.Write(Path.Combine(folder, $"sweep{shard.Suffix}"));
                }
            }

            await run;
            cancellation.ThrowIfCancellationRequested();
            return ExitCode.Done;
        });
        return command;
    }

    private static Job JobFor(Combination combination, Horizon horizon, SolveOptions options, SolverOptions solverOptions)
    {
        List<string> overrides = [];
        options = options with { Threads = 1, Prices = false };
        foreach (var (key, value) in combination.Values)
        {
            if (solverOptions.Has(key))
            {
                options = SolverOptions.With(options, key, value, "--vary");
                continue;
            }

            overrides.Add(horizon.Heeds(key)
                ? $"{key}={value}"
                : throw new InputException("--vary", "", $"{key} shapes a forecast, so it can be varied only with --day"));
        }

        var settings = StudyKeys.Apply(horizon.Grid.Settings, overrides, "--vary");
        if (!horizon.IsForecast)
        {
            Dispatcher.Check(horizon.ProblemFor(settings));
        }

        return new Job(combination, settings, options);
    }

    private static Task RunAsync(
        List<Job> jobs, Horizon horizon, int threads, ConcurrentBag<StudyRow> rows, TextWriter log, CancellationToken cancellation)
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        return Parallel.ForEachAsync(jobs, parallel, async (job, stop) =>
        {
            var result = await Dispatcher.SolveAsync(horizon.ProblemFor(job.Settings), job.Options, stop);
            rows.Add(StudyRow.Of(job.Combination, result));
            var values = string.Join(' ', job.Combination.Values.Select(pair => $"{pair.Key}={pair.Value}"));
            log.WriteLine($"{rows.Count}/{jobs.Count} {values}: {Solved.Money(result.TotalCost)}");
        });
    }

    private sealed record Job(Combination Combination, StudySettings Settings, SolveOptions Options);
}
