using System.Collections.Concurrent;
using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Benchmarks;

/// <summary>
/// An RTU on the grid clock that is never killed. It numbers its events, and notes each command that it runs. It runs any that reaches
/// it, so only the platform can keep one from running twice or late.
/// </summary>
internal sealed class WitnessRtu : IAsyncDisposable
{
    public const string Link = "witness";
    public const string EventTag = "witness.event";
    public const int Controls = 64;

    private const int EventAddress = 1000;

    private readonly CancellationTokenSource _stopping = new();
    private readonly MqttLink _mqtt;
    private readonly Station _station;
    private readonly Iec104Server _server;
    private Task _raising = Task.CompletedTask;
    private volatile int _events;

    public WitnessRtu(MqttAddress broker, ServiceIdentity observer)
    {
        _mqtt = new MqttLink(broker, observer, TimeProvider.System, NullLogger<MqttLink>.Instance);
        _mqtt.Subscribe(Topics.Clock, ClockState.Parser, Follow);
        var controls = Enumerable.Range(1, Controls).Select(address => new StationControl(address, TypeId.ShortFloatSetPoint, Operate));
        _station = new Station(1, [new StationPoint(EventAddress, TypeId.TimedBitstring)], controls, Clock);
        _server = new Iec104Server([_station], new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0) });
    }

    public GridClock Clock { get; } = new(TimeProvider.System);

    /// <summary>The events have the values 1 to this.</summary>
    public int Events => _events;

    public ConcurrentQueue<(double Value, long TimeMs)> Operated { get; } = [];

    public string LinkRow => $"{Link},127.0.0.1:{_server.Endpoint.Port},no,,,trusted\n";

    /// <summary>In the columns that the gateway exports.</summary>
    public static string PointRows => $"{Link},1,{EventAddress},{(int)TypeId.TimedBitstring},{EventTag},1,,\n" + string.Concat(
        from address in Enumerable.Range(1, Controls)
        select $"{Link},1,{address},{(int)TypeId.ShortFloatSetPoint},{ControlTag(address)},1,,direct\n");

    public static string ControlTag(int address) => $"{Link}.control{address}.setpoint";

    public async Task StartAsync()
    {
        await _mqtt.StartAsync(_stopping.Token);
        await Clock.WaitUntilSetAsync(_stopping.Token);
        _raising = RaiseAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _raising.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _server.DisposeAsync();
        await _mqtt.StopAsync(CancellationToken.None);
        _mqtt.Dispose();
        _stopping.Dispose();
    }

    private void Follow(ClockState state)
    {
        var sinceMs = TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds() - state.WallMs;
        Clock.Set(DateTimeOffset.FromUnixTimeMilliseconds(state.GridMs + (long)(state.Speed * sinceMs)), state.Speed);
    }

    private string? Operate(InformationObject command)
    {
        Operated.Enqueue((command.Value, Clock.GetUtcNow().ToUnixTimeMilliseconds()));
        return null;
    }

    private async Task RaiseAsync()
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(200));
        while (await timer.WaitForNextTickAsync(_stopping.Token))
        {
            _station.Report(Cause.Spontaneous, new InformationObject(EventAddress, _events + 1, Time: Clock.GetUtcNow()));
            _events++;
        }
    }
}
