using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>What the hindcasts' errors say about one lead window. All values are shares of capacity.</summary>
internal sealed class Calibration
{
    private const int FewestErrors = 48;

    private readonly Hindcasts _hindcasts;
    private readonly int _stride;
    private readonly List<Prediction> _scored;
    private readonly double[] _fittedErrors;
    private readonly Lazy<(SpreadModel Spread, BandEdge Low, BandEdge High)> _edges;
    private int _nextHindcast;
    private int _givenToEdges;

    private Calibration(Hindcasts hindcasts, LeadWindow window, int stride, List<Prediction> fitted, int nextHindcast)
    {
        (_hindcasts, Window, _stride, _scored, _nextHindcast) = (hindcasts, window, stride, fitted, nextHindcast);
        Blend = hindcasts.Leads.Over(window.First, window.End);
        _givenToEdges = fitted.Count;
        _fittedErrors = [.. fitted.Select(past => Actual(past) - past.FleetShare(Blend)).Order()];
        _edges = new(FitEdges, isThreadSafe: false);
        TotalSigma = _fittedErrors.RootMeanSquare();
        FarmSigmas = FitFarmSigmas();
    }

    public LeadWindow Window { get; }

    public Blend Blend { get; }

    /// <summary>The root mean square of the total's error, which holds the farms' full covariance.</summary>
    public double TotalSigma { get; }

    public double[] FarmSigmas { get; }

    /// <summary>The hindcasts whose outcome is known, in the order of time.</summary>
    public IReadOnlyList<Prediction> Scored => _scored;

    private WindRecord Record => _hindcasts.Record;

    /// <summary>Fits on the outcomes known by <paramref name="endRow"/>; null if they are too few.</summary>
    public static Calibration? Fit(Hindcasts hindcasts, LeadWindow window, int endRow)
    {
        var record = hindcasts.Record;
        var isFar = record.Step * window.First >= TimeSpan.FromHours(2);
        var stride = isFar ? Math.Max(1, (int)(TimeSpan.FromHours(1) / record.OriginSpacing)) : 1;
        var next = 0;
        var fitted = Outcomes(hindcasts, window, stride, endRow, ref next);
        return fitted.Count < FewestErrors ? null : new Calibration(hindcasts, window, stride, fitted, next);
    }

    public void CatchUp() => _scored.AddRange(Outcomes(_hindcasts, Window, _stride, Record.RowCount, ref _nextHindcast));

    public double Actual(Prediction past) => Record.Fleet.Share.Mean(past.Origin + Window.First, past.Origin + Window.End);

    /// <summary>The quantile of the total's error, whatever the conditions: the plain band that the calibrated one must beat.</summary>
    public double FixedQuantile(double probability) => SortedArrayStatistics.Quantile(_fittedErrors, probability);

    /// <summary>How far below and above <paramref name="forecast"/> the band's edges lie.</summary>
    /// <param name="record">The record that <paramref name="prediction"/> was made from.</param>
    /// <param name="outcomesKnown">How many of <see cref="Scored"/> the calibrated band may correct itself by.</param>
    public (double Below, double Above) Margins(
        StudySettings settings, WindRecord record, Prediction prediction, double forecast, double errorScale, int outcomesKnown)
    {
        if (settings.Band != BandKind.Calibrated)
        {
            var sigma = settings.Band == BandKind.Gaussian
                ? TotalSigma
                : Math.Sqrt(FarmSigmas.Zip(Record.Weights, (farm, weight) => farm * weight * farm * weight).Sum());
            return (Margin(settings.GammaLsl), Margin(settings.GammaWpcl));

            double Margin(double gamma) => -Normal.InvCDF(0, 1, gamma) * errorScale * sigma;
        }

        var (spread, low, high) = _edges.Value;
        for (; _givenToEdges < _scored.Count; _givenToEdges++)
        {
            var past = _scored[_givenToEdges];
            var score = AngleError(past) / spread.At(Conditions.Of(Record, past, Window, Blend));
            low.Add(-score);
            high.Add(score);
        }

        var (angle, unit) = (Angle.Of(forecast), errorScale * spread.At(Conditions.Of(record, prediction, Window, Blend)));
        return (
            forecast - Angle.ToShare(angle - (unit * low.Threshold(settings.GammaLsl, outcomesKnown))),
            Angle.ToShare(angle + (unit * high.Threshold(settings.GammaWpcl, outcomesKnown))) - forecast);
    }

    private static List<Prediction> Outcomes(Hindcasts hindcasts, LeadWindow window, int stride, int endRow, ref int next)
    {
        List<Prediction> outcomes = [];
        for (; next < hindcasts.Past.Count && hindcasts.Past[next].Origin + window.End <= endRow; next += stride)
        {
            var past = hindcasts.Past[next];
            if (hindcasts.Record.Fleet.Measured.Mean(past.Origin + window.First, past.Origin + window.End) >= 0.5)
            {
                outcomes.Add(past);
            }
        }

        return outcomes;
    }

    private double AngleError(Prediction past) => Angle.Of(Actual(past)) - Angle.Of(past.FleetShare(Blend));

    /// <summary>A farm with too few errors of its own gets the largest of the others'.</summary>
    private double[] FitFarmSigmas()
    {
        var (squares, counts) = (new double[Record.Tracks.Length], new int[Record.Tracks.Length]);
        foreach (var past in _scored)
        {
            var (from, to) = (past.Origin + Window.First, past.Origin + Window.End);
            for (var farm = 0; farm < squares.Length; farm++)
            {
                if (Record.Tracks[farm].IsMeasured(from, to))
                {
                    var error = Record.Tracks[farm].Share.Mean(from, to) - past.Share(farm, Blend);
                    squares[farm] += error * error;
                    counts[farm]++;
                }
            }
        }

        var sigmas = squares.Zip(counts, (sum, count) => count < FewestErrors ? (double?)null : Math.Sqrt(sum / count)).ToArray();
        return [.. sigmas.Select(sigma => sigma ?? sigmas.Max() ?? TotalSigma)];
    }

    private (SpreadModel, BandEdge, BandEdge) FitEdges()
    {
        var fitted = _scored[.._fittedErrors.Length];
        double[][] conditions = [.. fitted.Select(past => Conditions.Of(Record, past, Window, Blend))];
        double[] errors = [.. fitted.Select(AngleError)];

        // Forecasts whose horizons overlap share their errors, for as long as the weather lasts.
        var overlapHours = Math.Min((Record.Step * Window.End).TotalHours, 1.5 * WindRecord.Memory.TotalHours);
        var errorsPerEvent = Math.Max(1, overlapHours / (Record.OriginSpacing * _stride).TotalHours);
        var used = _hindcasts.IsGeneric ? Conditions.LevelCount : conditions[0].Length;
        var spread = new SpreadModel(conditions, used, errors, errors.Length / errorsPerEvent);
        double[] scores = [.. errors.Select((error, i) => error / spread.At(conditions[i]))];
        return (spread, new BandEdge(Array.ConvertAll(scores, score => -score), errorsPerEvent), new BandEdge(scores, errorsPerEvent));
    }
}
