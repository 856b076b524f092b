namespace Tdrc.Wind;

/// <summary>What was known at one origin, as the features of the forecast. Nothing here reads a row at or after the origin.</summary>
internal sealed class Situation
{
    public const int LinearFeatures = 32;
    public const int TreeFeatures = 21;

    private const int RecentFeatures = 20;
    private const int WindFeatures = 28;

    /// <summary>In a larger fleet, this many farms spread over the list speak for the others.</summary>
    private const int MostWatchedFarms = 32;

    private readonly WindRecord _record;
    private readonly ProviderRecord? _provider;
    private readonly int _hour;
    private readonly double[][] _recent;
    private readonly float[][] _recentForTrees;

    public Situation(WindRecord record, ProviderRecord? provider, int origin)
    {
        _record = record;
        _provider = provider;
        _hour = record.RowsIn(TimeSpan.FromHours(1));
        Origin = origin;
        Time = record.TimeOf(origin);
        _recent = Array.ConvertAll(record.Tracks, Recent);
        _recentForTrees = Array.ConvertAll(record.Tracks, RecentForTrees);
        var (sine, cosine) = Math.SinCos(Math.Tau * Time.TimeOfDay.TotalDays);
        var watched = Math.Min(record.Tracks.Length, MostWatchedFarms);
        var tracks = Enumerable.Range(0, watched).Select(i => record.Tracks[i * record.Tracks.Length / watched]);
        Fleet = [1, sine, cosine, sine * cosine, (sine * sine) - 0.5, .. tracks.SelectMany(AgainstFleet)];
    }

    public int Origin { get; }

    public DateTimeOffset Time { get; }

    /// <summary>The time of day and every farm's level and trend: a front that has reached one farm is on its way to the next.</summary>
    public double[] Fleet { get; }

    public static int FleetFeatures(int farms) => 5 + (3 * Math.Min(farms, MostWatchedFarms));

    /// <summary>Features for the change from persistence. Wind and solar farms have their own places, and so their own weights.</summary>
    public void Linear(int farm, LeadWindow window, Span<double> x)
    {
        x.Clear();
        var track = _record.Tracks[farm];
        if (track.IsSolar)
        {
            Solar(farm, window, x[WindFeatures..]);
            return;
        }

        _recent[farm].CopyTo(x);
        var last = track.Share.Before(Origin);
        var (from, to) = (Origin + window.First, Origin + window.End);
        x[RecentFeatures] = track.DailyCycle(Origin, window);
        x[RecentFeatures + 1] = _record.WindFleet.DailyCycle(Origin, window);
        if (_provider is not null)
        {
            // The provider's timing is often out by some hours, so its mean around the window matters too.
            var usual = track.Share.Before(Origin, 14 * 24 * _hour);
            x[RecentFeatures + 2] = (_provider.Mean(farm, Origin, from, to) ?? usual) - last;
            x[RecentFeatures + 3] = (_provider.Mean(farm, Origin, from - (2 * _hour), from) ?? usual) - last;
            x[RecentFeatures + 4] = (_provider.Mean(farm, Origin, to, to + (2 * _hour)) ?? usual) - last;
            x[RecentFeatures + 5] = (_provider.Mean(farm, Origin, from - (6 * _hour), to + (6 * _hour)) ?? usual) - last;
            x[RecentFeatures + 6] = (_provider.Mean(farm, Origin, Origin - _hour, Origin) ?? last) - last;
            x[RecentFeatures + 7] = (_provider.WindFleetMean(Origin, from - _hour, to + _hour) ?? usual) - last;
        }
    }

    /// <summary>Features for what the linear forecast leaves over.</summary>
    /// <param name="linear">As <see cref="Linear"/> filled it.</param>
    public void Tree(int farm, LeadWindow window, ReadOnlySpan<double> linear, double linearChange, Span<float> x)
    {
        var track = _record.Tracks[farm];
        var last = track.Persistence(Origin, window);
        ReadOnlySpan<double> values =
        [
            window.Centre,
            (Time.TimeOfDay.TotalHours + (window.Centre * _record.Step.TotalHours)) % 24,
            linearChange,
            last + linearChange,
            last,
            track.IsSolar ? track.ClearSky(Origin, window) : -1,
            linear[RecentFeatures],
            _provider is null ? 0 : last + linear[RecentFeatures + 2],
            _provider is null ? 0 : last + linear[RecentFeatures + 5],
            linear[RecentFeatures + 6],
        ];
        for (var i = 0; i < values.Length; i++)
        {
            x[i] = (float)values[i];
        }

        _recentForTrees[farm].CopyTo(x[values.Length..]);
    }

    /// <summary>How far the clouds of the last hours, day and weeks, and the provider, each lead away from persistence.</summary>
    private void Solar(int farm, LeadWindow window, Span<double> x)
    {
        var track = _record.Tracks[farm];
        var (clearSky, persistence) = (track.ClearSky(Origin, window), track.Persistence(Origin, window));
        x[0] = (clearSky * track.Clearness(Origin, 3 * _hour)) - persistence;
        x[1] = (clearSky * track.Clearness(Origin, 24 * _hour)) - persistence;
        x[2] = (clearSky * track.Clearness(Origin, 14 * 24 * _hour)) - persistence;
        x[3] = _provider is null ? 0 : (_provider.Mean(farm, Origin, Origin + window.First, Origin + window.End) - persistence) ?? x[2];
    }

    private float[] RecentForTrees(PowerTrack track)
    {
        var (own, fleet) = (track.Share, _record.WindFleet.Share);
        double[] values =
        [
            Step(own, 0),
            Step(own, 1),
            Step(own, 0) - Step(own, 1),
            own.Before(Origin, 6) - own.Before(Origin),
            own.Before(Origin, Math.Max(12, 3 * _hour)) - own.Before(Origin),
            own.Before(Origin, 24 * _hour),
            track.Movement.Before(Origin, 3),
            track.Movement.Before(Origin, 12),
            fleet.Before(Origin),
            Step(fleet, 0),
            fleet.Before(Origin, 6) - fleet.Before(Origin),
        ];
        return Array.ConvertAll(values, value => (float)value);
    }

    private double[] Recent(PowerTrack track)
    {
        var (own, fleet) = (track.Share, _record.WindFleet.Share);
        var (last, fleetLast, day) = (own.Before(Origin), fleet.Before(Origin), 24 * _hour);
        return
        [
            1,
            last - PowerTrack.UsualShare,
            Step(own, 0),
            Step(own, 1),
            Step(own, 2),
            own.Before(Origin, 6) - last,
            own.Before(Origin, Math.Max(12, 3 * _hour)) - last,
            own.Before(Origin, day) - last,
            own.Before(Origin, 3 * day) - last,
            own.Before(Origin, 30 * day) - last,
            own.Before(Origin, 365 * day) - last,
            fleetLast - last,
            Step(fleet, 0),
            Step(fleet, 1),
            fleet.Before(Origin, 6) - fleetLast,
            fleet.Before(Origin, day) - fleetLast,
            // A trend carries on less at the flat ends of the power curve.
            Step(own, 0) * (last - 0.5),
            Step(own, 0) * last * (1 - last),
            track.DailyCycle(Origin, new LeadWindow(-1, 1)),
            _record.WindFleet.DailyCycle(Origin, new LeadWindow(-1, 1)),
        ];
    }

    private double[] AgainstFleet(PowerTrack track)
    {
        var (own, fleet) = (track.Share, _record.WindFleet.Share);
        var last = own.Before(Origin);
        return [last - fleet.Before(Origin), Step(own, 0), own.Before(Origin, Math.Max(6, 2 * _hour)) - last];
    }

    private double Step(Track track, int rowsBack) => track.Before(Origin - rowsBack) - track.Before(Origin - rowsBack - 1);
}
