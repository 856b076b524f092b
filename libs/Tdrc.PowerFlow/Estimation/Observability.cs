namespace Tdrc.PowerFlow;

/// <summary>What there is for one quantity. A constraint counts as a meter.</summary>
internal enum Coverage : byte
{
    None,
    Forecast,
    OneMeter,
    SeveralMeters,
}

/// <summary>Which buses the meters fix, which meters have no second, and which forecasts are needed.</summary>
internal sealed class Observability
{
    private readonly MeasurementModel _model;
    private readonly Coverage[] _coverage;
    private readonly bool[] _isCritical;
    private readonly bool[] _needsForecast;

    /// <param name="coverage">By quantity.</param>
    public Observability(MeasurementModel model, Coverage[] coverage)
    {
        _model = model;
        _coverage = coverage;
        _isCritical = new bool[coverage.Length];
        _needsForecast = new bool[coverage.Length];
        (var angles, FreeAngles) = Analyse(MeterSites.Active);
        (var magnitudes, FreeMagnitudes) = Analyse(MeterSites.Reactive);

        // Only differences of angles can be fixed. An island's observable part is its largest group, or among equals the reference's.
        IsObservable = new bool[model.Sites.BusCount];
        foreach (var (buses, reference) in model.Islands.Buses.Zip(model.Islands.ReferenceBuses))
        {
            var largest = buses.GroupBy(angles.GroupOf).MaxBy(group => (group.Count(), group.Contains(reference)));
            foreach (var bus in largest!)
            {
                IsObservable[bus] = magnitudes.Fixes(MeterSites.Voltage(bus));
            }
        }
    }

    /// <summary>By bus, from the meters alone.</summary>
    public bool[] IsObservable { get; }

    /// <summary>The buses whose angles not even the forecasts fix. Each island has one at least.</summary>
    public int[] FreeAngles { get; }

    public int[] FreeMagnitudes { get; }

    public bool IsCritical(int quantity) => _isCritical[quantity];

    public bool NeedsForecast(int quantity) => _needsForecast[quantity];

    public bool IsOf(MeasurementModel model, Coverage[] coverage) => model == _model && coverage.AsSpan().SequenceEqual(_coverage);

    private (DecoupledGain OfMeters, int[] FreeBuses) Analyse(Func<int, int> quantityAt)
    {
        var sites = Enumerable.Range(0, _model.Sites.Count);
        int[] metered = [.. sites.Where(site => _coverage[quantityAt(site)] >= Coverage.OneMeter)];
        var ofMeters = new DecoupledGain(_model, metered);
        foreach (var quantity in ofMeters.CriticalSites().Select(quantityAt))
        {
            _isCritical[quantity] = _coverage[quantity] == Coverage.OneMeter;
        }

        int[] needed = [.. sites.Where(site => _coverage[quantityAt(site)] == Coverage.Forecast && !ofMeters.Fixes(site))];
        Array.ForEach(needed, site => _needsForecast[quantityAt(site)] = true);
        return (ofMeters, (needed.Length == 0 ? ofMeters : new DecoupledGain(_model, [.. metered, .. needed])).FreeBuses);
    }
}
