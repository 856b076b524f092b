using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>What a link does on its started connection: it asks for the state, and spools all that comes before it acknowledges.</summary>
internal sealed class Iec104Session(
    Iec104Link link, IReadOnlyList<Iec104Point> points, SampleMapper mapper, Iec104Client client, LinkContext context)
{
    private static readonly TimeSpan ReviewPeriod = TimeSpan.FromMilliseconds(250);

    /// <summary>The stations of one link often restart together, and need not each be asked once for every other.</summary>
    private static readonly TimeSpan RestartDelay = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Iec104Point[] _feeds = [.. points.Where(point => point.Role == PointRole.Feed)];

    /// <summary>Runs until the connection fails.</summary>
    public Task RunAsync(CancellationToken cancellation)
    {
        ForEachStation(station =>
        {
            station.Clock.NoteConnect();
            Greet(station);
        });
        return Together.RunAsync(
            cancellation,
            ReceiveAsync,
            stop => context.Loop.FeedAsync(FeedAsync, stop),
            stop => RepeatAsync(ReviewPeriod, Review, stop),
            stop => RepeatAsync(link.ClockPeriod, Synchronise, stop),
            stop => RepeatAsync(link.InterrogationPeriod, station => Ask(station, station.Values), stop),
            stop => RepeatAsync(link.CounterPeriod, station => Ask(station, station.Counters), stop));
    }

    private void Greet(StationState station)
    {
        if (link.ClockPeriod is not null)
        {
            Synchronise(station);
        }

        Ask(station, station.Values);
        Ask(station, station.Counters);
    }

    private void Synchronise(StationState station) => client.SynchroniseClock(station.CommonAddress, station.Clock.Now);

    private void Ask(StationState station, Interrogation? interrogation)
    {
        interrogation?.Want();
        SendWhatIsDue(station);
    }

    private void SendWhatIsDue(StationState station)
    {
        if (station.Values?.TakeTurn() == true)
        {
            client.Interrogate(station.CommonAddress);
        }

        if (station.Counters?.TakeTurn() == true)
        {
            client.ReadCounters(station.CommonAddress);
        }
    }

    private void Review(StationState station)
    {
        void Report(string key, string? fault) => context.Status.SetFault(
            $"{key}.{station.CommonAddress}", fault is null ? null : $"station {station.CommonAddress} {fault}");

        SendWhatIsDue(station);
        Report("clock", station.Clock.Fault);
        Report("interrogation", station.Values?.Fault is { } fault ? $"{fault} the interrogation, which is being repeated" : null);
        Report("counters", station.Counters?.Fault is { } other ? $"{other} the counter interrogation, which is being repeated" : null);
    }

    private async Task ReceiveAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var asdus = await client.ReceiveAsync(cancellation);
            List<Sample> samples = new(asdus.Sum(asdu => asdu.Objects.Count));
            lock (_gate)
            {
                foreach (var asdu in asdus)
                {
                    mapper.Map(asdu, samples);
                    Heed(asdu);
                }
            }

            foreach (var sample in samples)
            {
                var isGood = (sample.Quality & ~(uint)Quality.Substituted) == 0;
                context.Loop.Offer(sample.Tag, isGood ? sample.Value : null);
            }

            var storage = context.Store(samples);
            client.Acknowledge();
            if (storage == Storage.NeedsAllValues)
            {
                ForEachStation(station => Ask(station, station.Values));
            }
        }
    }

    private void Heed(Asdu asdu)
    {
        if (asdu.Type.IsMonitor() || !mapper.Stations.TryGetValue(asdu.CommonAddress, out var station))
        {
            return;
        }

        switch (asdu.Type)
        {
            case TypeId.EndOfInitialisation:
                // What it reported before its restart may no longer hold, and staleness is kept for a link as a whole.
                context.Connected(context.Status.Detail);
                ForEachStation(other =>
                {
                    other.Values?.Want(RestartDelay);
                    other.Counters?.Want(RestartDelay);
                });
                Greet(station);
                break;
            case TypeId.Interrogation:
                station.Values?.Hear(asdu);
                break;
            case TypeId.CounterInterrogation:
                station.Counters?.Hear(asdu);
                break;
            case var type when type.IsControl():
                HeedFeedAnswer(asdu);
                break;
            case var type when asdu.IsRefusal:
                context.Warn($"station {asdu.CommonAddress} refused {type} ({asdu.Cause})");
                break;
        }
    }

    private void HeedFeedAnswer(Asdu asdu)
    {
        if (asdu.Objects is [var echo]
            && Array.Find(_feeds, point => point.CommonAddress == asdu.CommonAddress && point.Address == echo.Address) is { } feed)
        {
            var refusal = $"station {feed.CommonAddress} refuses {feed.Tag} at IOA {feed.Address}; check the row's address and type";
            context.Status.SetFault($"feed.{feed.CommonAddress}.{feed.Address}", asdu.IsRefusal ? refusal : null);
        }
    }

    // A feed does not wait for its confirmation, as the next one soon follows.
    private Task FeedAsync(IReadOnlyList<(ListedPoint Point, double Value)> values, CancellationToken cancellation)
    {
        foreach (var (listed, value) in values)
        {
            var point = (Iec104Point)listed;
            var element = point.ToElement(value, mapper.Stations[point.CommonAddress].Clock.Now);
            client.SendCyclic(new Asdu(point.Type, Cause.Activation, point.CommonAddress, [element]));
        }

        return Task.CompletedTask;
    }

    private async Task RepeatAsync(TimeSpan? period, Action<StationState> act, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(period ?? Timeout.InfiniteTimeSpan, context.Wall);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            ForEachStation(act);
        }
    }

    private void ForEachStation(Action<StationState> act)
    {
        lock (_gate)
        {
            foreach (var station in mapper.Stations.Values)
            {
                act(station);
            }
        }
    }
}
