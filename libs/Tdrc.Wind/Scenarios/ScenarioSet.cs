using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Wind;

internal static class ScenarioSet
{
    /// <summary>The settings' number of samples, reduced to its number of clusters; the likeliest first.</summary>
    public static WindScenario[] For(Horizon horizon, StudySettings settings)
    {
        var samples = AnalogSampler.Draw(horizon, settings.Samples, settings.Seed);
        var periods = horizon.Periods.Length;
        var kept = ScenarioReduction.Reduce(
            [.. samples.Select(sample => WithTotals(sample.Mw, periods))],
            [.. samples.Select(sample => sample.Probability)],
            settings.Clusters);
        return
        [
            .. kept.OrderByDescending(scenario => scenario.Probability).Select((scenario, rank) => new WindScenario(
                (rank + 1).ToString(CultureInfo.InvariantCulture),
                scenario.Probability,
                [.. samples[scenario.Index].Mw.Chunk(periods).Zip(horizon.Record.Farms, WithinCapacity)])),
        ];
    }

    private static double[] WithinCapacity(float[] mw, Farm farm) => Array.ConvertAll(mw, value => Math.Min(value, farm.CapacityMw));

    /// <summary>Reserve answers to the total, so the distance counts each period's total beside its farms.</summary>
    private static float[] WithTotals(float[] mw, int periods)
    {
        var point = new float[mw.Length + periods];
        mw.CopyTo(point, 0);
        for (var i = 0; i < mw.Length; i++)
        {
            point[mw.Length + (i % periods)] += mw[i];
        }

        return point;
    }
}
