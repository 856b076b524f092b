using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Tdrc.Testing;

/// <summary>A real-time simulator on loopback: it sends its frame of floats fifty times a second, and keeps the last that it got.</summary>
public sealed class UdpPeer : IAsyncDisposable
{
    private readonly UdpClient _socket;
    private readonly CancellationTokenSource _closing = new();
    private readonly Task _running;

    /// <param name="address">A loopback address other than the usual one.</param>
    public UdpPeer(int targetPort, IPAddress? address = null)
    {
        _socket = new UdpClient(new IPEndPoint(address ?? IPAddress.Loopback, 0));
        TargetPort = targetPort;
        _running = Task.WhenAll(RepeatAsync(), ReceiveAsync());
    }

    public event Action<float[]>? Received;

    public int Port => ((IPEndPoint)_socket.Client.LocalEndPoint!).Port;

    public int TargetPort { get; }

    /// <summary>Null is silence.</summary>
    public float[]? Frame { get; set; }

    public float[] Heard { get; private set; } = [];

    public void Send(byte[] datagram) => _socket.Send(datagram, new IPEndPoint(IPAddress.Loopback, TargetPort));

    public void SendFrame()
    {
        if (Frame is { } frame)
        {
            Send(MemoryMarshal.AsBytes(frame.AsSpan()).ToArray());
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _socket.Dispose();
    }

    private async Task RepeatAsync()
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(20));
        while (await timer.WaitForNextTickAsync(_closing.Token))
        {
            SendFrame();
        }
    }

    private async Task ReceiveAsync()
    {
        while (true)
        {
            var datagram = await _socket.ReceiveAsync(_closing.Token);
            Heard = MemoryMarshal.Cast<byte, float>(datagram.Buffer).ToArray();
            Received?.Invoke(Heard);
        }
    }
}
