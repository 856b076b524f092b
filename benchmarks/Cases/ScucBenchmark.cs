using Tdrc.Cases;
using Tdrc.Scuc;
using Tdrc.Solvers;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>UnitCommitment.jl's benchmark days, each with its audit.</summary>
internal static class ScucBenchmark
{
    private const double Gap = 1e-3;

    public static bool Run(TextWriter output)
    {
        var isMet = true;
        foreach (var name in (string[])["case118", "case300", "case1354pegase"])
        {
            var instance = ScucFile.Read(ReferenceData.PathOf($"unitcommitment-jl/{name}-2017-02-01.json.gz"));
            var result = ScucSolver.Solve(
                instance, new ScucOptions { Gap = Gap, TimeLimit = TimeSpan.FromMinutes(5) }, CancellationToken.None);
            output.WriteLine(Invariant($"{name}: ${result.TotalCost:N0}, gap {result.Gap:P4} (target: {Gap:P1}), {result.Seconds:0.0} s"));
            isMet &= result.Status == SolveStatus.Optimal && result.Gap <= Gap;
        }

        return isMet;
    }
}
