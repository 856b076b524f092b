using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>Holds forecasts against the record as it was written, with nothing cleaned or filled in.</summary>
internal sealed class Scorecard
{
    private readonly GridCase _grid;
    private readonly SortedDictionary<TimeSpan, Squares> _byLead = [];
    private readonly Squares _all = new();

    /// <summary>A band of no kind is the fixed quantiles.</summary>
    private readonly (BandKind? Kind, StudySettings Settings, List<ForecastOutcome> Outcomes)[] _bands;

    public Scorecard(GridCase grid)
    {
        _grid = grid;
        (double Lsl, double Wpcl)[] levels =
            [(grid.Settings.GammaLsl, grid.Settings.GammaWpcl), .. Backtest.RiskLevels.Select(g => (g, g))];
        BandKind?[] kinds = [BandKind.Calibrated, BandKind.Gaussian, BandKind.Independent, null];
        _bands =
        [
            .. from level in levels.Distinct()
               from kind in kinds
               let settings = grid.Settings with { GammaLsl = level.Lsl, GammaWpcl = level.Wpcl, Band = kind.GetValueOrDefault() }
               select (kind, settings, new List<ForecastOutcome>()),
        ];
    }

    public int SkippedPeriods { get; private set; }

    public bool IsEmpty => _bands[0].Outcomes.Count == 0 || _all.Count == 0;

    public void Add(DateTimeOffset issue, DateTimeOffset start, TimeSpan length, Horizon horizon, HorizonPeriod period)
    {
        var lead = start + length - issue;
        var squares = _byLead.GetValueOrDefault(lead) ?? (_byLead[lead] = new Squares());
        var lastRow = _grid.Wind.RowAt(issue) - 1;
        var actualMw = 0.0;
        foreach (var (index, farm) in _grid.Farms.Index())
        {
            var mw = _grid.Wind.MeanMw(index, start, length);
            var persistence = (_grid.Wind.Column(index)[lastRow] - mw) / farm.CapacityMw;
            actualMw += mw;
            if (double.IsFinite(persistence))
            {
                var error = period.FarmShares[index] - (mw / farm.CapacityMw);
                var provider = ((_grid.ProviderForecast?.MeanMw(index, start, length) ?? double.NaN) - mw) / farm.CapacityMw;
                squares.Add(error, persistence, provider);
                _all.Add(error, persistence, provider);
            }
        }

        if (double.IsNaN(actualMw))
        {
            SkippedPeriods++;
            return;
        }

        foreach (var (kind, settings, outcomes) in _bands)
        {
            var (lowMw, highMw) = kind is null ? FixedBand(horizon, period, settings) : horizon.Band(period, settings);
            outcomes.Add(new ForecastOutcome(start, horizon.TotalMw(period), lowMw, highMw, actualMw));
        }
    }

    public BacktestResult Result(int issues, IReadOnlyList<string> notes)
    {
        var scores = Array.ConvertAll(_bands, band => BandScoring.Score(
            band.Kind is { } kind ? EnumText.Of(kind) : "fixed", band.Settings.GammaLsl, band.Settings.GammaWpcl, band.Outcomes));
        return new BacktestResult
        {
            Issues = issues,
            Errors = _all.Score(),
            ByLead = [.. _byLead.Where(lead => lead.Value.Count > 0).Select(lead => (lead.Key, lead.Value.Score()))],
            Band = scores[Array.FindIndex(_bands, band => band.Kind == _grid.Settings.Band)],
            Comparison = scores,
            Notes = notes,
        };
    }

    private static (double, double) FixedBand(Horizon horizon, HorizonPeriod period, StudySettings settings)
    {
        var capacityMw = horizon.Record.CapacityMw;
        return (Edge(settings.GammaLsl), Edge(1 - settings.GammaWpcl));

        double Edge(double probability) => Math.Clamp(
            horizon.TotalMw(period) + (period.ErrorScale * period.Calibration.FixedQuantile(probability) * capacityMw), 0, capacityMw);
    }

    private sealed class Squares
    {
        private double _forecast;
        private double _persistence;
        private double _provider;
        private int _providerCount;

        public int Count { get; private set; }

        public void Add(double forecast, double persistence, double provider)
        {
            Count++;
            _forecast += forecast * forecast;
            _persistence += persistence * persistence;
            if (double.IsFinite(provider))
            {
                _providerCount++;
                _provider += provider * provider;
            }
        }

        public PointScore Score() => new(
            Math.Sqrt(_forecast / Count),
            Math.Sqrt(_persistence / Count),
            _providerCount == 0 ? null : Math.Sqrt(_provider / _providerCount));
    }
}
