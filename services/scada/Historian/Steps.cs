namespace Tdrc.Scada.Historian;

/// <summary>What one point did in one step.</summary>
/// <param name="Mean">
/// Weighted by time, over <paramref name="CoveredMs"/>: the part of the step in which the value was known and good.
/// </param>
/// <param name="Last">The value at the step's end, if it was known then.</param>
internal readonly record struct Rollup(long TimeMs, double Min, double Max, double Mean, long CoveredMs, double? Last)
{
    /// <summary>The step of the roll-ups that replace expired samples.</summary>
    public const long StepMs = 900_000;
}

/// <summary>Reduces values to regular steps, keeping each step's peaks.</summary>
internal sealed class Steps(long fromMs, long stepMs, int count)
{
    private readonly Sum[] _sums = new Sum[count];

    public long FromMs => fromMs;

    public long ToMs => fromMs + (stepMs * count);

    public long StepMs => stepMs;

    public int Count => count;

    /// <summary>Null for a gap.</summary>
    public Rollup? this[int step] => _sums[step] is { HasValue: true } sum
        ? new Rollup(fromMs + (step * stepMs), sum.Min, sum.Max, sum.Mean, sum.CoveredMs, sum.Last)
        : null;

    /// <summary>A value seen at one instant.</summary>
    public void Touch(long timeMs, double value)
    {
        if (timeMs >= fromMs && timeMs < ToMs)
        {
            _sums[(timeMs - fromMs) / stepMs].Include(value, value);
        }
    }

    public void Hold(long startMs, long endMs, double value) =>
        Spread(new Rollup(startMs, value, value, value, endMs - startMs, value), endMs);

    public void Spread(Rollup rollup, long endMs)
    {
        var coverage = (double)rollup.CoveredMs / (endMs - rollup.TimeMs);
        for (var timeMs = Math.Max(rollup.TimeMs, fromMs); timeMs < Math.Min(endMs, ToMs);)
        {
            var step = (timeMs - fromMs) / stepMs;
            var stepEndMs = fromMs + ((step + 1) * stepMs);
            var coveredMs = (long)Math.Round((Math.Min(endMs, stepEndMs) - timeMs) * coverage);
            ref var sum = ref _sums[step];
            sum.Include(rollup.Min, rollup.Max);
            sum.ValueMs += rollup.Mean * coveredMs;
            sum.CoveredMs += coveredMs;
            sum.Last = endMs >= stepEndMs ? rollup.Last : sum.Last;
            timeMs = stepEndMs;
        }
    }

    private struct Sum
    {
        public bool HasValue;
        public double Min;
        public double Max;
        public double ValueMs;
        public long CoveredMs;
        public double? Last;

        public readonly double Mean => CoveredMs > 0 ? Math.Clamp(ValueMs / CoveredMs, Min, Max) : (Min / 2) + (Max / 2);

        public void Include(double min, double max) =>
            (Min, Max, HasValue) = HasValue ? (Math.Min(Min, min), Math.Max(Max, max), true) : (min, max, true);
    }
}
