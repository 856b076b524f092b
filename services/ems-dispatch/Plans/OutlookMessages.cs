using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

internal static class OutlookMessages
{
    public static WindOutlook Write(FreshOutlook fresh, IReadOnlyList<Farm> farms, DateTimeOffset issued)
    {
        var outlook = fresh.Outlook;
        return new WindOutlook
        {
            IssuedMs = issued.ToUnixTimeMilliseconds(),
            StartMs = outlook.Start.ToUnixTimeMilliseconds(),
            PeriodMinutes = (int)outlook.Period.TotalMinutes,
            Forecast = { Series(outlook.ForecastMw) },
            Sigma = { Series(outlook.SigmaMw ?? []) },
            Band = outlook.Band?.Name ?? "",
            GammaLsl = outlook.Band?.GammaLsl ?? 0,
            GammaWpcl = outlook.Band?.GammaWpcl ?? 0,
            LowMw = { outlook.Band?.LowMw ?? [] },
            HighMw = { outlook.Band?.HighMw ?? [] },
            LoadSigmaMw = { outlook.LoadSigmaMw ?? [] },
            Scenarios =
            {
                outlook.Scenarios.Select(scenario => new OutlookScenario
                {
                    Probability = scenario.Probability,
                    Wind = { Series(scenario.WindMw) },
                    LoadErrorMw = { scenario.LoadErrorMw ?? [] },
                }),
            },
            IsFallback = fresh.IsFallback,
            Notes = { fresh.Notes },
        };

        IEnumerable<FarmSeries> Series(IReadOnlyList<IReadOnlyList<double>> byFarm) =>
            farms.Zip(byFarm, (farm, mw) => new FarmSeries { FarmId = farm.Id, Mw = { mw } });
    }

    /// <exception cref="InputException">The message is not for these farms and this horizon.</exception>
    public static Outlook Read(WindOutlook message, IReadOnlyList<Farm> farms, Timeframe horizon)
    {
        if (message.Scenarios.Any(scenario => !(scenario.Probability >= 0))
            || !(Math.Abs(message.Scenarios.Sum(scenario => scenario.Probability) - 1) < 1e-6))
        {
            throw new InputException("outlook", "scenarios", "their probabilities do not add up to 1");
        }

        return new Outlook
        {
            Start = horizon.Start,
            Period = horizon.Period,
            PeriodCount = horizon.PeriodCount,
            ForecastMw = ByFarm(message.Forecast, "forecast"),
            SigmaMw = message.Sigma.Count == 0 ? null : ByFarm(message.Sigma, "sigma"),
            Band = new WindBand(
                message.Band, message.GammaLsl, message.GammaWpcl, ByPeriod(message.LowMw, "low_mw"), ByPeriod(message.HighMw, "high_mw")),
            LoadSigmaMw = message.LoadSigmaMw.Count == 0 ? null : ByPeriod(message.LoadSigmaMw, "load_sigma_mw"),
            Scenarios = [.. message.Scenarios.Select(ReadScenario)],
        };

        WindScenario ReadScenario(OutlookScenario scenario, int index) =>
            new($"{index + 1}", scenario.Probability, ByFarm(scenario.Wind, "scenarios"))
            {
                LoadErrorMw = scenario.LoadErrorMw.Count == 0 ? null : ByPeriod(scenario.LoadErrorMw, "load_error_mw"),
            };

        double[][] ByFarm(IReadOnlyList<FarmSeries> series, string field) =>
            series.Select(s => s.FarmId).SequenceEqual(farms.Select(f => f.Id))
            ? [.. series.Select(farm => ByPeriod(farm.Mw, field))]
            : throw new InputException("outlook", field, "its farms are not those of the case");

        double[] ByPeriod(IReadOnlyList<double> values, string field) => values.Count == horizon.PeriodCount && values.All(double.IsFinite)
            ? [.. values]
            : throw new InputException("outlook", field, $"it needs a number for each of {horizon.PeriodCount} periods");
    }
}
