namespace Tdrc.Wind;

/// <summary>One farm's or the fleet's available power, as a share of capacity with no gaps, and its running statistics.</summary>
internal sealed class PowerTrack(int rowsPerDay, bool isSolar = false)
{
    /// <summary>The share of capacity that a wind farm gives on average, for when nothing is known of it.</summary>
    public const double UsualShare = 0.33;

    private const double CycleMemoryDays = 30;

    /// <summary>What is left each day of the brightest recent day, so that the clear sky follows the sun down into winter.</summary>
    private const double ClearSkyKept = 0.99;

    /// <summary>A day can be this much brighter than any of the days before it.</summary>
    private const double ClearSkyHeadroom = 1.25;

    private readonly Track _cycle = new();
    private readonly Track _clearSky = new();

    public bool IsSolar => isSolar;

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
        _cycle.Add(double.Lerp(DayBefore(_cycle), share - Share.Before(row + 1, 7 * rowsPerDay), 1 / CycleMemoryDays));
        if (isSolar)
        {
            _clearSky.Add(Math.Max(measured ? share : 0, DayBefore(_clearSky) * (measured ? ClearSkyKept : 1)));
        }

        double DayBefore(Track track) => row < rowsPerDay ? 0 : track.Before(row + 1 - rowsPerDay);
    }

    public bool IsMeasured(int from, int to) => Measured.Mean(from, to) == 1;

    /// <summary>How far the window's time of day has lain above the week's mean in recent weeks, as known at the origin.</summary>
    public double DailyCycle(int origin, LeadWindow window) => LatestAtSameTime(_cycle, origin, window);

    /// <summary>What a solar farm gave at the window's time of day on the brightest recent day.</summary>
    public double ClearSky(int origin, LeadWindow window) => KnowsTheSun(origin) ? LatestAtSameTime(_clearSky, origin, window) : 1;

    /// <summary>A solar farm's last rows as a share of the clear sky. Dark rows say nothing, and yield to the last day.</summary>
    public double Clearness(int origin, int rows)
    {
        const double twilight = 0.03;
        var day = Share.Before(origin, rowsPerDay) / (_clearSky.Before(origin, rowsPerDay) + 1e-6);
        return Math.Min(1, (Share.Before(origin, rows) + (twilight * day)) / (_clearSky.Before(origin, rows) + twilight));
    }

    /// <summary>The most that the farm can give in the window.</summary>
    public double Ceiling(int origin, LeadWindow window) => Math.Min(1, ClearSkyHeadroom * ClearSky(origin, window));

    /// <summary>The forecast if nothing changes: the same wind, or the same clouds under a moving sun.</summary>
    public double Persistence(int origin, LeadWindow window) =>
        KnowsTheSun(origin) && window.First >= 0 ? Clearness(origin, 1) * ClearSky(origin, window) : Share.Before(origin);

    private bool KnowsTheSun(int origin) => isSolar && origin >= rowsPerDay;

    private double LatestAtSameTime(Track track, int origin, LeadWindow window) =>
        track.Before(origin + window.End - ((window.End + rowsPerDay - 1) / rowsPerDay * rowsPerDay), window.Rows);
}
