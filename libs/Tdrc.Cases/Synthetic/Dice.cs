namespace Tdrc.Cases;

/// <summary>
/// Seeded random numbers (SplitMix64). Generators use these and exactly rounded arithmetic alone, never the platform's sine or
/// exponential, so that their output is the same on every machine.
/// </summary>
internal sealed class Dice(int seed)
{
    private ulong _state = (ulong)seed;

    public double Between(double low, double high) => low + ((high - low) * (Next() >> 11) / (1UL << 53));

    /// <summary>Near enough to standard normal: the sum of four uniform numbers.</summary>
    public double Normal()
    {
        const double Sqrt3 = 1.7320508075688772;
        var bits = Next();
        var sum = (int)((bits & 0xFFFF) + ((bits >> 16) & 0xFFFF) + ((bits >> 32) & 0xFFFF) + (bits >> 48));
        return ((sum / 65535.0) - 2) * Sqrt3;
    }

    public List<T> Shuffled<T>(IEnumerable<T> items) =>
        [.. items.Select(item => (item, Key: Next())).OrderBy(x => x.Key).Select(x => x.item)];

    /// <summary>A smooth random course with mean 0 and variance 1: noise through two lags of <paramref name="lagSteps"/> each.</summary>
    public double[] Drift(int count, double lagSteps)
    {
        var keep = lagSteps / (lagSteps + 1);
        var rest = 1 - (keep * keep);
        var scale = Math.Sqrt(rest * rest * rest / (1 + (keep * keep)));
        var course = new double[count];
        var (first, second) = (0.0, 0.0);
        for (var step = -(int)(5 * lagSteps); step < count; step++)
        {
            first = (keep * first) + Normal();
            second = (keep * second) + first;
            course[Math.Max(step, 0)] = second * scale;
        }

        return course;
    }

    private ulong Next()
    {
        var bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
