using System.Net;
using System.Net.Sockets;

namespace Tdrc.Iec104;

/// <summary>A redundancy group at one moment.</summary>
/// <param name="Waiting">Reports that have not been acknowledged, sent or not.</param>
/// <param name="Lost">Reports that a full queue has dropped.</param>
public sealed record GroupStatus(int Connections, bool IsStarted, int Waiting, long Lost);

/// <summary>A controlled station (outstation): serves <see cref="Station"/>s on one port, from construction until disposal.</summary>
public sealed class Iec104Server : IAsyncDisposable
{
    private readonly CancellationTokenSource _closing = new();
    private readonly IReadOnlyList<Station> _stations;
    private readonly ServerOptions _options;
    private readonly GroupState[] _groups;
    private readonly Socket _listener;
    private readonly Task _accepting;
    private volatile CancellationTokenSource? _outage = new();

    /// <exception cref="SocketException">The port cannot be opened.</exception>
    public Iec104Server(IReadOnlyList<Station> stations, ServerOptions options)
    {
        _stations = stations;
        _options = options with { Link = options.Link.Validated() };
        _groups = [.. options.Groups.Select(group => new GroupState(group))];
        _listener = Listen(options.Endpoint);
        Endpoint = (IPEndPoint)_listener.LocalEndPoint!;
        foreach (var station in stations)
        {
            station.Reported += Enqueue;
        }

        _accepting = AcceptAsync();
    }

    public IPEndPoint Endpoint { get; }

    /// <summary>False cuts all connections and turns new ones away, as a failed line would. Reports go on queueing.</summary>
    public bool IsReachable
    {
        get => _outage is not null;
        set
        {
            if (value != IsReachable)
            {
                _ = Interlocked.Exchange(ref _outage, value ? new CancellationTokenSource() : null)?.CancelAsync();
            }
        }
    }

    /// <param name="group">An index into <see cref="ServerOptions.Groups"/>.</param>
    public GroupStatus Status(int group = 0)
    {
        var state = _groups[group];
        lock (state.Gate)
        {
            var waiting = state.Queue.Count + (state.Active?.UnacknowledgedReports ?? 0);
            return new GroupStatus(state.Connections, state.Active?.IsStarted == true, waiting, state.Queue.Lost);
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var station in _stations)
        {
            station.Reported -= Enqueue;
        }

        await _closing.CancelAsync();
        await _accepting;
        _listener.Dispose();
    }

    private static Socket Listen(IPEndPoint endpoint)
    {
        var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(endpoint);
            socket.Listen();
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    private void Enqueue(ReadOnlySpan<Report> reports)
    {
        foreach (var group in _groups)
        {
            group.Add(reports);
        }
    }

    private async Task AcceptAsync()
    {
        List<Task> serving = [];
        while (!_closing.IsCancellationRequested)
        {
            try
            {
                var socket = await _listener.AcceptAsync(_closing.Token);
                serving.RemoveAll(task => task.IsCompleted);
                serving.Add(Task.Run(() => AdmitAsync(socket)));
            }
            catch (SocketException fault)
            {
                _options.Log?.Invoke($"cannot accept a connection: {fault.Message}");
                await Task.Delay(TimeSpan.FromMilliseconds(100), _closing.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (OperationCanceledException)
            {
                break;
            }
        }

        await Task.WhenAll(serving).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task AdmitAsync(Socket socket)
    {
        using var owned = socket;
        var peer = (IPEndPoint)socket.RemoteEndPoint!;
        var group = _groups.FirstOrDefault(group => group.Settings.Peers.Any(network => network.Contains(peer.Address)));
        if (_outage is not { } outage)
        {
            return;
        }

        if (group is null || !TryTakeSlot(group))
        {
            _options.Log?.Invoke($"{peer}: refused: {(group is null ? "not an allowed peer" : "its group has no free connection")}");
            return;
        }

        try
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token, outage.Token);
            var reason = await ServeAsync(socket, group, $"{peer}", ending.Token);
            _options.Log?.Invoke($"{peer}: disconnected: {reason.Message}");
        }
        catch (Exception fault) when (fault is IOException or SocketException or OperationCanceledException)
        {
            _options.Log?.Invoke(
                $"{peer}: refused: {(fault is OperationCanceledException ? "no TLS handshake within t0" : fault.Message)}");
        }
        finally
        {
            lock (group.Gate)
            {
                group.Connections--;
            }
        }
    }

    private static bool TryTakeSlot(GroupState group)
    {
        lock (group.Gate)
        {
            var isFree = group.Connections < group.Settings.MaxConnections;
            group.Connections += isFree ? 1 : 0;
            return isFree;
        }
    }

    private async Task<Exception> ServeAsync(Socket socket, GroupState group, string peer, CancellationToken cancellation)
    {
        socket.NoDelay = true;
        Stream stream = new NetworkStream(socket);
        if (_options.Security is { } tls)
        {
            using var t0 = new CancellationTokenSource(_options.Link.T0, _options.Timers);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, t0.Token);
            stream = await tls.SecureAsync(stream, host: null, either.Token);
        }

        _options.Log?.Invoke($"{peer}: connected");
        var connection = new StationConnection(stream, _stations, group, _options, peer);
        var reason = await connection.RunAsync(cancellation);
        lock (group.Gate)
        {
            connection.StandBy();
        }

        return reason;
    }
}
