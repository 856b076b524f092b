using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Wind;

internal static class ScenarioSet
{
    /// <summary>The settings' number of samples, reduced to its number of clusters; the likeliest first.</summary>
    public static WindScenario[] For(Horizon horizon, LoadError? load, StudySettings settings)
    {
        var random = new Random(settings.Seed);
        var samples = AnalogSampler.Draw(horizon, settings.Samples, random);
        var loadErrorsMw = samples.ConvertAll(_ => load?.Sample(random));
        var periods = horizon.Periods.Length;
        var kept = ScenarioReduction.Reduce(
            [.. samples.Select((sample, i) => WithTotals(sample.Mw, loadErrorsMw[i], periods))],
            [.. samples.Select(sample => sample.Probability)],
            settings.Clusters);
        return [.. kept.OrderByDescending(one => one.Probability).Select((one, rank) => Scenario(rank + 1, one.Index, one.Probability))];

        WindScenario Scenario(int number, int index, double probability) => new(
            number.ToString(CultureInfo.InvariantCulture),
            Math.Min(1, probability),
            [.. samples[index].Mw.Chunk(periods).Zip(horizon.Record.Farms, WithinCapacity)])
        {
            LoadErrorMw = loadErrorsMw[index],
        };
    }

    private static double[] WithinCapacity(float[] mw, Farm farm) => Array.ConvertAll(mw, value => Math.Min(value, farm.CapacityMw));

    /// <summary>Reserve answers to the total less the load's error, so the distance counts that beside each period's farms.</summary>
    private static float[] WithTotals(float[] mw, double[]? loadErrorMw, int periods)
    {
        float[] point = [.. mw, .. Enumerable.Range(0, periods).Select(t => (float)-(loadErrorMw?[t] ?? 0))];
        for (var i = 0; i < mw.Length; i++)
        {
            point[mw.Length + (i % periods)] += mw[i];
        }

        return point;
    }
}
