using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Tdrc.Testing;

/// <summary>An IEC 104 station at common address 1 that is written octet by octet, so that it can be as odd as real ones are.</summary>
public sealed class RawStation : IAsyncDisposable
{
    public const byte Spontaneous = 3;
    public const byte Confirmation = 7;
    public const byte Refusal = 0x47;
    public const byte Termination = 10;
    public const byte Interrogated = 20;
    public const byte Interrogation = 100;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private readonly Lock _gate = new();
    private readonly Task _accepting;
    private NetworkStream? _stream;
    private int _sent;
    private int _received;

    public RawStation()
    {
        _listener.Start();
        _accepting = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public int FirstFrame { get; set; }

    /// <summary>True answers nothing, and leaves the connection open.</summary>
    public bool IsSilent { get; set; }

    /// <summary>The ASDUs that answer an interrogation.</summary>
    public byte[][] Values { get; set; } = [];

    /// <summary>Takes a request, and returns true if it has dealt with it. Others are confirmed and terminated.</summary>
    public Func<byte[], bool>? Handle { get; set; }

    public ConcurrentQueue<byte[]> Requests { get; } = new();

    public static byte[] Asdu(byte type, byte cause, byte address, params byte[] element) =>
        [type, 1, cause, 0, 1, 0, address, 0, 0, .. element];

    public static byte[] Mirror(byte[] request, byte cause) => [.. request[..2], cause, 0, 1, 0, .. request[6..]];

    public static byte[] Measurand(double value) => [.. BitConverter.GetBytes((float)value), 0];

    public static byte[] TimeTag(DateTimeOffset time) =>
    [
        .. BitConverter.GetBytes((ushort)((time.Second * 1000) + time.Millisecond)),
        (byte)time.Minute, (byte)time.Hour, (byte)time.Day, (byte)time.Month, (byte)(time.Year % 100),
    ];

    public void Send(params byte[][] asdus)
    {
        lock (_gate)
        {
            foreach (var asdu in asdus)
            {
                _stream?.Write([0x68, (byte)(asdu.Length + 4), .. Number(_sent++), .. Number(_received), .. asdu]);
            }
        }
    }

    public void Disconnect() => _stream?.Socket.Shutdown(SocketShutdown.Both);

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _accepting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _listener.Dispose();
    }

    private static byte[] Number(int count) => BitConverter.GetBytes((ushort)(2 * count));

    private async Task AcceptAsync()
    {
        while (true)
        {
            var socket = await _listener.AcceptSocketAsync(_closing.Token);
            socket.NoDelay = true;
            await using var stream = new NetworkStream(socket, ownsSocket: true);
            (_stream, _sent, _received) = (stream, FirstFrame, 0);
            await ServeAsync(stream).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ServeAsync(NetworkStream stream)
    {
        var head = new byte[2];
        while (true)
        {
            await stream.ReadExactlyAsync(head, _closing.Token);
            var frame = new byte[head[1]];
            await stream.ReadExactlyAsync(frame, _closing.Token);
            if (IsSilent)
            {
                continue;
            }

            lock (_gate)
            {
                if (frame[0] is 0x07 or 0x43)
                {
                    stream.Write([0x68, 4, (byte)(frame[0] == 0x07 ? 0x0B : 0x83), 0, 0, 0]);
                }
                else if (frame[0] % 2 == 0)
                {
                    stream.Write([0x68, 4, 1, 0, .. Number(++_received)]);
                    Answer(frame[4..]);
                }
            }
        }
    }

    private void Answer(byte[] request)
    {
        Requests.Enqueue(request);
        if (Handle?.Invoke(request) != true)
        {
            Send([Mirror(request, Confirmation), .. request[0] == Interrogation ? Values : [], Mirror(request, Termination)]);
        }
    }
}
