namespace Tdrc.Wind;

/// <summary>What was known at one origin, as the features of the forecast. Nothing here reads a row at or after the origin.</summary>
internal sealed class Situation
{
    public const int LinearFeatures = 28;
    public const int TreeFeatures = 20;

    private const int RecentFeatures = 20;

    private readonly WindRecord _record;
    private readonly ProviderRecord? _provider;
    private readonly int _hour;
    private readonly double[][] _recent;

    public Situation(WindRecord record, ProviderRecord? provider, int origin)
    {
        _record = record;
        _provider = provider;
        _hour = record.RowsIn(TimeSpan.FromHours(1));
        Origin = origin;
        Time = record.TimeOf(origin);
        _recent = [.. Enumerable.Range(0, record.Farms.Count).Select(Recent)];
        var (sine, cosine) = Math.SinCos(Math.Tau * Time.TimeOfDay.TotalDays);
        Fleet = [1, sine, cosine, sine * cosine, (sine * sine) - 0.5, .. record.Tracks.SelectMany(AgainstFleet)];
    }

    public int Origin { get; }

    public DateTimeOffset Time { get; }

    /// <summary>The time of day and every farm's level and trend: a front that has reached one farm is on its way to the next.</summary>
    public double[] Fleet { get; }

    public static int FleetFeatures(int farms) => 5 + (3 * farms);

    public double Last(int farm) => _record.Tracks[farm].Share.Before(Origin);

    /// <summary>Features for the change from the last row to the window, in a form that all farms share.</summary>
    public void Linear(int farm, LeadWindow window, Span<double> x)
    {
        _recent[farm].CopyTo(x);
        var track = _record.Tracks[farm];
        var last = Last(farm);
        var (from, to) = (Origin + window.First, Origin + window.End);
        x[RecentFeatures] = track.DailyCycle(Origin, window);
        x[RecentFeatures + 1] = _record.Fleet.DailyCycle(Origin, window);
        x[(RecentFeatures + 2)..].Clear();
        if (_provider is not null)
        {
            // The provider's timing is often out by some hours, so its mean around the window matters too.
            var usual = track.Share.Before(Origin, 14 * 24 * _hour);
            x[RecentFeatures + 2] = (_provider.Mean(farm, Origin, from, to) ?? usual) - last;
            x[RecentFeatures + 3] = (_provider.Mean(farm, Origin, from - (2 * _hour), from) ?? usual) - last;
            x[RecentFeatures + 4] = (_provider.Mean(farm, Origin, to, to + (2 * _hour)) ?? usual) - last;
            x[RecentFeatures + 5] = (_provider.Mean(farm, Origin, from - (6 * _hour), to + (6 * _hour)) ?? usual) - last;
            x[RecentFeatures + 6] = (_provider.Mean(farm, Origin, Origin - _hour, Origin) ?? last) - last;
            x[RecentFeatures + 7] = ProviderFleet(from - _hour, to + _hour, usual) - last;
        }
    }

    /// <summary>Features for what the linear forecast leaves over.</summary>
    /// <param name="linear">As <see cref="Linear"/> filled it.</param>
    public void Tree(int farm, LeadWindow window, ReadOnlySpan<double> linear, double linearChange, Span<float> x)
    {
        var track = _record.Tracks[farm];
        var last = Last(farm);
        x[0] = (float)window.Centre;
        x[1] = (float)((Time.TimeOfDay.TotalHours + (window.Centre * _record.Step.TotalHours)) % 24);
        x[2] = (float)linearChange;
        x[3] = (float)(last + linearChange);
        x[4] = (float)last;
        x[5] = (float)linear[2];
        x[6] = (float)linear[3];
        x[7] = (float)(linear[2] - linear[3]);
        x[8] = (float)linear[5];
        x[9] = (float)linear[6];
        x[10] = (float)(last + linear[7]);
        x[11] = (float)track.Movement.Before(Origin, 3);
        x[12] = (float)track.Movement.Before(Origin, 12);
        x[13] = (float)(last + linear[11]);
        x[14] = (float)linear[12];
        x[15] = (float)linear[14];
        x[16] = (float)linear[RecentFeatures];
        x[17] = (float)(_provider is null ? 0 : last + linear[RecentFeatures + 2]);
        x[18] = (float)(_provider is null ? 0 : last + linear[RecentFeatures + 5]);
        x[19] = (float)linear[RecentFeatures + 6];
    }

    private double[] Recent(int farm)
    {
        var track = _record.Tracks[farm];
        var (own, fleet) = (track.Share, _record.Fleet.Share);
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
            _record.Fleet.DailyCycle(Origin, new LeadWindow(-1, 1)),
        ];
    }

    private double[] AgainstFleet(PowerTrack track)
    {
        var (own, fleet) = (track.Share, _record.Fleet.Share);
        var last = own.Before(Origin);
        return [last - fleet.Before(Origin), Step(own, 0), own.Before(Origin, Math.Max(6, 2 * _hour)) - last];
    }

    private double Step(Track track, int rowsBack) => track.Before(Origin - rowsBack) - track.Before(Origin - rowsBack - 1);

    private double ProviderFleet(int from, int to, double fallback)
    {
        var sum = 0.0;
        for (var farm = 0; farm < _recent.Length; farm++)
        {
            sum += _record.Weights[farm] * (_provider?.Mean(farm, Origin, from, to) ?? fallback);
        }

        return sum;
    }
}
