namespace Tdrc.Wind;

/// <summary>One origin's point forecast, as shares of capacity.</summary>
internal sealed class Prediction(int origin, int windows, float[] shares)
{
    public int Origin => origin;

    public double Share(int farm, Blend blend)
    {
        var sum = 0.0;
        for (var i = 0; i < blend.Weights.Length; i++)
        {
            sum += blend.Weights[i] * shares[(farm * windows) + blend.FirstWindow + i];
        }

        return sum;
    }

    /// <summary>The total, which is stored after the last farm.</summary>
    public double FleetShare(Blend blend) => Share((shares.Length / windows) - 1, blend);
}

/// <summary>
/// The forecast from every past origin, each by a model that was not fitted on it. Bands and scenarios are drawn from how these
/// turned out. They follow from the model and the history alone, so a restart or a jump of the clock loses nothing.
/// </summary>
/// <param name="model">Null for persistence.</param>
internal sealed class Hindcasts(WindRecord record, ProviderRecord? provider, WindModel? model, bool isGeneric = false)
{
    private readonly List<Prediction> _past = [];
    private readonly Dictionary<LeadWindow, Calibration?> _calibrations = [];
    private int _nextOrigin;
    private int _fittedRows;

    public WindRecord Record => record;

    /// <summary>True if the record is made up, so that only the wind's level says anything about a real fleet.</summary>
    public bool IsGeneric => isGeneric;

    public LeadGrid Leads { get; } = new(record.Step);

    public IReadOnlyList<Prediction> Past => _past;

    public Prediction Predict(int origin)
    {
        var (farms, windows) = (record.Farms.Count, Leads.Windows.Length);
        var shares = new float[(farms + 1) * windows];
        model?.AddChanges(new Situation(record, provider, origin), Leads, shares);
        for (var farm = 0; farm < farms; farm++)
        {
            var track = record.Tracks[farm];
            for (var window = 0; window < windows; window++)
            {
                var (lead, change) = (Leads.Windows[window], shares[(farm * windows) + window]);
                var share = Math.Clamp(track.Persistence(origin, lead) + change, 0, track.Ceiling(origin, lead));
                shares[(farm * windows) + window] = (float)share;
                shares[(farms * windows) + window] += (float)(record.Weights[farm] * share);
            }
        }

        return new Prediction(origin, windows, shares);
    }

    /// <summary>Forecasts from the origins that the record has gained.</summary>
    public void CatchUp(CancellationToken cancellation)
    {
        int[] origins = [.. record.Origins(_nextOrigin)];
        var predictions = new Prediction[origins.Length];
        var options = new ParallelOptions
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = origins.Length > 100 ? Environment.ProcessorCount : 1,
        };
        Parallel.For(0, origins.Length, options, i => predictions[i] = Predict(origins[i]));
        _past.AddRange(predictions);
        _nextOrigin = record.RowCount + 1;

        // A model's bands are fitted where it was, and then corrected. Persistence's are fitted anew as the record grows.
        var fittedRows = model is null ? RoundDown(record.RowCount, bits: 4) : (int)((model.TrainedUntil - record.Start) / record.Step);
        if (fittedRows != _fittedRows)
        {
            _fittedRows = fittedRows;
            _calibrations.Clear();
        }
    }

    /// <summary>
    /// The errors over a window near the one asked for. Far ahead a few minutes make no difference, so windows there share
    /// their calibrations. Null if the history has too few errors.
    /// </summary>
    public Calibration? Near(LeadWindow window)
    {
        window = window with { First = RoundDown(Math.Min(window.First, record.RowsIn(TimeSpan.FromDays(4))), bits: 5) };
        if (!_calibrations.TryGetValue(window, out var calibration))
        {
            _calibrations[window] = calibration = Calibration.Fit(this, window, Math.Min(_fittedRows, record.RowCount));
        }

        calibration?.CatchUp();
        return calibration;
    }

    private static int RoundDown(int value, int bits)
    {
        var dropped = Math.Max(0, int.Log2(value) + 1 - bits);
        return value >> dropped << dropped;
    }
}
