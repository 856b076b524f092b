using System.Net;
using System.Net.Sockets;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers.Udp;

/// <summary>Exchanges frames of floats with one peer. The link is up for as long as the peer's frames keep coming.</summary>
internal sealed class UdpDriver(UdpLink link, IReadOnlyList<UdpPoint> points, LinkContext context) : IDriver
{
    /// <summary>A frame may be lost, and the peer may wait for one before it speaks.</summary>
    private static readonly TimeSpan RepeatPeriod = TimeSpan.FromMilliseconds(250);

    private readonly UdpPoint[] _measurements = [.. points.Where(point => point.Role == PointRole.Measurement)];
    private readonly int _frameFloats = link.FrameFloats
        ?? points.Max(point => (point.Role == PointRole.Measurement ? point.Index : point.EchoIndex) + 1) ?? 0;

    private readonly OutgoingFrame _outgoing = new(link, points, context.Wall);
    private readonly Signal _changed = new();
    private readonly byte[] _datagram = new byte[ushort.MaxValue];

    private event Action<double[]>? Received;

    public Task RunAsync(CancellationToken cancellation) =>
        Reconnection.KeepAsync(OpenAsync, context.Disconnected, context.Wall, cancellation);

    public async Task<Outcome> OperateAsync(Order order, CancellationToken cancellation)
    {
        if (!context.Status.IsUp)
        {
            return Outcome.LinkDown(link.Name);
        }

        if (!order.MayLeave())
        {
            return new Outcome(Answer.NotSent, "it could not be sent in time");
        }

        var point = (UdpPoint)order.Point;
        var wire = link.Format.Nearest(point.ToWire(order.Value));
        var placed = _outgoing.Order(point, wire);
        _changed.Set();
        if (point.EchoIndex is not { } echoIndex)
        {
            return new Outcome(Answer.Confirmed, "it is in the frames; the list names no echo that would prove its arrival");
        }

        if (await EchoAsync(echoIndex, wire, cancellation))
        {
            _outgoing.NoteEcho(placed);
            return new Outcome(Answer.Confirmed) { Terminated = Task.FromResult(true) };
        }

        _outgoing.Withdraw(placed);
        _changed.Set();
        return new Outcome(Answer.Unanswered, "the peer did not echo it in time, so it was taken out of the frames");
    }

    private async Task<bool> EchoAsync(int index, double wire, CancellationToken cancellation)
    {
        var echoed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Look(double[] frame)
        {
            if (Math.Abs(frame[index] - wire) <= 1e-6 * Math.Abs(wire))
            {
                echoed.TrySetResult();
            }
        }

        Received += Look;
        await echoed.Task.WaitAsync(link.Timeout, context.Wall, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Received -= Look;
        return echoed.Task.IsCompleted;
    }

    private async Task OpenAsync(CancellationToken cancellation)
    {
        var addresses = await Dns.GetHostAddressesAsync(link.Peer.Host, link.Listen.AddressFamily, cancellation);
        var peer = new IPEndPoint(
            addresses.FirstOrDefault() ?? throw new IOException($"{link.Peer.Host} cannot be reached from {link.Listen}"), link.Peer.Port);
        using var socket = new Socket(link.Listen.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            socket.Bind(link.Listen);
        }
        catch (SocketException fault)
        {
            throw new IOException($"cannot listen on {link.Listen}: {fault.Message}", fault);
        }

        await Together.RunAsync(
            cancellation,
            stop => ReceiveAsync(socket, peer, stop),
            stop => SendAsync(socket, peer, stop),
            stop => context.Loop.FeedAsync(FeedAsync, stop));
    }

    private Task FeedAsync(IReadOnlyList<(ListedPoint Point, double Value)> values, CancellationToken cancellation)
    {
        _outgoing.Feed(values);
        _changed.Set();
        return Task.CompletedTask;
    }

    private async Task SendAsync(Socket socket, IPEndPoint peer, CancellationToken cancellation)
    {
        while (true)
        {
            await _changed.WaitAsync(_outgoing.IsEmpty ? Timeout.InfiniteTimeSpan : RepeatPeriod, cancellation);
            await socket.SendToAsync(_outgoing.ToDatagram(), peer, cancellation);
        }
    }

    private async Task ReceiveAsync(Socket socket, IPEndPoint peer, CancellationToken cancellation)
    {
        var first = await NextFrameAsync(socket, peer, cancellation);
        var reporter = new ChangeReporter(context);
        context.Connected($"hearing {peer.Address} on {link.Listen}");
        await Together.RunAsync(cancellation, reporter.RunAsync, async stop =>
        {
            for (var frame = first; ; frame = await NextFrameAsync(socket, peer, stop))
            {
                foreach (var point in _measurements)
                {
                    reporter.Take(point, frame[point.Index]);
                }

                Received?.Invoke(frame);
            }
        });
    }

    /// <exception cref="IOException">No frame came within the time-out.</exception>
    private async Task<double[]> NextFrameAsync(Socket socket, IPEndPoint peer, CancellationToken cancellation)
    {
        using var timer = new CancellationTokenSource(link.Timeout, context.Wall);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timer.Token);
        var cause = $"no frame comes from {peer.Address} on {link.Listen}";
        while (true)
        {
            try
            {
                var received = await socket.ReceiveFromAsync(_datagram, link.Listen, either.Token);
                if (received.RemoteEndPoint is not IPEndPoint sender || !sender.Address.Equals(peer.Address))
                {
                    cause = $"frames come from {received.RemoteEndPoint}, but the listed peer is {peer.Address}";
                }
                else if (link.Format.Decode(_datagram.AsSpan(0, received.ReceivedBytes)) is { } frame && frame.Length == _frameFloats)
                {
                    return frame;
                }
                else
                {
                    cause = $"the peer's frames have {received.ReceivedBytes} bytes, which are not {_frameFloats} floats; "
                        + "check frame_floats and float_type";
                }
            }
            catch (SocketException fault) when (fault.SocketErrorCode == SocketError.ConnectionReset)
            {
                // Windows reports here that an earlier frame of ours met a closed port.
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
            {
                throw new IOException(cause);
            }
        }
    }
}
