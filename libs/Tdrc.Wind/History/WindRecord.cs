using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>
/// The farms' history, checked and with its gaps filled. Rows are only ever added, and each depends on earlier rows alone.
/// An origin is a count of rows: a forecast from origin n knows the rows before n.
/// </summary>
internal sealed class WindRecord
{
    /// <summary>How long a farm's departure from what was expected lasts: about the life of a weather system's passage.</summary>
    public static readonly TimeSpan Memory = TimeSpan.FromHours(8);

    private readonly SensorCheck[] _checks;
    private readonly List<Reading>[] _readings;
    private readonly double[] _offsets;

    public WindRecord(IReadOnlyList<Farm> farms, TimeSeries history)
    {
        Farms = farms;
        Step = history.Step;
        Start = history.TimeOf(Math.Max(0, history.RowCount - (int)(WindModel.LongestHistory(Step) / Step)));
        CapacityMw = farms.Sum(farm => farm.CapacityMw);
        Weights = [.. farms.Select(farm => CapacityMw > 0 ? farm.CapacityMw / CapacityMw : 0)];
        var rowsPerDay = RowsIn(TimeSpan.FromDays(1));
        Tracks = [.. farms.Select(farm => new PowerTrack(rowsPerDay, farm.Kind == FarmKind.Solar))];
        HasSolar = Tracks.Any(track => track.IsSolar);
        Fleet = new PowerTrack(rowsPerDay);
        WindFleet = HasSolar ? new PowerTrack(rowsPerDay) : Fleet;
        _checks = [.. farms.Select(_ => new SensorCheck(Math.Max(6, RowsIn(TimeSpan.FromHours(2)))))];
        _readings = [.. farms.Select(_ => new List<Reading>())];
        _offsets = new double[farms.Count];
        Append(history);
    }

    public IReadOnlyList<Farm> Farms { get; }

    public double CapacityMw { get; }

    /// <summary>Each farm's share of the installed capacity.</summary>
    public double[] Weights { get; }

    public DateTimeOffset Start { get; }

    public TimeSpan Step { get; }

    public PowerTrack[] Tracks { get; }

    /// <summary>The total. A row counts as measured if any farm was.</summary>
    public PowerTrack Fleet { get; }

    public bool HasSolar { get; }

    /// <summary>The wind farms' total, as a share of their own capacity.</summary>
    public PowerTrack WindFleet { get; }

    public int RowCount => Fleet.Share.Count;

    public DateTimeOffset End => TimeOf(RowCount);

    public TimeSpan OriginSpacing =>
        Step * RowsIn(TimeSpan.FromMinutes(Farms.Count switch { <= 8 => 15, <= 16 => 30, <= 64 => 60, _ => 300 }));

    public TimeSpan MeasuredTime(PowerTrack track) => Step * Math.Round(track.Measured.Mean(0, RowCount) * RowCount);

    public DateTimeOffset TimeOf(int row) => Start.AddTicks(Step.Ticks * row);

    public int RowsIn(TimeSpan span) => Math.Max(1, (int)Math.Round(span / Step));

    public IReadOnlyList<Reading> Readings(int farm) => _readings[farm];

    /// <summary>A value measured after the last row, as a share of capacity; NaN if it is not to be trusted.</summary>
    public double LiveShare(int farm, double mw)
    {
        var share = ShareOf(farm, mw);
        return SensorCheck.IsInRange(share) && !_checks[farm].IsStuckAt(share) ? Math.Clamp(share, 0, 1) : double.NaN;
    }

    /// <summary>
    /// The measured origins from <paramref name="first"/> on, for learning and for scoring. They are 15 minutes apart at the
    /// closest, as nearer ones only repeat each other, and further in a large fleet, to bound the work.
    /// </summary>
    public IEnumerable<int> Origins(int first)
    {
        var spacing = RowsIn(OriginSpacing);
        for (var origin = Math.Max(first, 1); origin <= RowCount; origin++)
        {
            if (TimeOf(origin).UtcTicks / Step.Ticks % spacing == 0 && Fleet.IsMeasured(origin - 1, origin))
            {
                yield return origin;
            }
        }
    }

    /// <summary>Adds the rows that lie after the last one; time that <paramref name="rows"/> skips becomes a gap.</summary>
    public void Append(TimeSeries rows)
    {
        if (rows.Names.Count != Farms.Count || rows.Step != Step || (rows.Start - Start).Ticks % Step.Ticks != 0)
        {
            throw new ArgumentException("The rows need a column for each farm, on the same time steps as the history.", nameof(rows));
        }

        var shares = new double[Farms.Count];
        for (var row = rows.RowAt(End); row < rows.RowCount; row++)
        {
            for (var farm = 0; farm < shares.Length; farm++)
            {
                var share = row < 0 ? double.NaN : ShareOf(farm, rows.Column(farm)[row]);
                var reading = _checks[farm].Judge(share);
                _readings[farm].Add(reading);
                shares[farm] = reading == Reading.Good ? Math.Clamp(share, 0, 1) : double.NaN;
            }

            AddRow(shares);
        }
    }

    private double ShareOf(int farm, double mw) => Farms[farm].CapacityMw > 0 ? mw / Farms[farm].CapacityMw : double.NaN;

    /// <summary>A silent wind farm follows the others, while its last offset from them fades. A solar farm keeps its clouds.</summary>
    private void AddRow(double[] shares)
    {
        var fading = Math.Exp(-Step / Memory);
        var others = WindMean(shares) ?? double.Lerp(PowerTrack.UsualShare, WindFleet.Share.Before(RowCount), fading);
        var anyMeasured = false;
        foreach (var (farm, track) in Tracks.Index())
        {
            var measured = !double.IsNaN(shares[farm]);
            anyMeasured |= measured;
            _offsets[farm] = measured ? shares[farm] - others : _offsets[farm] * fading;
            if (!measured)
            {
                shares[farm] =
                    track.IsSolar ? track.Persistence(RowCount, new LeadWindow(0, 1)) : Math.Clamp(others + _offsets[farm], 0, 1);
            }

            track.Add(shares[farm], measured);
        }

        Fleet.Add(Vectors.Dot(Weights, shares), anyMeasured);
        if (HasSolar)
        {
            WindFleet.Add(WindMean(shares) ?? 0, anyMeasured);
        }
    }

    /// <summary>Over the wind farms that have a value, if any has.</summary>
    private double? WindMean(double[] shares)
    {
        var (sum, weight) = (0.0, 0.0);
        for (var farm = 0; farm < shares.Length; farm++)
        {
            if (!double.IsNaN(shares[farm]) && !Tracks[farm].IsSolar)
            {
                sum += Weights[farm] * shares[farm];
                weight += Weights[farm];
            }
        }

        return weight > 0 ? sum / weight : null;
    }
}
