using Tdrc.Cases;
using Tdrc.Simulation;
using Tdrc.Wind;

namespace Tdrc.Operations.Studies;

/// <summary>Gives what <see cref="WindModel.Train"/> would.</summary>
internal delegate WindModel? ModelSource(
    IReadOnlyList<Farm> farms, TimeSeries history, TimeSeries? provider, CancellationToken cancellation);

/// <summary>The forecast service's forecaster, shown the case's record as its rows complete and the wind that is measured now.</summary>
internal sealed class RecordedOutlooks(GridCase grid, GridSimulator simulator, ModelSource train) : IOutlooks
{
    private WindForecaster? _forecaster;

    public Task<FreshOutlook> GetAsync(Timeframe horizon, StudySettings study, CancellationToken cancellation)
    {
        var now = simulator.Time;
        var history = grid.Wind.CompletedBy(now);
        if (_forecaster is null || (_forecaster.Model?.IsDue(now) ?? IsDayStart(horizon)))
        {
            var model = train(grid.Farms, history, grid.ProviderForecast, cancellation);
            _forecaster = new WindForecaster(grid.Farms, history, grid.ProviderForecast, model) { Load = grid.Load };
        }

        _forecaster.Observe(history);
        var live = new LiveWind(now, [.. simulator.Measure().Farms.Select(farm => farm.AvailableMw)]);
        var issued = _forecaster.Issue(horizon.Start, horizon.Period, horizon.PeriodCount, study, live, cancellation);
        return Task.FromResult(new FreshOutlook(issued.Outlook, issued.IsFallback, issued.Notes));
    }

    /// <summary>While the history is too short for a model, training is tried once a day.</summary>
    private static bool IsDayStart(Timeframe horizon) => horizon.Start.TimeOfDay == TimeSpan.Zero;
}
