using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Wind;

internal static class ScenarioSet
{
    /// <summary>The settings' number of samples, reduced to its number of clusters; the likeliest first.</summary>
    public static WindScenario[] For(Horizon horizon, LoadError? load, WindBand band, StudySettings settings)
    {
        var random = new Random(settings.Seed);
        var samples = AnalogSampler.Draw(horizon, settings.Samples, random)
            .ConvertAll(drawn => new Sample(drawn.Mw, load?.Sample(random), drawn.Probability));
        var scenarios = settings.Scenarios == ScenarioKind.Tails
            ? InTails(horizon, samples, band, settings.Clusters)
            : Typical(horizon, samples, settings.Clusters);
        return [.. scenarios.OrderByDescending(scenario => scenario.Probability).Select((scenario, rank) => scenario with
        {
            Name = (rank + 1).ToString(CultureInfo.InvariantCulture),
            Probability = Math.Min(1, scenario.Probability),
        })];
    }

    /// <summary>Samples without end, none of them reduced.</summary>
    public static IEnumerable<WindScenario> Samples(Horizon horizon, LoadError? load, int seed)
    {
        var pool = Array.ConvertAll(AnalogSampler.Pool(horizon), mw => new WindScenario("sample", 1, ByFarm(horizon, mw)));
        return Draw();

        IEnumerable<WindScenario> Draw()
        {
            var random = new Random(seed);
            while (true)
            {
                yield return pool[random.Next(pool.Length)] with { LoadErrorMw = load?.Sample(random) };
            }
        }
    }

    private static IEnumerable<WindScenario> Typical(Horizon horizon, List<Sample> samples, int count) => ScenarioReduction
        .Reduce([.. samples.Select(sample => WithTotals(sample, horizon.Periods.Length))], [.. samples.Select(s => s.Probability)], count)
        .Select(kept => new WindScenario("", kept.Probability, ByFarm(horizon, samples[kept.Index].Mw))
        {
            LoadErrorMw = samples[kept.Index].LoadErrorMw,
        });

    private static IEnumerable<WindScenario> InTails(Horizon horizon, List<Sample> samples, WindBand band, int count)
    {
        var farms = horizon.Record.Farms;
        PeriodWind In(Sample sample, int t) => new(
            [.. farms.Select((_, farm) => (double)sample.Mw[(farm * horizon.Periods.Length) + t])],
            sample.LoadErrorMw?[t] ?? 0,
            sample.Probability);

        PeriodWind[][] byPeriod = [.. horizon.Periods.Select((period, t) =>
            new TailScenarios([.. period.Ceilings.Zip(farms, (share, farm) => share * farm.CapacityMw)], band.LowMw[t], band.HighMw[t])
                .From(samples.Select(sample => In(sample, t)), count))];
        return byPeriod[0].Select((first, s) => new WindScenario(
            "",
            first.Probability,
            [.. farms.Select((farm, index) =>
                Array.ConvertAll(byPeriod, period => Math.Clamp(period[s].WindMw[index], 0, farm.CapacityMw)))])
        {
            LoadErrorMw = samples[0].LoadErrorMw is null ? null : Array.ConvertAll(byPeriod, period => period[s].LoadErrorMw),
        });
    }

    private static double[][] ByFarm(Horizon horizon, float[] mw) => [.. mw.Chunk(horizon.Periods.Length)
        .Zip(horizon.Record.Farms, (periods, farm) => Array.ConvertAll(periods, value => Math.Min(value, farm.CapacityMw)))];

    /// <summary>Reserve answers to the total less the load's error, so the distance counts that beside each period's farms.</summary>
    private static float[] WithTotals(Sample sample, int periods)
    {
        var mw = sample.Mw;
        float[] point = [.. mw, .. Enumerable.Range(0, periods).Select(t => (float)-(sample.LoadErrorMw?[t] ?? 0))];
        for (var i = 0; i < mw.Length; i++)
        {
            point[mw.Length + (i % periods)] += mw[i];
        }

        return point;
    }

    /// <param name="Mw">By farm and then period.</param>
    private sealed record Sample(float[] Mw, double[]? LoadErrorMw, double Probability);
}
