using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>A warm AC flow after every load has risen by 2%, on 118 and 1,354 buses in turn, so that both meet the same machine.</summary>
internal static class AcFlowBenchmark
{
    private const double TargetMs = 0.3;
    private const double TargetRatio = 25;
    private const int Rounds = 200;
    private const int SolvesPerRound = 10;

    /// <returns>Whether the targets are met.</returns>
    public static bool Run(TextWriter output)
    {
        var isMet = true;
        foreach (var limits in new[] { false, true })
        {
            Func<FlowResult>[] solvers = [Prepare("case118_ieee", limits), Prepare("case1354_pegase", limits)];

            // The first pass lets the runtime finish optimising.
            MedianMs(solvers);
            var ms = MedianMs(solvers);
            output.WriteLine(Invariant($"AC flow, {(limits ? "with" : "no")} reactive limits"));
            output.WriteLine(Invariant($"    118 buses  {ms[0]:F3} ms  {solvers[0]().Iterations} iterations"));
            output.WriteLine(Invariant($"  1,354 buses  {ms[1]:F3} ms  {solvers[1]().Iterations} iterations  ratio {ms[1] / ms[0]:F1}"));
            isMet &= limits || (ms[0] < TargetMs && ms[1] <= TargetRatio * ms[0]);
        }

        output.WriteLine(Invariant($"Targets (no limits; {TargetMs} ms, ratio {TargetRatio}): {(isMet ? "met" : "MISSED")}"));
        return isMet;
    }

    public static Func<FlowResult> Prepare(string name, bool reactiveLimits)
    {
        var network = MatpowerFile.Read(ReferenceData.PathOf($"networks/pglib_opf_{name}.m"));
        var solver = new AcSolver(network);
        var conditions = NetworkConditions.Of(network, reactiveLimits);
        var before = solver.Solve(conditions);
        var moved = WithMoreLoad(network, conditions);
        return () =>
            solver.Solve(moved, before) is { Converged: true } flow ? flow : throw new InvalidOperationException($"{name} diverged.");
    }

    public static BusCondition[] WithMoreLoad(Network network, BusCondition[] conditions) =>
        [.. conditions.Zip(network.Buses, (condition, bus) =>
        condition with { Mw = condition.Mw - (0.02 * bus.LoadMw), Mvar = condition.Mvar - (0.02 * bus.LoadMvar) })];

    public static double[] MedianMs(Func<FlowResult>[] solvers, int rounds = Rounds)
    {
        List<double>[] samples = [.. solvers.Select(_ => new List<double>())];
        for (var round = 0; round < rounds; round++)
        {
            foreach (var (solve, times) in solvers.Zip(samples))
            {
                for (var repeat = 0; repeat < SolvesPerRound; repeat++)
                {
                    var began = Stopwatch.GetTimestamp();
                    solve();
                    times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
                }
            }
        }

        return [.. samples.Select(times => times.Order().ElementAt(times.Count / 2))];
    }
}
