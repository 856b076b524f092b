using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Tdrc.Operations.Studies;

/// <summary>A mean with its 95% confidence interval, by Student's t. One value has no interval.</summary>
internal sealed record MeanInterval(double Mean, double? Low, double? High)
{
    public static MeanInterval Of(IReadOnlyCollection<double> values)
    {
        var mean = values.Average();
        var half = values.Count < 2 ? (double?)null
            : StudentT.InvCDF(0, 1, values.Count - 1, 0.975) * values.StandardDeviation() / Math.Sqrt(values.Count);
        return new MeanInterval(mean, mean - half, mean + half);
    }

    /// <summary>Of the differences day by day, from which the weather that both met drops out.</summary>
    public static MeanInterval Paired(IEnumerable<double> values, IEnumerable<double> baseline) =>
        Of([.. values.Zip(baseline, (value, other) => value - other)]);

    /// <returns>Null for a whole that is not positive.</returns>
    public MeanInterval? AsPercentOf(double whole) => whole > 0 ? new(100 * Mean / whole, 100 * Low / whole, 100 * High / whole) : null;
}
