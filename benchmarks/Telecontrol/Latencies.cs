using static System.FormattableString;

namespace Tdrc.Benchmarks;

internal sealed class Latencies(IEnumerable<double> milliseconds)
{
    private readonly double[] _sorted = [.. milliseconds.Order()];

    public double P99Ms => Percentile(0.99);

    public override string ToString() => Invariant($"median {Percentile(0.5):F1} ms, p99 {P99Ms:F1} ms, longest {_sorted[^1]:F1} ms");

    private double Percentile(double share) => _sorted[(int)Math.Ceiling(share * _sorted.Length) - 1];
}
