using System.Diagnostics;
using System.Net;
using System.Threading.Channels;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>
/// From a device's change of power until the simulated frequency's answer is back at that device. Three devices stand for farms of the
/// demo grid. Each in turn swings its power up and down, and the answer is the first frequency that has turned with it.
/// </summary>
internal static class LoopBenchmark
{
    private const double TargetMs = 250;
    private const int WarmUps = 20;
    private const int Swings = 150;
    private const int QuietFeeds = 30;
    private const double MiddleMw = 35;
    private const double SwingMw = 30;

    /// <summary>A swing moves frequency several times as much in a tenth of a second.</summary>
    private const double LeastAnswerHz = 0.0005;

    private const string Points = """
        link,role,tag,common_address,ioa,table,address,type
        iec104,measurement,farm.W4.p_mw,1,1,,,36
        iec104,feed,system.frequency_hz,1,2,,,50
        modbus,measurement,farm.W6.p_mw,,,input-register,0,float32
        modbus,feed,system.frequency_hz,,,holding-register,2,float32
        udp,measurement,farm.W10.p_mw,,,,0,
        udp,feed,system.frequency_hz,,,,0,
        """;

    /// <returns>Whether the target is met.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        Feed stationFeed = new(), modbusFeed = new(), udpFeed = new();
        var wall = TimeProvider.System;
        var station = new Station(
            1, [new(1, TypeId.TimedShortFloat)], [new(2, TypeId.ShortFloatSetPoint, order => stationFeed.Take(order.Value))], wall);
        await using var server = new Iec104Server([station], new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0) });
        await using var modbus = new ModbusDevice();
        await using var udp = new UdpPeer(FreePort.Next());
        modbus.SetFloat(2, 0);
        modbus.Written += address => modbusFeed.Take(modbus.GetFloat(address));
        udp.Received += frame => udpFeed.Take(frame[0]);
        Device[] devices =
        [
            new("IEC 104", stationFeed, mw => station.Report(Cause.Spontaneous, new InformationObject(1, mw, Time: wall.GetUtcNow()))),
            new("Modbus TCP", modbusFeed, mw => modbus.SetFloat(0, mw)),
            new("UDP", udpFeed, mw =>
            {
                udp.Frame = [(float)mw];
                udp.SendFrame();
            }),
        ];
        Array.ForEach(devices, device => device.Report(MiddleMw));

        using var folder = new TempFolder();
        var links = Invariant($"""
            link,protocol,endpoints,listen
            iec104,,{server.Endpoint},
            modbus,modbus,127.0.0.1:{modbus.Port},
            udp,udp,127.0.0.1:{udp.Port},{udp.TargetPort}
            """);
        await using var stack = new ComposeStack(await ComposeFile.ReadAsync());
        await stack.StartPeersAsync();
        await stack.StartServicesAsync(
            [ServiceNames.Gateway, ServiceNames.Scada, ServiceNames.Fep],
            ("TDRC_PLATFORM__OUTSIDELINKS", folder.Write("links.csv", links)),
            ("TDRC_PLATFORM__OUTSIDEPOINTS", folder.Write("points.csv", Points)));

        var isMet = true;
        foreach (var device in devices)
        {
            var latencies = await MeasureAsync(device);
            output.WriteLine(Invariant($"{device.Name}, {Swings} swings: {latencies} (target: p99 under {TargetMs} ms)"));
            isMet &= latencies.P99Ms < TargetMs;
        }

        return isMet;
    }

    private static async Task<Latencies> MeasureAsync(Device device)
    {
        // The devices' arrival is a disturbance of its own, and its swings would pass for answers or hide them.
        await device.Feed.SettleAsync().WaitAsync(Wait.Patience);
        var random = new Random(1);
        List<double> milliseconds = [];
        for (var swing = 0; swing < WarmUps + Swings; swing++)
        {
            // The pause spreads the swings evenly over the simulator's step and the poll's period.
            await Task.Delay(random.Next(100));
            var direction = swing % 2 == 0 ? 1 : -1;
            device.Feed.Clear();
            var reportedAt = Stopwatch.GetTimestamp();
            device.Report(MiddleMw + (direction * SwingMw));
            var answeredAt = await device.Feed.TurnAsync(direction).WaitAsync(Wait.Patience);
            milliseconds.Add(Stopwatch.GetElapsedTime(reportedAt, answeredAt).TotalMilliseconds);
        }

        device.Report(MiddleMw);
        return new Latencies(milliseconds.Skip(WarmUps));
    }

    private sealed record Device(string Name, Feed Feed, Action<double> Report);

    /// <summary>The changes of frequency as one device gets them.</summary>
    private sealed class Feed
    {
        private readonly Channel<(long At, double ChangeHz)> _changes = Channel.CreateUnbounded<(long, double)>();
        private double _lastHz = double.NaN;

        /// <returns>No refusal.</returns>
        public string? Take(double hz)
        {
            _changes.Writer.TryWrite((Stopwatch.GetTimestamp(), hz - _lastHz));
            _lastHz = hz;
            return null;
        }

        public void Clear()
        {
            while (_changes.Reader.TryRead(out _))
            {
            }
        }

        public async Task SettleAsync()
        {
            Clear();
            for (var quiet = 0; quiet < QuietFeeds;)
            {
                var (_, changeHz) = await _changes.Reader.ReadAsync();
                quiet = Math.Abs(changeHz) < LeastAnswerHz ? quiet + 1 : 0;
            }
        }

        /// <returns>When the first change in this direction came.</returns>
        public async Task<long> TurnAsync(int direction)
        {
            while (true)
            {
                var (at, changeHz) = await _changes.Reader.ReadAsync();
                if (direction * changeHz > LeastAnswerHz)
                {
                    return at;
                }
            }
        }
    }
}
