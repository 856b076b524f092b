using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Wind;

/// <summary>
/// Replays a record: the forecaster is shown the wind up to each issue time and no further, and is retrained when the service
/// would retrain it.
/// </summary>
/// <param name="From">The first issue time.</param>
/// <param name="Until">Every period that is scored ends by this time.</param>
/// <param name="Lead">
/// Null for a forecast at each 00:00 of that day's 24 hourly means. Otherwise, one every 15 minutes for the row that ends this
/// much later.
/// </param>
public sealed record Backtest(DateTimeOffset From, DateTimeOffset Until, TimeSpan? Lead = null)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>The levels of γ at which every backtest compares the bands.</summary>
    public static IReadOnlyList<double> RiskLevels { get; } = [0.05, 0.025, 0.005];

    /// <param name="progress">Told the share of the issues that is done.</param>
    /// <exception cref="InputException">The record has nothing to score in this span, or at this lead.</exception>
    public BacktestResult Run(GridCase grid, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var wind = grid.Wind;
        var issues = IssueTimes(grid);
        var (period, count) = Lead is null ? (Hour, 24) : (wind.Step, 1);
        var scorecard = new Scorecard(grid);
        var forecaster = new WindForecaster(grid.Farms, wind.CompletedBy(issues[0]), grid.ProviderForecast, null);
        var (nextTraining, fallbacks) = (issues[0], 0);
        foreach (var (index, issue) in issues.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            var history = wind.CompletedBy(issue);
            if (forecaster.Model?.IsDue(issue) ?? issue >= nextTraining)
            {
                nextTraining = issue.AddDays(1);
                var model = WindModel.Train(grid.Farms, history, grid.ProviderForecast, cancellation);
                forecaster = new WindForecaster(grid.Farms, history, grid.ProviderForecast, model);
            }

            forecaster.Observe(history);
            fallbacks += forecaster.Model is null ? 1 : 0;
            var start = issue + (Lead - wind.Step ?? TimeSpan.Zero);
            var horizon = forecaster.Forecast(start, period, count, null, cancellation);
            for (var t = 0; t < count && start + (period * (t + 1)) <= wind.End; t++)
            {
                scorecard.Add(issue, start + (period * t), period, horizon, horizon.Periods[t]);
            }

            progress?.Invoke((index + 1.0) / issues.Length);
        }

        return scorecard.IsEmpty
            ? throw new InputException(grid.Name, "wind.csv", "no period in the span has a value for every farm, so none can be scored")
            : scorecard.Result(issues.Length, [.. Notes(wind, fallbacks, scorecard.SkippedPeriods)]);
    }

    private DateTimeOffset[] IssueTimes(GridCase grid)
    {
        var wind = grid.Wind;
        if (grid.Farms.Count == 0)
        {
            throw new InputException(grid.Name, "farms.csv", "the case has no wind farms to forecast");
        }

        var spacing = Lead is null ? TimeSpan.FromDays(1) : TimeSpan.FromMinutes(15);
        var end = Until < wind.End ? Until : wind.End;
        List<DateTimeOffset> issues = [];
        var beforeRecord = Math.Max(0, (long)Math.Ceiling((wind.TimeOf(1) - From) / spacing));
        for (var issue = From.AddTicks(spacing.Ticks * beforeRecord); end - issue >= (Lead ?? Hour); issue += spacing)
        {
            issues.Add(issue);
        }

        if (issues.Count == 0)
        {
            throw new InputException(
                grid.Name,
                "wind.csv",
                Invariant($"the record runs from {wind.Start:yyyy-MM-dd HH:mm} to {wind.End:yyyy-MM-dd HH:mm} UTC and has nothing to ")
                + Invariant($"forecast between {From:yyyy-MM-dd HH:mm} and {Until:yyyy-MM-dd HH:mm}"));
        }

        issues.RemoveAll(issue => Lead is { } lead && wind.TimeOf(wind.RowAt(issue + lead)) != issue + lead);
        return issues.Count > 0 ? [.. issues] : throw new InputException(
            grid.Name,
            "wind.csv",
            Invariant($"none of its {wind.Step.TotalMinutes}-minute rows ends {Lead?.TotalMinutes} minutes after a quarter of an hour"));
    }

    private IEnumerable<string> Notes(TimeSeries wind, int fallbacks, int skipped)
    {
        if (From < wind.Start || Until > wind.End)
        {
            yield return Invariant(
                $"Only the time within the record is scored: {wind.Start:yyyy-MM-dd HH:mm} to {wind.End:yyyy-MM-dd HH:mm}.");
        }

        if (fallbacks > 0)
        {
            yield return Invariant(
                $"{fallbacks} forecasts are persistence, as under {WindModel.MinimumHistory.Days} days lay before them.");
        }

        if (skipped > 0)
        {
            yield return Invariant($"{skipped} periods lack a farm's value, and are left out of the bands' scores.");
        }
    }
}
