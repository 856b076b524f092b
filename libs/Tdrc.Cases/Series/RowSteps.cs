using System.Numerics;

namespace Tdrc.Cases;

/// <summary>Tells a step that changes within a file from rows that are missing. All figures are ticks.</summary>
internal static class RowSteps
{
    /// <summary>How many equal distances in a row show a step of their own: at either end of the file, and within it.</summary>
    private const int LeastAtEnds = 2;
    private const int LeastWithin = 4;

    /// <summary>The commonest distance between rows, and of those the shortest.</summary>
    public static long? Usual(long[] times) => times.Zip(times.Skip(1), (one, next) => next - one).Where(distance => distance > 0)
        .CountBy(distance => distance).OrderByDescending(distance => distance.Value).ThenBy(distance => distance.Key)
        .Select(distance => (long?)distance.Key).FirstOrDefault();

    /// <summary>By row, how long it lasts: as stated, or else the step of the last run of evenly spaced rows.</summary>
    /// <param name="times">In order.</param>
    public static long[] Lengths(long[] times, long?[] stated, long usual)
    {
        long?[] known = [.. stated];
        for (int first = 0, end; first < times.Length - 1; first = end)
        {
            var distance = times[first + 1] - times[first];
            end = first + 1;
            while (end < times.Length - 1 && times[end + 1] - times[end] == distance)
            {
                end++;
            }

            var least = first == 0 || end == times.Length - 1 ? LeastAtEnds : LeastWithin;
            if (distance == usual ? end - first >= LeastAtEnds : end - first >= least && DividesHour(distance))
            {
                for (var row = first; row < end; row++)
                {
                    known[row] ??= distance;
                }
            }
        }

        var current = Array.Find(known, length => length is not null) ?? usual;
        var lengths = new long[times.Length];
        for (var row = 0; row < times.Length; row++)
        {
            current = known[row] ?? current;
            lengths[row] = current;
        }

        return lengths;
    }

    public static long CommonStep(long[] lengths) =>
        (long)lengths.Distinct().Aggregate(BigInteger.Zero, (step, length) => BigInteger.GreatestCommonDivisor(step, length));

    private static bool DividesHour(long ticks) => ticks > 0 && ticks % TimeSpan.TicksPerMinute == 0 && TimeSpan.TicksPerHour % ticks == 0;
}
