using System.Collections.Frozen;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>Turns one link's ASDUs into tagged samples. One task at a time may use it.</summary>
internal sealed class SampleMapper
{
    private const int MostWarnings = 20;

    private static readonly TimeSpan UsualTolerance = TimeSpan.FromSeconds(2);

    /// <summary>Lets the rest of a backlog pass before the station is asked what holds.</summary>
    private static readonly TimeSpan DoubtDelay = TimeSpan.FromSeconds(1);

    private readonly FrozenDictionary<long, PointRecord> _records;
    private readonly HashSet<string> _warned = [];
    private readonly string _scanTag;
    private readonly string _lostTag;
    private readonly TimeTags _timeTags;
    private readonly TimeSpan _tolerance;
    private readonly GridClock _grid;
    private readonly TimeProvider _wall;

    public SampleMapper(Iec104Link link, IReadOnlyList<Iec104Point> points, GridClock grid, TimeProvider wall)
    {
        _scanTag = Tags.RtuScan(link.Name);
        _lostTag = Tags.RtuLost(link.Name);
        _timeTags = link.TimeTags ?? (points.Any(point => point.Tag == _scanTag) && !link.IsOutside ? TimeTags.Trusted : TimeTags.Checked);
        _tolerance = link.ClockTolerance ?? UsualTolerance;
        _grid = grid;
        _wall = wall;
        Stations = points.GroupBy(point => point.CommonAddress).ToFrozenDictionary(
            station => station.Key,
            station => new StationState(
                station.Key, new StationClock(grid, wall, _tolerance, keepsRealTime: link.IsOutside && _timeTags != TimeTags.Trusted))
            {
                Values = InterrogationOf(station.Where(point => point.Kind is PointKind.Analog or PointKind.Status)),
                Counters = InterrogationOf(station.Where(point => point.Kind == PointKind.Counter)),
            });
        _records = points.Where(point => point.Type.IsMonitor()).ToFrozenDictionary(
            point => Key(point.CommonAddress, point.Address), point => new PointRecord(point, Stations[point.CommonAddress]));
    }

    public FrozenDictionary<int, StationState> Stations { get; }

    /// <summary>Told once of each point or type that the list does not cover.</summary>
    public required Action<string> Warn { get; init; }

    /// <summary>Takes a fault's key with its message, or with null when it has gone.</summary>
    public required Action<string, string?> SetFault { get; init; }

    public void Map(Asdu asdu, List<Sample> samples)
    {
        if (!asdu.Type.IsKnown())
        {
            WarnOnce($"skipping type {(int)asdu.Type}, which is not supported");
        }

        if (!asdu.Type.IsMonitor() || asdu.IsTest || asdu.IsRefusal)
        {
            return;
        }

        var arrivalMs = _grid.GetUtcNow().ToUnixTimeMilliseconds();
        Stations.GetValueOrDefault(asdu.CommonAddress)?.Clock.NoteReport();
        foreach (var item in asdu.Objects)
        {
            if (!_records.TryGetValue(Key(asdu.CommonAddress, item.Address), out var record))
            {
                WarnOnce($"skipping common address {asdu.CommonAddress}, IOA {item.Address}, which the point list lacks");
            }
            else if (ToSample(asdu, item, record, arrivalMs) is { } sample)
            {
                samples.Add(record.Last = sample);
            }
        }
    }

    private static long Key(int commonAddress, int address) => ((long)commonAddress << 24) | (uint)address;

    private static bool IsAnswer(Asdu asdu) => asdu.Cause is >= Cause.Interrogated and < Cause.UnknownType;

    private static Sample ValueOf(TypeId type, InformationObject item, Iec104Point point)
    {
        var isDouble = type.Untimed() == TypeId.DoublePoint;
        var value = point.FromWire(isDouble ? (item.Value == 2 ? 1 : 0) : item.Value);
        var isValid = double.IsFinite(value) && (!isDouble || item.Value is 1 or 2);
        return new Sample
        {
            Tag = point.Tag,
            Value = double.IsFinite(value) ? value : 0,
            Quality = (uint)(isValid ? item.Quality : item.Quality | Quality.Invalid),
        };
    }

    private Interrogation? InterrogationOf(IEnumerable<Iec104Point> points) =>
        points.Select(point => point.Address).ToList() is [_, ..] addresses ? new Interrogation(addresses, _wall) : null;

    private Sample? ToSample(Asdu asdu, InformationObject item, PointRecord record, long arrivalMs)
    {
        var point = record.Point;
        if (IsAnswer(asdu))
        {
            (point.Kind == PointKind.Counter ? record.Station.Counters : record.Station.Values)?.Hear(item.Address);
        }

        var sample = ValueOf(asdu.Type, item, point);
        if (!HasListedType(asdu.Type, record) || !point.CheckState(sample.Value, SetFault))
        {
            var flagged = new Sample { Tag = point.Tag, Value = record.Last?.Value ?? 0, Quality = (uint)Quality.Invalid };
            flagged.TimeMs = Math.Max(arrivalMs, record.Newest?.TimeMs ?? 0);
            return record.Newest = flagged;
        }

        var sourceMs = SourceTime(asdu, item, record.Station.Clock);
        if (sourceMs is null && (point.Tag == _scanTag || point.Tag == _lostTag))
        {
            // An interrogation overtakes the station's backlog, and these two mean something only in their place in it.
            return null;
        }

        sample.TimeMs = sourceMs ?? arrivalMs;
        sample.IsEvent = point.Kind == PointKind.Status && asdu.Cause is Cause.Spontaneous or Cause.RemoteCommand or Cause.LocalCommand;
        var slackMs = _tolerance.TotalMilliseconds * Math.Max(1, _grid.Speed);
        var isSecondCopy = sample.IsEvent && record.PairEvent(sample, asdu.Type.HasTime(), _wall.GetUtcNow(), slackMs);
        if (_timeTags != TimeTags.Trusted && !isSecondCopy)
        {
            KeepInOrder(sample, isTimed: sourceMs is not null, record);
        }

        return sample;
    }

    private bool HasListedType(TypeId type, PointRecord record)
    {
        var point = record.Point;
        var isWrong = !point.Accepts(type);
        if (isWrong != record.HasWrongType)
        {
            record.HasWrongType = isWrong;
            var message = $"{point.Tag} is invalid: IOA {point.Address} comes as type {(int)type}, "
                + $"and the point list says {(int)point.Type}";
            SetFault($"type.{point.CommonAddress}.{point.Address}", isWrong ? message : null);
        }

        return !isWrong;
    }

    private long? SourceTime(Asdu asdu, InformationObject item, StationClock clock)
    {
        if (!asdu.Type.HasTime() || _timeTags == TimeTags.Ignored)
        {
            return null;
        }

        var tag = item.TimeQuality.HasFlag(TimeQuality.Invalid) ? null : item.Time;
        if (_timeTags == TimeTags.Trusted)
        {
            return tag?.ToUnixTimeMilliseconds();
        }

        if (asdu.Type == TypeId.TimedCounter)
        {
            return tag is { } freeze ? clock.PlaceFreeze(freeze) : null;
        }

        // An answer's tag may be that of the last change, which says nothing of the clock or of the present.
        if (IsAnswer(asdu) || asdu.Cause is Cause.Request or Cause.Background)
        {
            return null;
        }

        if (tag is not { } valid)
        {
            clock.NoteInvalidTag();
            return null;
        }

        return clock.Place(valid);
    }

    // The history must end with the value that holds, although two clocks date its reports.
    private static void KeepInOrder(Sample sample, bool isTimed, PointRecord record)
    {
        if (record.Newest is not { } newest || sample.TimeMs >= newest.TimeMs)
        {
            record.Newest = sample;
        }
        else if (!isTimed || !record.Station.Clock.IsCatchingUp)
        {
            sample.TimeMs = newest.TimeMs;
            record.Newest = sample;
        }
        else if (sample.Value != newest.Value || sample.Quality != newest.Quality)
        {
            record.Station.Values?.Want(DoubtDelay);
        }
    }

    private void WarnOnce(string message)
    {
        if (_warned.Count < MostWarnings && _warned.Add(message))
        {
            Warn(message);
        }
    }
}
