using Tdrc.Cases;
using Tdrc.Wind;

namespace Tdrc.Cli;

/// <summary>Outlooks issued at the start of a day, from the case's wind before it. The model is found once, for the first.</summary>
internal sealed class DayOutlooks(GridCase grid, DateTimeOffset day, Terminal terminal)
{
    /// <summary>The model looks 48 hours ahead, so an older record says nothing of the day.</summary>
    private static readonly TimeSpan OldestRecord = TimeSpan.FromDays(2);

    private readonly Lock _gate = new();
    private readonly HashSet<string> _notesSaid = [];
    private WindForecaster? _forecaster;

    public Outlook For(StudySettings settings, CancellationToken cancellation) => Issue(settings, cancellation).Outlook;

    /// <summary>Notes go to standard error too, each once.</summary>
    public IssuedOutlook Issue(StudySettings settings, CancellationToken cancellation)
    {
        lock (_gate)
        {
            _forecaster ??= Train(cancellation);
            var (period, count) = Periods(settings);
            var issued = _forecaster.Issue(day, period, count, settings, live: null, cancellation);
            foreach (var note in issued.Notes.Where(_notesSaid.Add))
            {
                terminal.Error.WriteLine($"note: {note}");
            }

            return issued;
        }
    }

    /// <summary>Samples without end, from the settings' seed.</summary>
    public IEnumerable<WindScenario> Samples(StudySettings settings, CancellationToken cancellation)
    {
        lock (_gate)
        {
            _forecaster ??= Train(cancellation);
            var (period, count) = Periods(settings);
            return _forecaster.Samples(day, period, count, settings, cancellation);
        }
    }

    private (TimeSpan Length, int Count) Periods(StudySettings settings)
    {
        var period = TimeSpan.FromMinutes(settings.PeriodMinutes);
        return (period, (int)Math.Ceiling(LocalDay.Horizon(day, settings.HorizonHours, settings.Files.TimeZone) / period));
    }

    private WindForecaster Train(CancellationToken cancellation)
    {
        if (grid.Farms.Count == 0)
        {
            return WindForecaster.WithoutHistory(grid.Farms, day, grid.Load);
        }

        var history = grid.Wind.CompletedBy(day);
        if (history.RowCount == 0 || day - history.End > OldestRecord)
        {
            throw new InputException(
                "--day",
                "",
                $"a forecast for {TimeText.Format(day)} needs wind from the two days before it, but wind.csv runs from "
                + $"{TimeText.Format(grid.Wind.Start)} to {TimeText.Format(grid.Wind.End)}");
        }

        var model = new ModelCache(ModelCache.Folder, terminal.Error).LoadOrTrain(grid.Farms, history, grid.ProviderForecast, cancellation);
        return new WindForecaster(grid.Farms, history, grid.ProviderForecast, model) { Load = grid.Load };
    }
}
