namespace Tdrc.Wind;

/// <summary>One farm's or the fleet's available power, as a share of capacity with no gaps, and its running statistics.</summary>
internal sealed class PowerTrack(int rowsPerDay)
{
    /// <summary>The share of capacity that a wind farm gives on average, for when nothing is known of it.</summary>
    public const double UsualShare = 0.33;

    private const double CycleMemoryDays = 30;

    private readonly Track _cycle = new();

    public Track Share { get; } = new(UsualShare);

    /// <summary>The size of each row's step from the row before.</summary>
    public Track Movement { get; } = new();

    /// <summary>1 where the share was measured, 0 where it was filled in.</summary>
    public Track Measured { get; } = new();

    /// <summary>The end of the last measured row.</summary>
    public int MeasuredEnd { get; private set; }

    public void Add(double share, bool measured)
    {
        var row = Share.Count;
        Movement.Add(row == 0 ? 0 : Math.Abs(share - Share.Before(row)));
        Share.Add(share);
        Measured.Add(measured ? 1 : 0);
        MeasuredEnd = measured ? row + 1 : MeasuredEnd;
        var dayBefore = row < rowsPerDay ? 0 : _cycle.Before(row + 1 - rowsPerDay);
        _cycle.Add(double.Lerp(dayBefore, share - Share.Before(row + 1, 7 * rowsPerDay), 1 / CycleMemoryDays));
    }

    public bool IsMeasured(int from, int to) => Measured.Mean(from, to) == 1;

    /// <summary>How far the window's time of day has lain above the week's mean in recent weeks, as known at the origin.</summary>
    public double DailyCycle(int origin, LeadWindow window)
    {
        var end = origin + window.End - ((window.End + rowsPerDay - 1) / rowsPerDay * rowsPerDay);
        return _cycle.Before(end, window.Rows);
    }
}
