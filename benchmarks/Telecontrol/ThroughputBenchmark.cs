using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Tdrc.Iec104;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Time-tagged floats from a station's queue to a master's hands, with both ends on one core, beside bare TCP.</summary>
internal static class ThroughputBenchmark
{
    public const string Name = "iec104";

    private const int Target = 500_000;
    private const int Rounds = 5;
    private const int FloatsInRound = 8_000_000;
    private const int FloatsInFrame = 16;
    private const int FrameOctets = 252;
    private const int Points = 1600;

    private static readonly LinkParameters Link = new() { K = 12, W = 8 };

    /// <returns>Whether the target is met.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        if (Environment.ProcessorCount > 1 && (OperatingSystem.IsLinux() || OperatingSystem.IsWindows()))
        {
            // Threads that are running keep their cores, so only a new process is wholly confined.
            using var self = Process.GetCurrentProcess();
            self.ProcessorAffinity &= -self.ProcessorAffinity;
            using var confined = Process.Start("dotnet", [typeof(ThroughputBenchmark).Assembly.Location, Name]);
            await confined.WaitForExitAsync();
            return confined.ExitCode == 0;
        }

        List<(double Stack, double Bare)> rates = [];
        for (var round = 0; round <= Rounds; round++)
        {
            rates.Add((await RateAsync(StackAsync), await RateAsync(BareAsync)));
        }

        // The first round warms up.
        double[] stack = [.. rates.Skip(1).Select(rate => rate.Stack).Order()], bare = [.. rates.Skip(1).Select(rate => rate.Bare).Order()];
        output.WriteLine(Invariant($"Type 36 floats a second on {Environment.ProcessorCount} core(s), k = {Link.K}, w = {Link.W}"));
        output.WriteLine(Invariant($"  IEC 104 stack {stack[Rounds / 2]:N0} ({stack[0]:N0} to {stack[^1]:N0}; target: {Target:N0})"));
        output.WriteLine(Invariant($"  bare TCP      {bare[Rounds / 2]:N0} ({bare[0]:N0} to {bare[^1]:N0})"));
        return stack[Rounds / 2] >= Target;
    }

    private static async Task<double> RateAsync(Func<Task> move)
    {
        var watch = Stopwatch.StartNew();
        await move();
        return FloatsInRound / watch.Elapsed.TotalSeconds;
    }

    private static async Task StackAsync()
    {
        var station = new Station(
            1, Enumerable.Range(1, Points).Select(ioa => new StationPoint(ioa, TypeId.TimedShortFloat)), [], TimeProvider.System);
        await using var server = new Iec104Server(
            [station], new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0), Link = Link });
        var address = new StationAddress("127.0.0.1", server.Endpoint.Port);
        await using var client = await Iec104Client.ConnectAsync(address, new ClientOptions { Link = Link }, CancellationToken.None);
        await client.StartAsync(CancellationToken.None);
        var (start, scan) = (DateTimeOffset.FromUnixTimeSeconds(1_700_000_000), new InformationObject[Points]);
        for (int raised = 0, received = 0; received < FloatsInRound;)
        {
            if (raised < FloatsInRound && raised - received < Points)
            {
                for (var index = 0; index < Points; index++, raised++)
                {
                    scan[index] = new InformationObject(index + 1, raised, Time: start.AddMilliseconds(raised));
                }

                station.Report(Cause.Spontaneous, scan);
            }

            foreach (var asdu in await client.ReceiveAsync(CancellationToken.None))
            {
                for (var index = 0; asdu.Type == TypeId.TimedShortFloat && index < asdu.Objects.Count; index++, received++)
                {
                    if (asdu.Objects[index] is var item && (item.Value != received || item.Time != start.AddMilliseconds(received)))
                    {
                        throw new InvalidOperationException($"Value {received} came as {item}.");
                    }
                }
            }

            client.Acknowledge();
        }
    }

    // As many octets under the same window, with nothing encoded, queued or checked. An acknowledgement carries the count so far.
    private static async Task BareAsync()
    {
        const int Frames = FloatsInRound / FloatsInFrame;
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var master = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await master.ConnectAsync(listener.LocalEndpoint);
        using var station = await listener.AcceptSocketAsync();
        station.NoDelay = true;
        await Task.WhenAll(SendAsync(), ReceiveAsync());

        async Task SendAsync()
        {
            await using var stream = new NetworkStream(station);
            byte[] frames = new byte[Link.K * FrameOctets], acknowledgement = new byte[Frame.HeaderOctets];
            for (int sent = 0, acknowledged = 0; acknowledged < Frames; acknowledged = BitConverter.ToInt32(acknowledgement))
            {
                var count = Math.Min(Link.K - (sent - acknowledged), Frames - sent);
                await stream.WriteAsync(frames.AsMemory(0, count * FrameOctets));
                sent += count;
                await stream.ReadExactlyAsync(acknowledgement);
            }
        }

        async Task ReceiveAsync()
        {
            byte[] buffer = new byte[16 * 1024], acknowledgement = new byte[Frame.HeaderOctets];
            for (int octets = 0, acknowledged = 0; acknowledged < Frames;)
            {
                octets += await master.ReceiveAsync(buffer);
                if (octets / FrameOctets >= Math.Min(acknowledged + Link.W, Frames))
                {
                    BitConverter.TryWriteBytes(acknowledgement, acknowledged = octets / FrameOctets);
                    await master.SendAsync(acknowledgement);
                }
            }
        }
    }
}
