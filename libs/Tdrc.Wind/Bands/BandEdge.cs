namespace Tdrc.Wind;

/// <summary>
/// One side of the calibrated band. Each error is scored in units of the spread that its conditions led us to expect. The edge
/// stands at a quantile of those scores, and then moves out at each miss and creeps in between misses, so that the rate of
/// misses returns to the promise when the wind changes its habits.
/// </summary>
internal sealed class BandEdge
{
    /// <summary>The correction forgets at the pace of this many independent misses: any faster and it would follow chance.</summary>
    private const double MissesRemembered = 10;

    /// <summary>A quantile with fewer scores beyond it than this is taken from the tail's shape instead.</summary>
    private const int FewestInTail = 10;

    private readonly SpreadModel _spread;
    private readonly double _errorsPerEvent;
    private readonly List<double> _scores;
    private readonly double[] _descending;
    private readonly double _tailScale;
    private (double Gamma, int Errors, double Correction) _latest;

    /// <param name="errors">Positive on this side, in the order of time.</param>
    /// <param name="errorsPerEvent">How many neighbouring errors amount to one independent one.</param>
    public BandEdge(double[][] conditions, double[] errors, double errorsPerEvent)
    {
        _errorsPerEvent = errorsPerEvent;
        _spread = new SpreadModel(conditions, errors, errors.Length / errorsPerEvent);
        _scores = [.. errors.Select((error, i) => error / _spread.At(conditions[i]))];
        _descending = [.. _scores];
        Array.Sort(_descending);
        Array.Reverse(_descending);
        var tail = Math.Max(FewestInTail, errors.Length / 20);
        _tailScale = _descending.Take(tail).Average() - _descending[tail];
    }

    public void Add(double[] conditions, double error) => _scores.Add(error / _spread.At(conditions));

    /// <summary>The error that is exceeded with probability <paramref name="gamma"/>, as judged after the first so many errors.</summary>
    public double Margin(double[] conditions, double gamma, int errors)
    {
        // A new error beats the k-th largest of n with probability k / (n + 1), but a quantile taken from few events is
        // itself uncertain, and aiming at one event fewer keeps the promise more often than not.
        var events = gamma * _descending.Length / _errorsPerEvent;
        var aim = gamma * events / (events + 1);
        var quantile = Quantile(aim);
        if (_latest.Gamma != gamma || _latest.Errors > errors)
        {
            _latest = (gamma, 0, 0);
        }

        var correction = _latest.Correction;
        var stride = _tailScale / (MissesRemembered * _errorsPerEvent);
        for (var i = _latest.Errors; i < errors; i++)
        {
            // A long calm brings no misses, and must not leave the band too narrow for the wind that follows.
            correction = Math.Max(correction + (stride * ((_scores[i] > quantile + correction ? 1 : 0) - aim)), -_tailScale);
        }

        _latest = (gamma, errors, correction);
        return (quantile + correction) * _spread.At(conditions);
    }

    private double Quantile(double gamma)
    {
        var beyond = gamma * _descending.Length;
        return beyond >= FewestInTail
            ? _descending[Math.Min((int)beyond, _descending.Length - 1)]
            : _descending[FewestInTail] + (_tailScale * Math.Log(FewestInTail / beyond));
    }
}
