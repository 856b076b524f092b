namespace Tdrc.Wind;

internal enum Reading
{
    Good,
    Missing,
    OutOfRange,
    Stuck,
}

/// <summary>Judges one farm's readings as they arrive. A verdict never changes afterwards, so it cannot carry the future back.</summary>
internal sealed class SensorCheck(int stuckRows)
{
    private double _repeated = double.NaN;
    private int _repeats;

    public static bool IsInRange(double share) => share is >= -0.05 and <= 1.1;

    public bool IsStuckAt(double share) => _repeats >= stuckRows && share == _repeated;

    public Reading Judge(double share)
    {
        if (double.IsNaN(share))
        {
            return Reading.Missing;
        }

        if (!IsInRange(share))
        {
            return Reading.OutOfRange;
        }

        // Calm and full output are the two levels at which real wind power stands still.
        var mayStandStill = share is < 0.02 or > 0.95;
        _repeats = share == _repeated && !mayStandStill ? _repeats + 1 : 1;
        _repeated = share;
        return _repeats >= stuckRows ? Reading.Stuck : Reading.Good;
    }
}
