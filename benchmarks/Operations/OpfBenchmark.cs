using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.Solvers;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The AC optimal flow of PGLib-OPF's networks, against the optima that it publishes.</summary>
internal static class OpfBenchmark
{
    private const double Tolerance = 1e-3;

    private static readonly (string Name, double CostPerHour)[] Published =
    [
        ("14_ieee", 2178.1), ("89_pegase", 107_290), ("118_ieee", 97_214), ("300_ieee", 565_220), ("500_goc", 454_950),
        ("1354_pegase", 1_258_800),
    ];

    /// <returns>Whether the target is met.</returns>
    public static bool Run(TextWriter output)
    {
        var met = true;
        foreach (var (name, published) in Published)
        {
            var path = ReferenceData.PathOf($"networks/pglib_opf_case{name}.m");
            var network = NetworkFile.ReadWithCosts(path);
            var clock = Stopwatch.StartNew();
            var result = new OptimalFlow(network, path).Solve(SolverKind.Highs, CancellationToken.None);
            var excess = (result.CostPerHour / published) - 1;
            output.WriteLine(Invariant($"{name}: {EnumText.Of(result.Status)}, {result.CostPerHour:F1}, {100 * excess:+0.000;-0.000}%, ")
                + Invariant($"{result.Steps} steps in {clock.Elapsed.TotalSeconds:F2} s"));
            met &= result.Status == OptimalFlowStatus.Optimal && Math.Abs(excess) <= Tolerance;
        }

        return met;
    }
}
