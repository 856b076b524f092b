namespace Tdrc.Wind;

/// <summary>A sample or a scenario in one period.</summary>
/// <param name="WindMw">By farm.</param>
internal sealed record PeriodWind(double[] WindMw, double LoadErrorMw, double Probability)
{
    /// <summary>What the reserve and the band answer to.</summary>
    public double NetMw { get; } = WindMw.Sum() - LoadErrorMw;
}

/// <summary>
/// Scenarios spent where the penalties are. The second stage does not link periods, so each period's samples are sorted by their total
/// and cut into strata by themselves: thin ones in the two tails, and wide ones between. A tail's scenarios lie at the band's edge or
/// beyond it, and differ as much as the samples do in which farms make up the total. Reserve that meets them all can be delivered.
/// </summary>
/// <param name="CeilingMw">By farm, the most that it can give in this period.</param>
internal sealed record TailScenarios(double[] CeilingMw, double LowMw, double HighMw)
{
    /// <summary>The share of the samples, from each end, whose patterns over the farms a tail may take.</summary>
    private const double PatternShare = 0.2;

    /// <summary>Shedding costs far more than reserve, so it is worth guarding against further out than curtailment is.</summary>
    private static readonly Tail Low = new(Share: 0.07, OutermostShare: 0.01);
    private static readonly Tail High = new(Share: 0.09, OutermostShare: 0.03);

    /// <returns>The middle, the low tail, and the high tail. Their probabilities depend on the count alone.</returns>
    public PeriodWind[] From(IEnumerable<PeriodWind> samples, int count)
    {
        var middleCount = Math.Max(1, count / 7);
        var tailCount = count - middleCount;
        var highCount = Math.Min(tailCount / 2, (tailCount + 2) / 3);
        var lowShares = Low.Strata(tailCount - highCount);
        var highShares = High.Strata(highCount);
        var middleShare = (1 - lowShares.Sum() - highShares.Sum()) / middleCount;

        PeriodWind[] rising = [.. samples.OrderBy(sample => sample.NetMw)];
        PeriodWind[] falling = [.. Enumerable.Reverse(rising)];
        return
        [
            .. Enumerable.Range(0, middleCount).Select(rank => Mean(rising, lowShares.Sum() + (rank * middleShare), middleShare)),
            .. InTail(rising, lowShares, netMw => Math.Min(netMw, LowMw)),
            .. InTail(falling, highShares, netMw => Math.Max(netMw, HighMw)),
        ];
    }

    /// <summary>The outermost stratum keeps its mean pattern. Each next takes the pattern that is least like those before it.</summary>
    private List<PeriodWind> InTail(PeriodWind[] outermostFirst, double[] shares, Func<double, double> atLeastToEdge)
    {
        double[][] patterns = [.. Stratum(outermostFirst, 0, PatternShare).Select(part => part.Sample.WindMw)];
        List<PeriodWind> tail = [];
        foreach (var share in shares)
        {
            var mean = Mean(outermostFirst, tail.Sum(scenario => scenario.Probability), share);
            var totalMw = atLeastToEdge(mean.NetMw) + mean.LoadErrorMw;
            var taken = tail.ConvertAll(scenario => WithTotal(scenario.WindMw, totalMw));
            var windMw = taken.Count == 0
                ? WithTotal(mean.WindMw, totalMw)
                : patterns.Select(pattern => WithTotal(pattern, totalMw)).MaxBy(one => taken.Min(other => SquaredDistance(one, other)))!;
            tail.Add(new PeriodWind(windMw, mean.LoadErrorMw, share));
        }

        return tail;
    }

    /// <summary>All farms fall by one share of their output, or rise by one share of their headroom, as far as they can.</summary>
    private double[] WithTotal(double[] windMw, double totalMw)
    {
        var presentMw = windMw.Sum();
        var missingMw = Math.Clamp(totalMw, 0, CeilingMw.Sum()) - presentMw;
        if (missingMw == 0)
        {
            return windMw;
        }

        var limitMw = missingMw < 0 ? new double[windMw.Length] : CeilingMw;
        var share = missingMw / (limitMw.Sum() - presentMw);
        return [.. windMw.Zip(limitMw, (mw, limit) => double.Lerp(mw, limit, share))];
    }

    private static PeriodWind Mean(PeriodWind[] sorted, double from, double share)
    {
        var parts = Stratum(sorted, from, share).ToList();
        var weight = parts.Sum(part => part.Weight);
        double MeanOf(Func<PeriodWind, double> value) => parts.Sum(part => part.Weight * value(part.Sample)) / weight;
        return new PeriodWind(
            [.. sorted[0].WindMw.Select((_, farm) => MeanOf(sample => sample.WindMw[farm]))], MeanOf(sample => sample.LoadErrorMw), share);
    }

    /// <summary>The samples in a stretch of cumulative probability, each with the part of its own that lies there.</summary>
    private static IEnumerable<(PeriodWind Sample, double Weight)> Stratum(PeriodWind[] sorted, double from, double share)
    {
        var before = 0.0;
        foreach (var sample in sorted)
        {
            var weight = Math.Min(before + sample.Probability, from + share) - Math.Max(before, from);
            before += sample.Probability;
            if (weight > 0)
            {
                yield return (sample, weight);
            }
        }
    }

    private static double SquaredDistance(double[] first, double[] second)
    {
        var sum = 0.0;
        for (var farm = 0; farm < first.Length; farm++)
        {
            sum += (first[farm] - second[farm]) * (first[farm] - second[farm]);
        }

        return sum;
    }

    private sealed record Tail(double Share, double OutermostShare)
    {
        /// <summary>Each stratum's probability, the outermost first.</summary>
        public double[] Strata(int count) => count switch
        {
            0 => [],
            1 => [Share],
            _ => [OutermostShare, .. Enumerable.Repeat((Share - OutermostShare) / (count - 1), count - 1)],
        };
    }
}
