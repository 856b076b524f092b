using Tdrc.Cases;
using Tdrc.Testing;
using Tdrc.Wind;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Backtests over the second half of each reference record, against the targets for error, risk and interval score.</summary>
internal static class WindAccuracyBenchmark
{
    private const double TargetScoreRatio = 0.95;

    /// <returns>Whether every target is met.</returns>
    public static bool Run(TextWriter output)
    {
        var sg126 = new Backtest(Day(2012, 7, 1), Day(2013, 1, 1));
        var rts24 = new Backtest(Day(2020, 5, 1), Day(2020, 9, 1));
        return Run(output, "sg126", sg126, "persistence", errors => errors.PersistenceRmse, 0.82)
            & Run(output, "rts24", rts24 with { Lead = TimeSpan.FromMinutes(15) }, "persistence", errors => errors.PersistenceRmse, 0.89)
            & Run(output, "rts24", rts24, "the provider's", errors => errors.ProviderRmse.GetValueOrDefault(), 1);
    }

    private static bool Run(
        TextWriter output, string name, Backtest backtest, string rival, Func<PointScore, double> rivalRmse, double target)
    {
        var result = backtest.Run(CaseFolder.Load(ReferenceData.PathOf($"cases/{name}")));
        var ratio = result.Errors.Rmse / rivalRmse(result.Errors);
        var met = ratio <= target;
        output.WriteLine(Invariant($"{name}, {(backtest.Lead is { } lead ? $"{lead.TotalMinutes} minutes ahead" : "day-ahead")}"));
        output.WriteLine(Invariant($"  RMSE {result.Errors.Rmse:F4}, {ratio:F3} of {rival} (target: {target}){Verdict(met)}"));
        foreach (var gamma in Backtest.RiskLevels)
        {
            var bands = result.Comparison.Where(score => score.Below.Promised == gamma && score.Above.Promised == gamma)
                .ToDictionary(score => score.Band);
            var (ours, paper) = (bands["calibrated"], bands["independent"]);
            output.WriteLine(Invariant($"  γ {gamma}: width {ours.MeanWidthMw:F0} MW, interval score {ours.IntervalScore:F1}"));
            met &= Check("below", ours.Below, paper.Below) & Check("above", ours.Above, paper.Above);
            foreach (var other in (string[])["gaussian", "fixed"])
            {
                var scoreRatio = ours.IntervalScore / bands[other].IntervalScore;
                met &= scoreRatio <= TargetScoreRatio;
                output.WriteLine(
                    Invariant($"    score {scoreRatio:F3} of {other} (target: {TargetScoreRatio})")
                    + Verdict(scoreRatio <= TargetScoreRatio));
            }
        }

        return met;

        bool Check(string side, MissRate rate, MissRate paper)
        {
            output.WriteLine(
                Invariant($"    {side} {rate.Observed:P2} ({rate.IntervalLow:P2} to {rate.IntervalHigh:P2})")
                + Invariant($"; independent {paper.Observed:P1}{Verdict(rate.Holds)}"));
            return rate.Holds;
        }
    }

    private static string Verdict(bool met) => met ? "" : "  MISSED";

    private static DateTimeOffset Day(int year, int month, int day) => new(year, month, day, 0, 0, 0, TimeSpan.Zero);
}
