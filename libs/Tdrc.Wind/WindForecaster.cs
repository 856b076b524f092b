using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Wind;

/// <summary>
/// Makes outlooks from the wind that it has been shown, and from nothing else. It keeps what it works out, so an outlook after
/// the first is quick. Use it from one thread at a time.
/// </summary>
public sealed class WindForecaster
{
    private readonly WindRecord _record;
    private readonly ProviderRecord? _provider;
    private readonly Hindcasts _withProvider;
    private readonly Hindcasts _withoutProvider;
    private readonly Lazy<Hindcasts> _generic;

    /// <param name="history">Available power so far, a column for each farm. It may have gaps, or no rows.</param>
    /// <param name="provider">A weather provider's forecast, which may reach into the future.</param>
    /// <param name="model">Null for persistence.</param>
    public WindForecaster(IReadOnlyList<Farm> farms, TimeSeries history, TimeSeries? provider, WindModel? model)
    {
        if (model is not null && (!model.Fits(farms, history.Step) || model.TrainedUntil > history.End))
        {
            throw new ArgumentException(
                "The model is for other farms, or has learnt from wind that lies after the history.", nameof(model));
        }

        Model = model;
        _record = new WindRecord(farms, history);
        _provider = model is { UsesProvider: true } && provider is not null ? new ProviderRecord(_record, provider) : null;
        _withProvider = new Hindcasts(_record, _provider, model);
        _withoutProvider = _provider is null ? _withProvider : new Hindcasts(_record, null, model);
        _generic = new(() => new Hindcasts(GenericWind.Record(farms, history.Step), null, null, isGeneric: true));
    }

    public WindModel? Model { get; }

    /// <summary>The system load's forecast. Settings that state a load error need it.</summary>
    public TimeSeries? Load { get; init; }

    /// <summary>The end of the last row that it has been shown.</summary>
    public DateTimeOffset ObservedUntil => _record.End;

    /// <summary>Persistence of live values, with a cautious band.</summary>
    public static WindForecaster WithoutHistory(IReadOnlyList<Farm> farms, DateTimeOffset now, TimeSeries? load = null)
    {
        double[][] columns = [.. farms.Select(_ => Array.Empty<double>())];
        var noRows = new TimeSeries(now, TimeSpan.FromMinutes(15), [.. farms.Select(farm => farm.Id)], columns);
        return new WindForecaster(farms, noRows, provider: null, model: null) { Load = load };
    }

    /// <summary>Takes the rows after <see cref="ObservedUntil"/>, on the history's time steps. Time that is skipped is a gap.</summary>
    public void Observe(TimeSeries completedRows) => _record.Append(completedRows);

    /// <summary>The forecast, band and scenarios for <paramref name="periodCount"/> periods from <paramref name="start"/>.</summary>
    /// <param name="settings">Gives the band's kind and risk levels, and the scenarios' kind, samples, clusters and seed.</param>
    /// <param name="live">Sharpens the first hours, most of all where the history's rows are long.</param>
    public IssuedOutlook Issue(
        DateTimeOffset start,
        TimeSpan period,
        int periodCount,
        StudySettings settings,
        LiveWind? live = null,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(period, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(periodCount);
        var horizon = Forecast(start, period, periodCount, live, cancellation);
        var load = LoadError.Of(Load, settings, live?.Time, start, period, periodCount);
        var edges = horizon.Periods.Select((one, t) => horizon.Band(one, settings, load?.SigmaMw[t] ?? 0)).ToArray();
        var band = new WindBand(
            EnumText.Of(settings.Band),
            settings.GammaLsl,
            settings.GammaWpcl,
            [.. edges.Select(edge => edge.LowMw)],
            [.. edges.Select(edge => edge.HighMw)]);
        var outlook = new Outlook
        {
            Start = start,
            Period = period,
            PeriodCount = periodCount,
            ForecastMw = InMw(horizon, (one, farm) => one.FarmShares[farm]),
            SigmaMw = InMw(horizon, (one, farm) => Math.Min(one.Ceilings[farm], one.ErrorScale * one.Calibration.FarmSigmas[farm])),
            LoadSigmaMw = load?.SigmaMw,
            Band = band,
            Scenarios = ScenarioSet.For(horizon, load, band, settings),
        };
        return new IssuedOutlook(outlook, Model is null && _record.Farms.Count > 0, [.. Notes(horizon, start, live)]);
    }

    /// <summary>
    /// Equally likely samples without end, of the kind that an outlook's scenarios are reduced from. They are drawn with replacement
    /// from a finite pool of hindcasts.
    /// </summary>
    /// <param name="settings">Gives the seed and the load's error.</param>
    public IEnumerable<WindScenario> Samples(
        DateTimeOffset start, TimeSpan period, int periodCount, StudySettings settings, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(period, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(periodCount);
        var horizon = Forecast(start, period, periodCount, live: null, cancellation);
        return ScenarioSet.Samples(horizon, LoadError.Of(Load, settings, measuredAt: null, start, period, periodCount), settings.Seed);
    }

    /// <summary>
    /// How forecasts for the row that ends <paramref name="lead"/> ahead turned out, from <paramref name="since"/> on. Each is
    /// worked out again from what was known at its time, by a model that was not fitted on it.
    /// </summary>
    public IReadOnlyList<ForecastOutcome> TrackRecord(
        TimeSpan lead, DateTimeOffset since, StudySettings settings, CancellationToken cancellation = default)
    {
        var hindcasts = HindcastsFor(_record.End + lead, cancellation);
        if (hindcasts.Near(new LeadWindow(_record.RowsIn(lead) - 1, 1)) is not { } calibration)
        {
            return [];
        }

        List<ForecastOutcome> outcomes = [];
        var (window, mw, known) = (calibration.Window, _record.CapacityMw, 0);
        foreach (var past in calibration.Scored.Where(past => _record.TimeOf(past.Origin + window.First) >= since))
        {
            while (calibration.Scored[known].Origin + window.End <= past.Origin)
            {
                known++;
            }

            var forecast = past.FleetShare(calibration.Blend);
            var (below, above) = calibration.Margins(settings, _record, past, forecast, errorScale: 1, known);
            var time = _record.TimeOf(past.Origin + window.First);
            outcomes.Add(new ForecastOutcome(
                time, forecast * mw, (forecast - below) * mw, (forecast + above) * mw, calibration.Actual(past) * mw));
        }

        return outcomes;
    }

    internal Horizon Forecast(DateTimeOffset start, TimeSpan period, int count, LiveWind? live, CancellationToken cancellation)
    {
        var hindcasts = HindcastsFor(start + (period * count), cancellation);
        var origin = _record.Fleet.MeasuredEnd;
        var prediction = hindcasts.Past is [.., var latest] && latest.Origin == origin ? latest : hindcasts.Predict(origin);
        if (_record.MeasuredTime(_record.Fleet) >= WindModel.MinimumHistory
            && Horizon.Lay(_record, prediction, hindcasts, live, start, period, count) is { } horizon)
        {
            return horizon;
        }

        _generic.Value.CatchUp(cancellation);
        return Horizon.Lay(_record, prediction, _generic.Value, live, start, period, count)
            ?? throw new ArgumentOutOfRangeException(nameof(period), period, "The period is too long to forecast.");
    }

    /// <summary>Where the provider's forecast is missing, the band must come from forecasts that also did without it.</summary>
    private Hindcasts HindcastsFor(DateTimeOffset end, CancellationToken cancellation)
    {
        var origin = _record.Fleet.MeasuredEnd;
        var endRow = (int)Math.Clamp(Math.Ceiling((end - _record.Start) / _record.Step), origin + 1, int.MaxValue);
        var hindcasts = _provider?.Coverage(origin, origin, endRow) >= 0.9 ? _withProvider : _withoutProvider;
        hindcasts.CatchUp(cancellation);
        return hindcasts;
    }

    private double[][] InMw(Horizon horizon, Func<HorizonPeriod, int, double> share) =>
        [.. _record.Farms.Select((farm, index) => Array.ConvertAll(horizon.Periods, period => share(period, index) * farm.CapacityMw))];

    private IEnumerable<string> Notes(Horizon horizon, DateTimeOffset start, LiveWind? live)
    {
        if (_record.Farms.Count == 0)
        {
            yield break;
        }

        if (Model is null)
        {
            yield return "There is no trained model, so the forecast is persistence: the last measured power goes on.";
        }

        if (horizon.Evidence.IsGeneric)
        {
            var days = _record.MeasuredTime(_record.Fleet).TotalDays;
            yield return Invariant(
                $"{days:0.#} days of history are too few to calibrate on; the band and scenarios are cautious defaults.");
        }

        if (Model is { UsesProvider: true } && (_provider is null || horizon.Evidence != _withProvider))
        {
            yield return "The provider's forecast does not cover this horizon, so the outlook does without it.";
        }

        var measuredUntil = _record.TimeOf(_record.Fleet.MeasuredEnd);
        var isStale = measuredUntil < _record.End || (live is null && start - measuredUntil > TimeSpan.FromDays(1));
        if (_record.Fleet.MeasuredEnd > 0 && isStale)
        {
            yield return Invariant(
                $"The history has no wind after {measuredUntil:yyyy-MM-dd HH:mm} UTC; the forecast reaches on from there.");
        }

        foreach (var note in RecordNotes.Of(_record))
        {
            yield return note;
        }
    }
}
