using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Tdrc.Testing;

/// <summary>A line between two loopback ports that a test can listen in on, stall and cut.</summary>
public sealed class TcpRelay : IAsyncDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private readonly int _targetPort;
    private readonly Task _accepting;
    private volatile CancellationTokenSource _line = new();
    private volatile TaskCompletionSource? _stall;

    public TcpRelay(int targetPort)
    {
        _targetPort = targetPort;
        _listener.Start();
        _accepting = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>If set, it gets each piece that passes.</summary>
    public ConcurrentQueue<(bool ToTarget, byte[] Octets)>? Record { get; init; }

    /// <summary>Holds back all that is sent, in both directions, until <see cref="Restore"/> or <see cref="Cut"/>.</summary>
    public void Stall() => _stall = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Drops every connection with what is on its way, and each new one until <see cref="Restore"/>.</summary>
    public void Cut() => _line.Cancel();

    public void Restore()
    {
        _line = _line.IsCancellationRequested ? new CancellationTokenSource() : _line;
        _stall?.TrySetResult();
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        Cut();
        await _accepting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = JoinAsync(await _listener.AcceptSocketAsync(_closing.Token), _line.Token);
        }
    }

    private async Task JoinAsync(Socket accepted, CancellationToken cut)
    {
        using var near = accepted;
        using var far = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        near.NoDelay = true;
        var connecting = far.ConnectAsync(IPAddress.Loopback, _targetPort, cut).AsTask();
        await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (connecting.IsCompletedSuccessfully)
        {
            await Task.WhenAny(CopyAsync(near, far, toTarget: true, cut), CopyAsync(far, near, toTarget: false, cut));
        }
    }

    private async Task CopyAsync(Socket from, Socket to, bool toTarget, CancellationToken cut)
    {
        var buffer = new byte[16 * 1024];
        while (await from.ReceiveAsync(buffer, cut) is > 0 and var length)
        {
            await (_stall?.Task ?? Task.CompletedTask).WaitAsync(cut);
            Record?.Enqueue((toTarget, buffer[..length]));
            await to.SendAsync(buffer.AsMemory(0, length), cut);
        }
    }
}
