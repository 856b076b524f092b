using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Tdrc.Cli;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>One whole <c>tdrc solve</c>, from the start of its process to the end.</summary>
/// <param name="AnswerSeconds">Until its progress showed a cost and a bound.</param>
internal sealed record CommandRun(
    string Name, bool IsOptimal, double? Cost, double? Bound, double? AnswerSeconds, double Seconds, double CpuSeconds, double PeakMib)
{
    public const string Headings = """
        | Run | Optimal | Cost | Gap | First answer, s | Wall s | CPU s | Peak MiB |
        |---|---|--:|--:|--:|--:|--:|--:|
        """;

    public string Row() => Invariant($"| {Name} | {(IsOptimal ? "yes" : "no")} | {Cost:N0} | {(Cost - Bound) / Cost:0.0e0} ")
        + Invariant($"| {AnswerSeconds:0.0} | {Seconds:0.00} | {CpuSeconds:0.00} | {PeakMib:0} |");

    /// <summary>Two right solves of one problem have bounds that overlap.</summary>
    public bool AgreesWith(double? bound, double? cost) => !(Bound > cost + 0.01) && !(bound > Cost + 0.01);
}

/// <summary>
/// Runs this checkout's <c>tdrc</c> and another build, one command at a time, on Linux. Each run is saved in the folder as it ends, so a
/// second call does only what is missing.
/// </summary>
/// <param name="released">The other build's tdrc.dll.</param>
internal sealed class CommandRuns(string released, string folder, TextWriter output)
{
    private static readonly string Current =
        Repository.PathOf(Path.Combine("cli", Path.GetRelativePath(Repository.PathOf("benchmarks"), AppContext.BaseDirectory), "tdrc.dll"));

    public string Folder { get; } = Directory.CreateDirectory(folder).FullName;

    public static async Task<bool> WithAsync(string[] arguments, TextWriter output, Func<CommandRuns, TextWriter, Task<bool>> benchmark)
    {
        if (arguments is not [var released, var folder] || !File.Exists(released))
        {
            await output.WriteLineAsync("Give the tdrc.dll of the build to compare with, and a folder for the inputs and results.");
            return false;
        }

        await output.WriteLineAsync(CommandRun.Headings);
        return await benchmark(new CommandRuns(released, folder, output), output);
    }

    public Task<CommandRun> CurrentAsync(string name, params string[] arguments) => SavedAsync(name, Current, arguments);

    public Task<CommandRun> ReleasedAsync(string name, params string[] arguments) => SavedAsync($"{name} released", released, arguments);

    public Task ImportAsReleasedAsync(string network, string caseFolder) =>
        ChildProcess.CheckAsync(new ProcessStartInfo("dotnet", [released, "init", caseFolder, "--from", network]));

    /// <summary>Of the children that have ended, which Linux counts in hundredths of a second.</summary>
    private static double ChildCpuSeconds() =>
        File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[13..15].Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture))
        / 100.0;

    private static double PeakMibOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1048576.0;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    private async Task<CommandRun> SavedAsync(string name, string program, string[] arguments)
    {
        var path = Path.Combine(Folder, name + ".json");
        if (!File.Exists(path))
        {
            await File.WriteAllTextAsync(path, JsonSerializer.Serialize(await MeasureAsync(name, program, arguments)));
        }

        var run = JsonSerializer.Deserialize<CommandRun>(await File.ReadAllTextAsync(path))!;
        await output.WriteLineAsync(run.Row());
        return run;
    }

    private async Task<CommandRun> MeasureAsync(string name, string program, string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [program, "solve", .. arguments, "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [ModelCache.Variable] = Path.Combine(Folder, "cache") },
        };
        var (cpuSeconds, clock) = (ChildCpuSeconds(), Stopwatch.StartNew());
        using var process = Process.Start(start)!;
        double? answerSeconds = null;
        process.ErrorDataReceived += (_, line) => answerSeconds ??= line.Data?.Count('$') == 2 ? clock.Elapsed.TotalSeconds : null;
        process.BeginErrorReadLine();
        var json = process.StandardOutput.ReadToEndAsync();
        var exit = process.WaitForExitAsync();
        var peakMib = 0.0;
        using var sampling = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
        while (await Task.WhenAny(exit, sampling.WaitForNextTickAsync().AsTask()) != exit)
        {
            peakMib = Math.Max(peakMib, PeakMibOf(process));
        }

        var seconds = clock.Elapsed.TotalSeconds;
        var result = JsonElement.Parse(await json);
        double? Number(string key) => result.GetProperty(key).Deserialize<double?>();
        var isOptimal = result.GetProperty("status").GetString() == "optimal";
        return new CommandRun(
            name, isOptimal, Number("total_cost"), Number("lower_bound"), answerSeconds, seconds, ChildCpuSeconds() - cpuSeconds, peakMib);
    }
}
