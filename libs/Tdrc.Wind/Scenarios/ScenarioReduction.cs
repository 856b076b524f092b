namespace Tdrc.Wind;

/// <summary>
/// Reduction by probabilistic distance, in the forward form: keep, one at a time, the sample that most lowers the Kantorovich
/// distance between the kept samples and all of them. Each other sample then gives its probability to the nearest kept one.
/// </summary>
internal static class ScenarioReduction
{
    /// <returns>The kept samples' indexes and probabilities; fewer than asked for only if there are no more distinct points.</returns>
    public static List<(int Index, double Probability)> Reduce(float[][] points, double[] probabilities, int count)
    {
        var distances = Array.ConvertAll(points, _ => new float[points.Length]);
        for (var i = 0; i < points.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                distances[i][j] = distances[j][i] = Vectors.Distance(points[i], points[j]);
            }
        }

        var nearest = new int[points.Length];
        var gaps = Array.ConvertAll(points, _ => float.MaxValue);
        List<int> kept = [];
        while (kept.Count < count && gaps.Any(gap => gap > 0))
        {
            var best = Enumerable.Range(0, points.Length).Where(i => gaps[i] > 0)
                .MinBy(i => DistanceWith(distances[i], gaps, probabilities));
            kept.Add(best);
            for (var i = 0; i < points.Length; i++)
            {
                if (distances[best][i] < gaps[i])
                {
                    (gaps[i], nearest[i]) = (distances[best][i], best);
                }
            }
        }

        return [.. kept.Select(index => (index, probabilities.Where((_, i) => nearest[i] == index).Sum()))];
    }

    private static double DistanceWith(float[] toCandidate, float[] gaps, double[] probabilities)
    {
        var sum = 0.0;
        for (var i = 0; i < gaps.Length; i++)
        {
            sum += probabilities[i] * float.MinNative(gaps[i], toCandidate[i]);
        }

        return sum;
    }
}
