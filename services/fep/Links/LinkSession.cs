using Tdrc.Fep.Lists;
using Tdrc.Fep.Spooling;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>What a link does on its started connection: it asks for the state, and spools all that comes before it acknowledges.</summary>
internal sealed class LinkSession(LinkDefinition link, IReadOnlyList<ListedPoint> points, Spool spool, LinkServices services)
{
    private readonly SampleMapper _mapper = new(link.Name, points, fault => services.Log.LinkFault(link.Name, fault));
    private readonly int[] _stations = [.. points.Where(point => point.Type.IsMonitor()).Select(point => point.CommonAddress).Distinct()];
    private readonly int[] _meters =
    [
        .. points.Where(point => point.Kind == PointKind.Counter).Select(point => point.CommonAddress).Distinct(),
    ];
    private readonly KeyValuePair<string, object?> _linkLabel = new("link", link.Name);
    private readonly string _lostTag = Tags.RtuLost(link.Name);

    /// <summary>Runs until the connection fails.</summary>
    public Task RunAsync(Iec104Client client, CancellationToken cancellation)
    {
        Array.ForEach(_stations, station => Greet(client, station));
        return Together.RunAsync(
            cancellation,
            stop => ReceiveAsync(client, stop),
            stop => RepeatAsync(link.ClockPeriod, _stations, station => client.SynchroniseClock(station, services.Clock.GetUtcNow()), stop),
            stop => RepeatAsync(link.InterrogationPeriod, _stations, station => client.Interrogate(station), stop),
            stop => RepeatAsync(link.CounterPeriod, _meters, station => client.ReadCounters(station), stop));
    }

    private void Greet(Iec104Client client, int station)
    {
        if (link.ClockPeriod is not null)
        {
            client.SynchroniseClock(station, services.Clock.GetUtcNow());
        }

        client.Interrogate(station);
        if (_meters.Contains(station))
        {
            client.ReadCounters(station);
        }
    }

    private async Task ReceiveAsync(Iec104Client client, CancellationToken cancellation)
    {
        while (true)
        {
            var asdus = await client.ReceiveAsync(cancellation);
            var arrivalMs = services.Clock.GetUtcNow().ToUnixTimeMilliseconds();
            List<Sample> samples = new(asdus.Sum(asdu => asdu.Objects.Count));
            foreach (var asdu in asdus)
            {
                _mapper.Map(asdu, arrivalMs, samples);
                Heed(client, asdu);
            }

            if (samples.FindLast(sample => sample.Tag == _lostTag && sample.Quality == 0) is { } lost)
            {
                spool.NoteStationLosses((long)lost.Value, lost.TimeMs);
            }

            var wasShedding = spool.IsShedding;
            spool.Append(samples);
            client.Acknowledge();
            services.SamplesReceived.Add(samples.Count, _linkLabel);
            if (wasShedding && !spool.IsShedding)
            {
                // A value that was shed may not change again for a long time.
                Array.ForEach(_stations, station => client.Interrogate(station));
            }
        }
    }

    private void Heed(Iec104Client client, Asdu asdu)
    {
        if (asdu.Type == TypeId.EndOfInitialisation && _stations.Contains(asdu.CommonAddress))
        {
            Greet(client, asdu.CommonAddress);
        }
        else if (asdu.IsRefusal && !asdu.Type.IsControl())
        {
            services.Log.LinkFault(link.Name, $"station {asdu.CommonAddress} refused {asdu.Type} ({asdu.Cause})");
        }
    }

    private async Task RepeatAsync(TimeSpan? period, int[] stations, Action<int> ask, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(period ?? Timeout.InfiniteTimeSpan, services.Wall);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            Array.ForEach(stations, ask);
        }
    }
}
