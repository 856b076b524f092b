using Tdrc.Cases;

namespace Tdrc.Operations;

internal sealed record ScenarioMessage(double Probability, Dictionary<string, IReadOnlyList<double>> WindMw);

/// <summary>An outlook with its farms by id, in either direction.</summary>
/// <param name="LoadMw">The system load that the EMS expects. It is not read from a policy.</param>
internal sealed record OutlookMessage(
    string Start,
    double PeriodMinutes,
    Dictionary<string, IReadOnlyList<double>> ForecastMw,
    IReadOnlyList<double>? LowMw = null,
    IReadOnlyList<double>? HighMw = null,
    IReadOnlyList<ScenarioMessage>? Scenarios = null,
    IReadOnlyList<double>? LoadMw = null)
{
    private const double LongestPeriodMinutes = 48 * 60;

    public static OutlookMessage Of(Outlook outlook, Situation situation)
    {
        Dictionary<string, IReadOnlyList<double>> ById(IReadOnlyList<IReadOnlyList<double>> byFarm) =>
            situation.Grid.Farms.Select(farm => farm.Id).Zip(byFarm).ToDictionary();
        return new OutlookMessage(
            TimeText.Format(outlook.Start),
            outlook.Period.TotalMinutes,
            ById(outlook.ForecastMw),
            outlook.Band?.LowMw,
            outlook.Band?.HighMw,
            [.. outlook.Scenarios.Select(scenario => new ScenarioMessage(scenario.Probability, ById(scenario.WindMw)))],
            [.. Enumerable.Range(0, outlook.PeriodCount).Select(t => situation.ExpectedLoadMw(outlook.TimeOf(t) + (outlook.Period / 2)))]);
    }

    /// <exception cref="PolicyException">It does not fit the case.</exception>
    public Outlook ToOutlook(GridCase grid)
    {
        if (PeriodMinutes is not (>= 1 and <= LongestPeriodMinutes))
        {
            throw new PolicyException($"its outlook's period_minutes must be from 1 to {LongestPeriodMinutes}");
        }

        if ((LowMw is null) != (HighMw is null))
        {
            throw new PolicyException("its outlook has one of low_mw and high_mw, and needs both or neither");
        }

        var forecastMw = ByFarm(grid, ForecastMw);
        return new Outlook
        {
            Start = TimeText.Parse(Start, "its outlook's start", TimeZoneInfo.Utc),
            Period = TimeSpan.FromMinutes(PeriodMinutes),
            PeriodCount = forecastMw is [var first, ..] ? first.Count : 0,
            ForecastMw = forecastMw,
            Band = LowMw is null || HighMw is null ? null : new("policy", grid.Settings.GammaLsl, grid.Settings.GammaWpcl, LowMw, HighMw),
            Scenarios = [.. (Scenarios ?? []).Select((scenario, index) =>
                new WindScenario($"{index + 1}", scenario.Probability, ByFarm(grid, scenario.WindMw)))],
        };
    }

    private static IReadOnlyList<double>[] ByFarm(GridCase grid, Dictionary<string, IReadOnlyList<double>> byId)
    {
        string[] ids = [.. grid.Farms.Select(farm => farm.Id)];
        return byId.Keys.Except(ids).FirstOrDefault() is { } unknown
            ? throw new PolicyException($"its outlook has {Spelling.Quote(unknown)}, which is no farm{Spelling.Suggest(unknown, ids)}")
            : [.. ids.Select(id => byId.GetValueOrDefault(id) ?? throw new PolicyException($"its outlook lacks farm {id}"))];
    }
}
