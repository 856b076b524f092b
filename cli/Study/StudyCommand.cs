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
        var shardOption = Shard.Option();
        var output = new Option<string>("--out") { Description = "Write a table, JSON and a report to this folder.", HelpName = "DIR" };
        var formatOption = new FormatOption(output);
        var command = new Command("study", "Solve one horizon under every combination of some settings.") { vary, shardOption, output };
        command.Add(formatOption);
        horizonOptions.AddTo(command);
        solverOptions.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (options, shard) = (solverOptions.Read(parsed), Shard.Parse(parsed.GetValue(shardOption)));
            var format = formatOption.Read(parsed);
            var combinations = Sweep.Of(parsed.GetRequiredValue(vary));
            var horizon = horizonOptions.Read(parsed, terminal, cancellation);

            // Every combination is checked before the first is solved, in every shard alike.
            var jobs = combinations.Select(combination => JobFor(combination, horizon, options, solverOptions)).ToList();
            var input = Fingerprint.OfCase(horizon.Grid) + Fingerprint.Of(horizon.ProblemFor(horizon.Grid.Settings));
            jobs = jobs.ConvertAll(job => job with { Key = Fingerprint.OfRun(new { input, job.Combination, job.Options }) });
            var folder = parsed.GetValue(output);
            var log = TextWriter.Synchronized(terminal.Error);
            var store = new PieceStore<StudyRow>(folder, log);
            List<Job> mine = [.. shard.InTurn(jobs)];
            StudyTables TablesOf(List<Job> some) => new(
                horizon.Grid,
                [.. combinations[0].Values.Keys],
                [.. some.Select(job => store.Find(job.Key)).OfType<StudyRow>()]);

            // After Ctrl-C or a fault, the rows that are done are still written.
            var run = RunAsync(mine, horizon, options.Threads, store, log, cancellation);
            await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (TablesOf(mine) is var tables && (run.IsCompletedSuccessfully || tables.Rows.Length > 0))
            {
                tables.Print(terminal, parsed.GetValue(horizonOptions.Case.Json));
                if (folder is not null)
                {
                    await tables.WriteAsync(Path.Combine(folder, $"sweep{shard.Suffix}"), format);
                }
            }

            if (folder is not null && shard.Count > 1 && TablesOf(jobs) is var whole && whole.Rows.Length == jobs.Count)
            {
                await whole.WriteAsync(Path.Combine(folder, "sweep"), format);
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
        List<Job> jobs, Horizon horizon, int threads, PieceStore<StudyRow> store, TextWriter log, CancellationToken cancellation)
    {
        var due = jobs.FindAll(job => store.Find(job.Key) is null);
        var done = jobs.Count - due.Count;
        if (done > 0)
        {
            log.WriteLine($"{done} rows were solved earlier, and are taken from the folder");
        }

        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        return Parallel.ForEachAsync(due, parallel, async (job, stop) =>
        {
            var result = await Dispatcher.SolveAsync(horizon.ProblemFor(job.Settings), job.Options, stop);
            var row = StudyRow.Of(job.Combination, result);
            if (stop.IsCancellationRequested)
            {
                store.Hold(job.Key, row);
            }
            else
            {
                store.Save(job.Key, row);
            }

            var values = string.Join(' ', job.Combination.Values.Select(pair => $"{pair.Key}={pair.Value}"));
            log.WriteLine($"{Interlocked.Increment(ref done)}/{jobs.Count} {values}: {Solved.Money(result.TotalCost)}");
        });
    }

    /// <param name="Key">The fingerprint of all that its row depends on.</param>
    private sealed record Job(Combination Combination, StudySettings Settings, SolveOptions Options, string Key = "");
}
