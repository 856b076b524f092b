using MathNet.Numerics.Statistics;

namespace Tdrc.Wind;

internal static class BandScoring
{
    private const int Resamples = 2000;

    /// <summary>Misses come in runs, so the bootstrap draws stretches that outlast a weather system.</summary>
    private static readonly TimeSpan BlockLength = TimeSpan.FromDays(3);

    public static BandScore Score(string band, double gammaLsl, double gammaWpcl, IReadOnlyList<ForecastOutcome> outcomes)
    {
        var widthMw = outcomes.Average(one => one.HighMw - one.LowMw);
        var missMw = outcomes.Average(one =>
            (Math.Max(0, one.LowMw - one.ActualMw) / gammaLsl) + (Math.Max(0, one.ActualMw - one.HighMw) / gammaWpcl));

        // A sum of farms at capacity may pass the installed capacity by a rounding error, which is no miss.
        var below = Rate(gammaLsl, outcomes, one => one.ActualMw < one.LowMw - 1e-6);
        var above = Rate(gammaWpcl, outcomes, one => one.ActualMw > one.HighMw + 1e-6);
        return new BandScore(band, below, above, widthMw, widthMw + missMw) { Outcomes = outcomes };
    }

    private static MissRate Rate(double promised, IReadOnlyList<ForecastOutcome> outcomes, Func<ForecastOutcome, bool> isMiss)
    {
        var blocks = outcomes.GroupBy(one => (long)((one.Time - outcomes[0].Time) / BlockLength))
            .Select(block => (Misses: block.Count(isMiss), Count: block.Count())).ToArray();
        var random = new Random(1);
        var rates = new double[Resamples];
        for (var i = 0; i < rates.Length; i++)
        {
            var drawn = random.GetItems(blocks, blocks.Length);
            rates[i] = (double)drawn.Sum(block => block.Misses) / drawn.Sum(block => block.Count);
        }

        var observed = (double)blocks.Sum(block => block.Misses) / outcomes.Count;
        return new MissRate(promised, observed, rates.Quantile(0.025), rates.Quantile(0.975));
    }
}
