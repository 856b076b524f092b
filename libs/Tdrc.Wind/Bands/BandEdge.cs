namespace Tdrc.Wind;

/// <summary>
/// One side of the calibrated band. A score is an error in units of the spread that its conditions led us to expect. The edge
/// stands at a quantile of the scores, and then moves out at each miss and creeps in between misses, so that the rate of
/// misses returns to the promise when the wind changes its habits.
/// </summary>
internal sealed class BandEdge
{
    /// <summary>The correction forgets at the pace of this many independent misses: any faster and it would follow chance.</summary>
    private const double MissesRemembered = 10;

    /// <summary>A quantile with fewer scores beyond it than this is taken from an exponential tail instead.</summary>
    private const int FewestInTail = 10;

    private const int RiskLevelsRemembered = 16;

    private readonly double _scoresPerEvent;
    private readonly List<double> _scores;
    private readonly double[] _descending;
    private readonly double _tailScale;
    private readonly Dictionary<double, (int Scores, double Correction)> _corrections = [];

    /// <param name="scores">Positive on this side, in the order of time.</param>
    /// <param name="scoresPerEvent">How many neighbouring scores amount to one independent one.</param>
    public BandEdge(double[] scores, double scoresPerEvent)
    {
        _scoresPerEvent = scoresPerEvent;
        _scores = [.. scores];
        _descending = [.. scores];
        Array.Sort(_descending);
        Array.Reverse(_descending);
        var tail = Math.Max(FewestInTail, scores.Length / 20);

        // A history without a single surprise must still leave the correction something to move by.
        _tailScale = Math.Max(0.1, _descending.Take(tail).Average() - _descending[tail]);
    }

    public void Add(double score) => _scores.Add(score);

    /// <summary>The score that is exceeded with probability <paramref name="gamma"/>, as judged after the first so many.</summary>
    public double Threshold(double gamma, int scoresKnown)
    {
        // A quantile that rests on few events is itself uncertain, so we aim at m / (m + 1) of a promise that expects m of them.
        var events = gamma * _descending.Length / _scoresPerEvent;
        var aim = Math.Max(gamma * events / (events + 1), double.Epsilon);
        var quantile = Quantile(aim);
        var (first, correction) = _corrections.TryGetValue(gamma, out var kept) && kept.Scores <= scoresKnown ? kept : default;
        var stride = _tailScale / (MissesRemembered * _scoresPerEvent);
        for (var i = first; i < scoresKnown; i++)
        {
            // A long calm brings no misses, and must not leave the band too narrow for the wind that follows.
            correction = Math.Max(correction + (stride * ((_scores[i] > quantile + correction ? 1 : 0) - aim)), -_tailScale);
        }

        if (_corrections.Count > RiskLevelsRemembered)
        {
            _corrections.Clear();
        }

        _corrections[gamma] = (scoresKnown, correction);
        return quantile + correction;
    }

    private double Quantile(double gamma)
    {
        var beyond = gamma * _descending.Length;
        return beyond >= FewestInTail
            ? _descending[Math.Min((int)beyond, _descending.Length - 1)]
            : _descending[FewestInTail] + (_tailScale * (Math.Log(FewestInTail) - Math.Log(beyond)));
    }
}
