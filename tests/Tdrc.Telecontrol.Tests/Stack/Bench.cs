using System.Collections.Concurrent;
using System.Net;
using Microsoft.Extensions.Time.Testing;
using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

/// <summary>A small station on a free loopback port. Its time stands still until a test moves it.</summary>
internal sealed class Bench : IAsyncDisposable
{
    public const int Breaker = 1;
    public const int Power = 2;
    public const int Meter = 3;
    public const int SetPoint = 10;
    public const int Switch = 11;
    public const double RefusedValue = 666;

    private readonly List<Master> _masters = [];

    public Bench(Func<ServerOptions, ServerOptions>? adjust = null, IEnumerable<Station>? moreStations = null, TimeProvider? clock = null)
    {
        StationPoint[] points =
        [
            new(Breaker, TypeId.TimedDoublePoint, Group: 1),
            new(Power, TypeId.ShortFloat, Group: 2),
            new(Meter, TypeId.Counter, 1),
        ];
        StationControl[] controls =
        [
            new(SetPoint, TypeId.ShortFloatSetPoint, Operate),
            new(Switch, TypeId.DoubleCommand, Operate) { NeedsSelection = true },
        ];
        Station = new Station(1, points, controls, clock ?? Time) { SetClock = time => (ClockSetTo = time) is not null };
        Station.Update(new InformationObject(Breaker, 2), new InformationObject(Power, 50), new InformationObject(Meter, 7));
        var options = new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0), Timers = Time, Log = Log.Enqueue };
        Server = new Iec104Server([Station, .. moreStations ?? []], adjust?.Invoke(options) ?? options);
    }

    public FakeTimeProvider Time { get; } = new(Noon);

    public Station Station { get; }

    public Iec104Server Server { get; }

    public StationAddress Address => new("127.0.0.1", Server.Endpoint.Port);

    public ConcurrentQueue<double> Operated { get; } = new();

    public ConcurrentQueue<string> Log { get; } = new();

    public DateTimeOffset? ClockSetTo { get; private set; }

    /// <summary>Raises breaker events; event n has the time of noon plus n milliseconds.</summary>
    public void Raise(int first, int count) => Station.Report(
        Cause.Spontaneous,
        [.. Enumerable.Range(first, count).Select(n => new InformationObject(Breaker, 1 + (n % 2), Time: Noon.AddMilliseconds(n)))]);

    public async Task<Master> ConnectAsync(bool start = true, ClientOptions? options = null, int? port = null)
    {
        options ??= new ClientOptions { Link = new() { W = 1 }, Timers = new FakeTimeProvider() };
        var master = new Master(await Iec104Client.ConnectAsync(Address with { Port = port ?? Address.Port }, options, Cancel));
        _masters.Add(master);
        await (start ? master.Client.StartAsync(Cancel) : Task.CompletedTask);
        return master;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var master in _masters)
        {
            await master.Client.DisposeAsync();
        }

        await Server.DisposeAsync();
    }

    private string? Operate(InformationObject command)
    {
        Operated.Enqueue(command.Value);
        return command.Value == RefusedValue ? "out of range" : null;
    }
}

/// <summary>A client that a test reads one ASDU at a time.</summary>
internal sealed class Master(Iec104Client client)
{
    private readonly Queue<Asdu> _unread = new();

    public Iec104Client Client => client;

    public bool Acknowledges { get; set; } = true;

    /// <summary>Skips the end of initialisation with which a station greets.</summary>
    public async Task<Asdu> NextAsync()
    {
        while (_unread.Count == 0)
        {
            var asdus = await client.ReceiveAsync(Cancel).WaitAsync(Wait.Patience, Cancel);
            asdus.Where(asdu => asdu is not { Type: TypeId.EndOfInitialisation, Objects: [{ Value: 0 }] }).ToList()
                .ForEach(_unread.Enqueue);
            if (Acknowledges)
            {
                client.Acknowledge();
            }
        }

        return _unread.Dequeue();
    }

    public async Task<List<Asdu>> UntilAsync(Func<Asdu, bool> isLast)
    {
        List<Asdu> asdus = [await NextAsync()];
        while (!isLast(asdus[^1]))
        {
            asdus.Add(await NextAsync());
        }

        return asdus;
    }

    /// <returns>The replies, up to a termination or a refusal.</returns>
    public Task<List<Asdu>> AskAsync(Asdu request)
    {
        client.Send(request);
        return UntilAsync(reply => reply.IsRefusal || reply.Cause == Cause.ActivationTermination);
    }

    /// <returns>The numbers of the events that <see cref="Bench.Raise"/> made, up to <paramref name="last"/>.</returns>
    public async Task<List<int>> EventsUpToAsync(int last)
    {
        static IEnumerable<int> Numbers(Asdu asdu) =>
            asdu.Objects.Where(item => item.Address == Bench.Breaker).Select(item => (int)(item.Time!.Value - Noon).TotalMilliseconds);
        return [.. (await UntilAsync(asdu => Numbers(asdu).Contains(last))).SelectMany(Numbers)];
    }
}
