using System.Threading.Channels;

namespace Tdrc.Iec104;

/// <summary>The controlling station's end of a connection.</summary>
internal sealed class MasterConnection(Stream stream, ClientOptions options)
    : Connection(stream, LinkRole.Controlling, options.Link, options.Timers, new Lock())
{
    /// <summary>For this many command time-outs after its wait has ended, a late reply is still known as an exchange's own.</summary>
    private const int LateReplyTimeouts = 4;

    // A station that keeps to its window never fills this; one that does not is held back by TCP.
    private readonly Channel<Asdu?> _received = Channel.CreateBounded<Asdu?>(4096);
    private readonly Queue<Exchange> _waiting = new();
    private readonly List<Exchange> _open = [];
    private readonly Dictionary<(int CommonAddress, int Address), Exchange> _cyclic = [];
    private TaskCompletionSource? _transferChanged;
    private IOException? _closedBy;
    private int _handedOut;

    public async Task RunToEndAsync(CancellationToken cancellation)
    {
        var reason = await RunAsync(cancellation);
        lock (Gate)
        {
            _closedBy = reason as IOException ?? new IOException(reason.Message, reason);
            _received.Writer.TryComplete();
            _transferChanged?.TrySetException(_closedBy);
            _open.ForEach(exchange => exchange.End());
        }
    }

    public Task RequestTransferAsync(bool start)
    {
        lock (Gate)
        {
            if (_closedBy is not null)
            {
                return Task.FromException(_closedBy);
            }

            _transferChanged = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Link.RequestTransfer(start, Now);
            Wake();
            return _transferChanged.Task;
        }
    }

    /// <param name="awaitsReply">True if the caller will <see cref="Forget"/> the exchange.</param>
    public void Send(Exchange exchange, bool awaitsReply)
    {
        AsduCodec.Validate(exchange.Request);
        lock (Gate)
        {
            if (_closedBy is not null)
            {
                exchange.End();
                return;
            }

            _waiting.Enqueue(exchange);
            if (awaitsReply)
            {
                _open.Add(exchange);
            }
        }

        Wake();
    }

    public void SendCyclic(Asdu asdu)
    {
        AsduCodec.Validate(asdu);
        var point = (asdu.CommonAddress, asdu.Objects[0].Address);
        lock (Gate)
        {
            if (_cyclic.TryGetValue(point, out var earlier) && !earlier.WasSent)
            {
                earlier.Request = asdu;
                return;
            }

            var exchange = new Exchange(asdu);
            _cyclic[point] = exchange;
            _waiting.Enqueue(exchange);
        }

        Wake();
    }

    /// <summary>After this an exchange that has not left never will.</summary>
    public void Forget(Exchange exchange)
    {
        lock (Gate)
        {
            exchange.End();
            if (exchange.IsOwedMore)
            {
                exchange.GivenUpAt ??= Now;
                DropLongOverdue();
            }
            else
            {
                _open.Remove(exchange);
            }
        }
    }

    public async Task<IReadOnlyList<Asdu>> TakeReceivedAsync(CancellationToken cancellation)
    {
        if (!await _received.Reader.WaitToReadAsync(cancellation))
        {
            throw _closedBy!;
        }

        List<Asdu> asdus = [];
        for (var left = _received.Reader.Count; left > 0 && _received.Reader.TryRead(out var asdu); left--)
        {
            _handedOut++;
            if (asdu is not null)
            {
                asdus.Add(asdu);
            }
        }

        return asdus;
    }

    public void Acknowledge()
    {
        lock (Gate)
        {
            Link.Release(_handedOut);
            _handedOut = 0;
        }

        Wake();
    }

    protected override Asdu? TakeNext()
    {
        while (_waiting.TryDequeue(out var exchange))
        {
            if (exchange.TryLeave())
            {
                return exchange.Request;
            }
        }

        return null;
    }

    protected override void OnTransferChanged() => _transferChanged?.TrySetResult();

    protected override ValueTask ReceiveAsync(Asdu? asdu, CancellationToken cancellation)
    {
        if (asdu is not null && asdu.Type.IsControl())
        {
            lock (Gate)
            {
                Credit(asdu);
            }
        }

        return _received.Writer.WriteAsync(asdu, cancellation);
    }

    protected override void Log(string message) => options.Log?.Invoke(message);

    private void DropLongOverdue()
    {
        var oldest = Now - (options.CommandTimeout * LateReplyTimeouts);
        _open.RemoveAll(exchange => exchange.GivenUpAt < oldest);
    }

    private void Credit(Asdu reply)
    {
        DropLongOverdue();
        if (EchoedBy(reply) is { } echoed)
        {
            echoed.Take(reply);
            return;
        }

        if (reply.Cause == Cause.ActivationTermination)
        {
            return;
        }

        // Its value does not tell whose it is. With several to choose from it settles none, and stands for the oldest's reply.
        switch (_open.FindAll(exchange => exchange.IsOwed(reply)))
        {
            case [var only]:
                only.Take(reply);
                break;
            case [var oldest, ..]:
                oldest.TakeDoubtfulReply();
                break;
        }
    }

    // The nearest value, and among equals the newest, so that an answer which a station left out is not made up by a later command's.
    private Exchange? EchoedBy(Asdu reply)
    {
        Exchange? echoed = null;
        var least = double.PositiveInfinity;
        foreach (var exchange in _open)
        {
            if (exchange.IsOwed(reply) && exchange.DistanceTo(reply) is { } distance && distance <= least)
            {
                echoed = exchange;
                least = distance;
            }
        }

        return echoed;
    }
}
