using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>A policy's outlook, on the periods of one of the EMS's.</summary>
internal static class OwnOutlook
{
    /// <param name="ours">It has a band. It stands in for the periods and the parts that <paramref name="own"/> lacks.</param>
    public static Outlook LaidOver(Outlook ours, Outlook own, IReadOnlyList<Farm> farms)
    {
        double[] Over(IReadOnlyList<double> oursMw, IReadOnlyList<double> ownMw) =>
            [.. oursMw.Select((mw, t) => MeanMw(own, ownMw, ours.TimeOf(t), ours.TimeOf(t + 1)) ?? mw)];
        double[][] ByFarm(IReadOnlyList<IReadOnlyList<double>> ownMw) =>
            [.. farms.Select((farm, index) => Within(Over(ours.ForecastMw[index], ownMw[index]), 0, farm.CapacityMw))];

        var forecastMw = ByFarm(own.ForecastMw);
        double ShiftMw(int farm, int t) => forecastMw[farm][t] - ours.ForecastMw[farm][t];
        double[][] Shifted(WindScenario scenario) => [.. farms.Select((farm, index) =>
            Within(scenario.WindMw[index].Select((mw, t) => mw + ShiftMw(index, t)), 0, farm.CapacityMw))];

        // An edge that the load's error has already taken past 0 or the capacity may stay there.
        double[] ShiftedEdge(IReadOnlyList<double> edgeMw) => [.. edgeMw.Select((mw, t) => Math.Clamp(
            mw + farms.Select((_, farm) => ShiftMw(farm, t)).Sum(), Math.Min(0, mw), Math.Max(farms.Sum(farm => farm.CapacityMw), mw)))];

        var band = ours.Band!;
        return ours with
        {
            ForecastMw = forecastMw,
            Band = own.Band is { } given
                ? band with { Name = "policy", LowMw = Over(band.LowMw, given.LowMw), HighMw = Over(band.HighMw, given.HighMw) }
                : band with { LowMw = ShiftedEdge(band.LowMw), HighMw = ShiftedEdge(band.HighMw) },
            Scenarios = own.Scenarios.Count > 0
                ? [.. own.Scenarios.Select(scenario => new WindScenario(scenario.Name, scenario.Probability, ByFarm(scenario.WindMw)))]
                : [.. ours.Scenarios.Select(scenario => scenario with { WindMw = Shifted(scenario) })],
        };
    }

    private static double[] Within(IEnumerable<double> valuesMw, double leastMw, double mostMw) =>
        [.. valuesMw.Select(mw => Math.Clamp(mw, leastMw, mostMw))];

    /// <returns>The mean over as much of the span as the outlook covers; null if that is none.</returns>
    private static double? MeanMw(Outlook outlook, IReadOnlyList<double> valuesMw, DateTimeOffset from, DateTimeOffset to)
    {
        var first = Math.Max(0, (from - outlook.Start) / outlook.Period);
        var end = Math.Min(valuesMw.Count, (to - outlook.Start) / outlook.Period);
        if (end <= first)
        {
            return null;
        }

        var sumMw = 0.0;
        for (var t = (int)first; t < end; t++)
        {
            sumMw += valuesMw[t] * (Math.Min(end, t + 1) - Math.Max(first, t));
        }

        return sumMw / (end - first);
    }
}
