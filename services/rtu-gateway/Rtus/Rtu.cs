using System.Runtime.InteropServices;
using Tdrc.Gateway.Points;
using Tdrc.Iec104;
using Tdrc.Simulation;

namespace Tdrc.Gateway.Rtus;

internal sealed record RaisedEvent(string Tag, double Value, DateTimeOffset Time, Cause Cause);

/// <summary>One station's view of the grid: it decides which changes are worth a report. One thread at a time may use it.</summary>
internal sealed class Rtu
{
    /// <summary>The scan point counts the scans, and starts again before a float would lose count.</summary>
    private const int ScanCounts = 1_000_000;

    /// <summary>They are written with every save of the run.</summary>
    private const int MostSavedEvents = 10_000;

    private readonly Queue<RaisedEvent> _unacknowledged = new();
    private readonly Dictionary<int, Channel> _channels;
    private readonly GatewaySettings _settings;
    private readonly List<InformationObject> _statuses = [];
    private readonly List<InformationObject> _measurands = [];
    private DateTimeOffset _nextCyclic;
    private long _interrogationsSeen;
    private long? _lostReported;
    private int _scans;

    public Rtu(
        int number, IReadOnlyList<GridPoint> points, Func<Control, double, string?> operate, TimeProvider clock, GatewaySettings settings)
    {
        (Name, Points, _settings) = ($"rtu{number}", points, settings);
        _channels = points.OfType<Measurement>().OrderBy(point => point.Address)
            .ToDictionary(point => point.Address, point => new Channel(point));
        StationPoint[] own =
        [
            new(PointMap.ScanAddress, TypeId.TimedShortFloat),
            new(PointMap.LostAddress, TypeId.TimedCounter) { RaisesEvents = false },
            .. points.OfType<Measurement>().Select(point => new StationPoint(point.Address, point.Type, (int)point.Element)),
        ];
        var controls = points.OfType<Control>().Select(control =>
            new StationControl(control.Address, control.Type, command => operate(control, command.Value))
            {
                NeedsSelection = control.NeedsSelection,
            });

        // The grid clock is not a master's to set, so a synchronisation is confirmed only if it changes nothing that matters.
        var window = TimeSpan.FromSeconds(settings.CommandWindowSeconds);
        Station = new Station(number, own, controls, clock) { SetClock = time => (time - clock.GetUtcNow()).Duration() <= window };
    }

    public string Name { get; }

    public IReadOnlyList<GridPoint> Points { get; }

    public Station Station { get; }

    /// <summary>The events that the FEP may not have, oldest first.</summary>
    public IEnumerable<RaisedEvent> UnacknowledgedEvents => _unacknowledged;

    /// <summary>Takes the first values, before any master can ask for them.</summary>
    public void Prime(GridReading reading) =>
        Station.Update([.. _channels.Values.Select(channel => channel.Take(channel.Sense(reading), reading.Time))]);

    /// <summary>Reports a status change at its own time, if this RTU holds the point.</summary>
    public void Raise(int address, double value, DateTimeOffset time, Cause cause)
    {
        if (_channels.TryGetValue(address, out var channel))
        {
            var change = channel.Take(new InformationObject(address, value), time);
            Report(address, new RaisedEvent(channel.Point.Tag, value, change.Time ?? time, cause));
        }
    }

    /// <summary>Reports an event of the last run just as it was, so that the history knows it if it has it already.</summary>
    public void RaiseAgain(RaisedEvent raised)
    {
        if (_channels.Values.FirstOrDefault(channel => channel.Point.Tag == raised.Tag) is { } known)
        {
            Report(known.Point.Address, raised);
        }
    }

    /// <summary>The FEP has acknowledged all that was reported.</summary>
    public void ForgetEvents() => _unacknowledged.Clear();

    public void ReportChanges(GridReading reading, DateTimeOffset time) =>
        Report(
            reading, time, Cause.Spontaneous, Cause.Spontaneous, (channel, sensed) => channel.HasMoved(sensed, _settings.DeadBandFactor));

    /// <param name="lost">What this RTU's queue for the FEP has dropped, in all.</param>
    public void Scan(GridReading reading, long lost)
    {
        // A master dates an interrogation's answers by its own clock. Time-tagged values after it settle which is newer.
        var interrogations = Station.Interrogations;
        var wasInterrogated = interrogations != _interrogationsSeen;
        if (reading.Time >= _nextCyclic || wasInterrogated)
        {
            (_nextCyclic, _interrogationsSeen) = (reading.Time.AddSeconds(_settings.CyclicSeconds), interrogations);
            Report(reading, reading.Time, Cause.Background, Cause.Periodic, (_, _) => true);
        }
        else
        {
            ReportChanges(reading, reading.Time);
        }

        if (lost != _lostReported || wasInterrogated)
        {
            _lostReported = lost;
            Station.Report(Cause.Spontaneous, new InformationObject(PointMap.LostAddress, lost % int.MaxValue, Time: reading.Time));
        }

        Station.Report(Cause.Spontaneous, new InformationObject(PointMap.ScanAddress, ++_scans % ScanCounts, Time: reading.Time));
    }

    private void Report(int address, RaisedEvent raised)
    {
        Station.Report(raised.Cause, new InformationObject(address, raised.Value, Time: raised.Time));
        _unacknowledged.Enqueue(raised);
        if (_unacknowledged.Count > MostSavedEvents)
        {
            _unacknowledged.Dequeue();
        }
    }

    private void Report(
        GridReading reading, DateTimeOffset time, Cause ofStatus, Cause ofMeasurand, Func<Channel, InformationObject, bool> isDue)
    {
        _statuses.Clear();
        _measurands.Clear();
        foreach (var channel in _channels.Values)
        {
            var sensed = channel.Sense(reading);
            if (isDue(channel, sensed))
            {
                (channel.Point.IsStatus ? _statuses : _measurands).Add(channel.Take(sensed, time));
            }
        }

        Station.Report(ofStatus, CollectionsMarshal.AsSpan(_statuses));
        Station.Report(ofMeasurand, CollectionsMarshal.AsSpan(_measurands));
    }

    private sealed class Channel(Measurement point)
    {
        private InformationObject _reported;

        public Measurement Point => point;

        public InformationObject Sense(GridReading reading) =>
            new(
                point.Address,
                (float)point.Read(reading),
                point.NeedsAcSolution && !reading.VoltagesValid ? Quality.Invalid : Quality.Good);

        public bool HasMoved(InformationObject sensed, double factor) =>
            sensed.Quality != _reported.Quality || point.Band.IsPassed(_reported.Value, sensed.Value, factor);

        /// <summary>
        /// No two values of a point share a time, even while the clock stands still: time is what orders them in the history.
        /// </summary>
        public InformationObject Take(InformationObject sensed, DateTimeOffset time)
        {
            var isRepeat = sensed.Value == _reported.Value && sensed.Quality == _reported.Quality;
            var earliest = _reported.Time?.AddMilliseconds(isRepeat ? 0 : 1);
            return _reported = sensed with { Time = earliest > time ? earliest : time };
        }
    }
}
