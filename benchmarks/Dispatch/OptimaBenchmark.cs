using System.Globalization;
using Tdrc.Dispatch;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Every reference optimum: the small case to 50 cents, the others with bounds that overlap ours.</summary>
internal static class OptimaBenchmark
{
    public static bool Run(TextWriter output)
    {
        output.WriteLine("| Case | Day | Settings | Reference bound | Reference cost | Bound | Cost | Wall s | Holds |");
        output.WriteLine("|---|---|---|--:|--:|--:|--:|--:|---|");
        bool[] rows = [.. File.ReadLines(ReferenceData.PathOf("cases/optima.csv")).Skip(1).Select(line => Holds(line.Split(','), output))];
        return !rows.Contains(false);
    }

    private static bool Holds(string[] cells, TextWriter output)
    {
        var (bound, cost) = (double.Parse(cells[3], CultureInfo.InvariantCulture), double.Parse(cells[4], CultureInfo.InvariantCulture));
        var trial = new Trial(cells[0], cells[1], cells[0] == "rts24" ? 1e-7 : 1e-4);
        var run =
            Measurement.Of(trial.Problem(cells[2].Split(' ', StringSplitOptions.RemoveEmptyEntries)), new SolveOptions { Gap = trial.Gap });
        var holds = run.IsOptimal && run.Cost >= bound - 0.01 && run.Bound <= cost + 0.01
            && (trial.Case != "rts24" || run.Cost <= cost + 0.5);
        output.WriteLine(Invariant($"| {trial.Case} | {trial.Day} | {cells[2]} | {bound:F2} | {cost:F2} | {run.Bound:F2} | {run.Cost:F2} ")
            + Invariant($"| {run.Seconds:0.0} | {(holds ? "yes" : "NO")} |"));
        return holds;
    }
}
