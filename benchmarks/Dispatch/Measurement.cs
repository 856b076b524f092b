using System.Diagnostics;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;

namespace Tdrc.Benchmarks;

/// <summary>One solve of a reference outlook.</summary>
internal sealed record Trial(string Case, string Day, Algorithm Algorithm, double Gap)
{
    public static Trial[] SixDays { get; } =
    [
        .. from name in (string[])["sg126", "ieee118"]
           from day in (string[])["2012-03-07", "2012-06-27", "2012-09-05"]
           select new Trial(name, day, Algorithm.Hps, 1e-4),
    ];

    public DispatchProblem Problem(params string[] overrides)
    {
        var grid = CaseFolder.Load(ReferenceData.PathOf($"cases/{Case}"), overrides);
        return DispatchProblem.For(grid, OutlookFolder.Read(ReferenceData.PathOf($"cases/{Case}/outlooks/{Day}"), grid));
    }
}

/// <param name="CpuSeconds">Below the wall time, it shows that the machine was busy with something else.</param>
/// <param name="PeakMib">Of the whole process so far.</param>
internal sealed record Measurement(DispatchStatus Status, double? Cost, double? Bound, double Seconds, double CpuSeconds, double PeakMib)
{
    public const double CapSeconds = 900;

    public static JsonSerializerOptions OneLine { get; } = new(Terminal.Json) { WriteIndented = false };

    public bool IsOptimal => Status == DispatchStatus.Optimal;

    public double? Gap => (Cost - Bound) / Cost;

    public static Measurement Of(DispatchProblem problem, SolveOptions options)
    {
        var cpu = Environment.CpuUsage.TotalTime;
        var result = Dispatcher.Solve(problem, options, CancellationToken.None);
        using var process = Process.GetCurrentProcess();
        return new Measurement(
            result.Status,
            SolveDocument.Finite(result.TotalCost),
            SolveDocument.Finite(result.LowerBound),
            result.Seconds,
            (Environment.CpuUsage.TotalTime - cpu).TotalSeconds,
            process.PeakWorkingSet64 / 1048576.0);
    }

    /// <summary>A fresh process pays for its own compilation, as a user's does, and has its own peak of memory.</summary>
    public static async Task<Measurement> InOwnProcessAsync(Trial trial)
    {
        string[] arguments = ["dispatch-trial", JsonSerializer.Serialize(trial, OneLine)];
        var host = Environment.ProcessPath!;
        arguments = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(Trial).Assembly.Location, .. arguments] : arguments;
        using var child = Process.Start(new ProcessStartInfo(host, arguments) { RedirectStandardOutput = true })!;
        return JsonSerializer.Deserialize<Measurement>(await child.StandardOutput.ReadToEndAsync(), OneLine)!;
    }

    /// <summary>The other end of <see cref="InOwnProcessAsync"/>.</summary>
    public static bool RunTrial(string json, TextWriter output)
    {
        var trial = JsonSerializer.Deserialize<Trial>(json, OneLine)!;
        var options =
            new SolveOptions { Algorithm = trial.Algorithm, Gap = trial.Gap, TimeLimit = TimeSpan.FromSeconds(CapSeconds), Prices = false };
        output.WriteLine(JsonSerializer.Serialize(Of(trial.Problem(), options), OneLine));
        return true;
    }
}
