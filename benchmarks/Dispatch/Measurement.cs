using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;

namespace Tdrc.Benchmarks;

/// <summary>One solve of a reference outlook.</summary>
internal sealed record Trial(string Case, string Day, double Gap)
{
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
}
