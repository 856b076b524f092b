using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Outlooks that rest on no model of the forecast's error.</summary>
internal static class PlainOutlooks
{
    /// <summary>The half-width of the fallback's band one hour ahead, as a share of the farms' capacity.</summary>
    private const double HourShare = 0.2;

    /// <summary>The wind stays as it is, within a band that widens with the square root of the lead.</summary>
    public static Outlook Persistence(IReadOnlyList<Farm> farms, GridState state, Timeframe horizon, StudySettings study)
    {
        var (capacityMw, nowMw) = (farms.Sum(farm => farm.CapacityMw), state.Farms.Sum(farm => farm.AvailableMw));
        double[] spreadMw = [.. horizon.Periods.Select(t => HourShare * capacityMw * Math.Sqrt((t + 1) * horizon.Period.TotalHours))];
        double[][] forecastMw = [.. state.Farms.Select(farm => Enumerable.Repeat(farm.AvailableMw, horizon.PeriodCount).ToArray())];
        return new Outlook
        {
            Start = horizon.Start,
            Period = horizon.Period,
            PeriodCount = horizon.PeriodCount,
            ForecastMw = forecastMw,
            Band = new WindBand(
                "persistence",
                study.GammaLsl,
                study.GammaWpcl,
                [.. spreadMw.Select(mw => Math.Max(0, nowMw - mw))],
                [.. spreadMw.Select(mw => Math.Min(capacityMw, nowMw + mw))]),
            Scenarios = [new WindScenario("1", 1, forecastMw)],
        };
    }

    /// <summary>The deterministic practice: the forecast is the only scenario, and the band lies a fixed distance to each side.</summary>
    public static Outlook WithFixedReserve(Outlook outlook, StudySettings study, double reserveMw)
    {
        double[] totalMw = [.. Enumerable.Range(0, outlook.PeriodCount).Select(t => outlook.ForecastMw.Sum(farm => farm[t]))];
        return outlook with
        {
            SigmaMw = null,
            Band = new WindBand(
                "fixed", study.GammaLsl, study.GammaWpcl, [.. totalMw.Select(mw => mw - reserveMw)],
                    [.. totalMw.Select(mw => mw + reserveMw)]),
            Scenarios = [new WindScenario("1", 1, outlook.ForecastMw)],
        };
    }

    /// <summary>The outlook of farms that cannot give more than these caps. The band falls by what that takes off the forecast.</summary>
    public static Outlook Capped(Outlook outlook, IReadOnlyList<double> capMw)
    {
        double[][] Cut(IReadOnlyList<IReadOnlyList<double>> byFarm) =>
            [.. byFarm.Zip(capMw, (farm, cap) => farm.Select(mw => Math.Min(mw, cap)).ToArray())];
        double[] Lowered(IReadOnlyList<double> edgeMw) => [.. edgeMw.Select((mw, t) =>
            Math.Max(Math.Min(0, mw), mw - outlook.ForecastMw.Zip(capMw, (farm, cap) => Math.Max(0, farm[t] - cap)).Sum()))];
        return outlook with
        {
            ForecastMw = Cut(outlook.ForecastMw),
            Band = outlook.Band is { } band ? band with { LowMw = Lowered(band.LowMw), HighMw = Lowered(band.HighMw) } : null,
            Scenarios = [.. outlook.Scenarios.Select(scenario => scenario with { WindMw = Cut(scenario.WindMw) })],
        };
    }
}
