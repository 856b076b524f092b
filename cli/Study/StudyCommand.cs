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

            var tables = new StudyTables(horizon.Grid, [.. combinations[0].Values.Keys], await RunAsync(jobs, horizon, options, terminal, cancellation));
            if (parsed.GetValue(horizonOptions.Case.Json))
            {
                terminal.WriteJson(tables.Rows);
            }
            else
            {
                tables.Print(terminal);
            }

            if (folder is not null)
            {
                tables.Write(Path.Combine(folder, $"sweep{shard.Suffix}"));
            }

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

    // After Ctrl-C the rows that are done are kept.
    private static async Task<StudyRow[]> RunAsync(
        List<Job> jobs, Horizon horizon, SolveOptions options, Terminal terminal, CancellationToken cancellation)
    {
        var rows = new ConcurrentBag<StudyRow>();
        var log = TextWriter.Synchronized(terminal.Error);
        try
        {
            var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
            await Parallel.ForEachAsync(jobs, parallel, async (job, stop) =>
            {
                var result = await Dispatcher.SolveAsync(horizon.ProblemFor(job.Settings), job.Options, stop);
                rows.Add(StudyRow.Of(job.Combination, result));
                var values = string.Join(' ', job.Combination.Values.Select(pair => $"{pair.Key}={pair.Value}"));
                log.WriteLine($"{rows.Count}/{jobs.Count} {values}: {Solved.Money(result.TotalCost)}");
            });
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            log.WriteLine($"{jobs.Count - rows.Count} of {jobs.Count} rows were not solved.");
        }

        return [.. rows.OrderBy(row => row.Row)];
    }

    private sealed record Job(Combination Combination, StudySettings Settings, SolveOptions Options);
}
