using Tdrc.Gateway.Points;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Gateway.Outside;

/// <summary>
/// Closes the loop through outside equipment. Its power enters the simulation as it is heard, and ten times a second the simulation moves
/// on and its values go out.
/// </summary>
internal sealed partial class HardwareLoop(
    OutsideList list,
    SimulatedGrid grid,
    MqttLink mqtt,
    GridClock clock,
    GatewaySettings settings,
    TimeProvider wall,
    ILogger<HardwareLoop> log) : BackgroundService
{
    private const int TickMs = 100;

    private static readonly TimeSpan StatusPeriod = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly Dictionary<Control, double> _orders = [];
    private readonly ExternalWatch[] _watches =
        [.. list.Externals.Select(tags => new ExternalWatch(tags, TimeSpan.FromSeconds(settings.HoldSeconds), wall))];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        foreach (var note in list.Notes)
        {
            LogFault(note);
        }

        if (_watches.Length == 0 && list.Feeds.Count == 0)
        {
            return;
        }

        mqtt.Subscribe(Topics.LoopField(Topics.Any), LoopValues.Parser, Hear);
        var published = new LoopStatus();
        var publishedAt = wall.GetTimestamp();
        while (true)
        {
            await Task.Delay(UntilNextTick(), wall, stoppingToken);
            var status = Review();
            var reading = grid.Couple(simulator => list.Feeds.Count > 0 ? simulator.Truth() : null);
            if (reading is not null)
            {
                await mqtt.TryPublishAsync(Topics.LoopFeed, FeedOf(reading), stoppingToken);
            }

            if (!status.Equals(published) || wall.GetElapsedTime(publishedAt) >= StatusPeriod)
            {
                LogNewFaults(status, published);
                published = status;
                publishedAt = wall.GetTimestamp();
                await mqtt.TryPublishAsync(Topics.LoopStatus, status, stoppingToken);
            }
        }
    }

    // At real speed a tick falls just after a step of the simulation is due, so that no answer waits for two.
    private TimeSpan UntilNextTick() =>
        TimeSpan.FromMilliseconds(clock.Speed == 1 ? TickMs + 2 - (clock.GetUtcNow().Millisecond % TickMs) : TickMs);

    private LoopValues FeedOf(GridReading reading)
    {
        var feed = new LoopValues();
        foreach (var point in list.Feeds.Where(point => reading.VoltagesValid || !point.NeedsAcSolution))
        {
            // A double point is 1 or 2 on the wire, and 0 or 1 as a tag.
            feed.Values[point.Tag] = point.Read(reading) - (point.Type == Iec104.TypeId.TimedDoublePoint ? 1 : 0);
        }

        return feed;
    }

    private void Hear(LoopValues field)
    {
        var values = field.Values;
        lock (_gate)
        {
            foreach (var control in list.Controls)
            {
                if (values.TryGetValue(control.Tag, out var value) && value != _orders.GetValueOrDefault(control, double.NaN))
                {
                    _orders[control] = value;
                    grid.NoteExternalOrder(new GridControl(control.Kind, control.Index, value));
                }
            }

            foreach (var watch in _watches)
            {
                if (watch.Hear(values) is { } reading)
                {
                    grid.SetExternal(watch.Element, reading);
                }
            }
        }
    }

    private LoopStatus Review()
    {
        lock (_gate)
        {
            foreach (var watch in _watches.Where(watch => watch.TakeTrip()))
            {
                grid.SetExternal(watch.Element, null);
            }

            return new LoopStatus { Faults = { _watches.Select(watch => watch.Fault).OfType<Fault>() } };
        }
    }

    private void LogNewFaults(LoopStatus status, LoopStatus before)
    {
        foreach (var fault in status.Faults.ExceptBy(before.Faults.Select(known => known.Key), fault => fault.Key))
        {
            LogFault(fault.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Fault}")]
    private partial void LogFault(string fault);
}
