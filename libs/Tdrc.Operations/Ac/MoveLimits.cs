namespace Tdrc.Operations;

/// <summary>
/// How far each control may move in one step. A linear model sends a control to the end of its range, so one that turns back has
/// overshot and gets less room, and one that keeps going gets more.
/// </summary>
internal sealed class MoveLimits(double[] first)
{
    private const double Shrinking = 0.6;
    private const double Growth = 1.5;

    private readonly double[] _limits = [.. first];
    private readonly double[] _lastMoves = new double[first.Length];

    public double this[int control] => _limits[control];

    public void Follow(double[] from, double[] to)
    {
        for (var control = 0; control < _limits.Length; control++)
        {
            var (move, lastMove) = (to[control] - from[control], _lastMoves[control]);
            if (Math.Abs(move) < 1e-3 * _limits[control])
            {
                continue;
            }

            if (move * lastMove < 0)
            {
                _limits[control] = Shrinking * Math.Min(_limits[control], Math.Max(Math.Abs(move), Math.Abs(lastMove)));
            }
            else if (lastMove != 0 && Math.Abs(move) > 0.99 * _limits[control])
            {
                _limits[control] = Math.Min(first[control], Growth * _limits[control]);
            }

            _lastMoves[control] = move;
        }
    }

    public void Halve()
    {
        for (var control = 0; control < _limits.Length; control++)
        {
            _limits[control] /= 2;
        }
    }
}
