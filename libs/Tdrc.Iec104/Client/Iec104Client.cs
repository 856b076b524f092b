using System.Net.Sockets;

namespace Tdrc.Iec104;

/// <summary>
/// A controlling station (master) on one connection. One task must keep calling <see cref="ReceiveAsync"/> and <see cref="Acknowledge"/>;
/// any task may send. A connection that has failed throws <see cref="IOException"/> with the reason.
/// </summary>
public sealed class Iec104Client : IAsyncDisposable
{
    private readonly CancellationTokenSource _closing = new();
    private readonly ClientOptions _options;
    private readonly MasterConnection _connection;

    private Iec104Client(Stream stream, ClientOptions options)
    {
        _options = options;
        _connection = new MasterConnection(stream, options);
        Closed = _connection.RunToEndAsync(_closing.Token);
    }

    /// <summary>Completes when the connection has ended, for whatever reason.</summary>
    public Task Closed { get; }

    /// <summary>Opens a connection. It stands by, answering test frames, until <see cref="StartAsync"/>.</summary>
    public static async Task<Iec104Client> ConnectAsync(StationAddress address, ClientOptions options, CancellationToken cancellation)
    {
        using var t0 = new CancellationTokenSource(options.Link.Validated().T0, options.Timers);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, t0.Token);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(address.Host, address.Port, either.Token);
            Stream stream = new NetworkStream(socket, ownsSocket: true);
            return new Iec104Client(
                options.Security is { } tls ? await tls.SecureAsync(stream, address.Host, either.Token) : stream, options);
        }
        catch (Exception fault) when (fault is SocketException or IOException or OperationCanceledException)
        {
            socket.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw new IOException(
                $"cannot connect to {address}: {(t0.IsCancellationRequested ? "no answer within t0" : fault.Message)}", fault);
        }
    }

    /// <summary>STARTDT. In a redundancy group this connection takes over.</summary>
    public Task StartAsync(CancellationToken cancellation) => _connection.RequestTransferAsync(start: true).WaitAsync(cancellation);

    /// <summary>STOPDT. The station confirms once all that it sent has been acknowledged.</summary>
    public Task StopAsync(CancellationToken cancellation) => _connection.RequestTransferAsync(start: false).WaitAsync(cancellation);

    /// <summary>Waits for an I-frame, and returns the ASDUs of all that have arrived, in order. A malformed one is left out.</summary>
    public Task<IReadOnlyList<Asdu>> ReceiveAsync(CancellationToken cancellation) => _connection.TakeReceivedAsync(cancellation);

    /// <summary>
    /// Lets the link acknowledge all that <see cref="ReceiveAsync"/> has returned. Until then the station keeps its copy.
    /// </summary>
    public void Acknowledge() => _connection.Acknowledge();

    /// <summary>Queues an ASDU. Its replies come through <see cref="ReceiveAsync"/>.</summary>
    public void Send(Asdu asdu) => _connection.Send(new Exchange(asdu), awaitsReply: false);

    /// <param name="group">1 to 16, or 0 for the whole station.</param>
    public void Interrogate(int commonAddress, int group = 0) =>
        Send(new Asdu(TypeId.Interrogation, Cause.Activation, commonAddress, [new(0, (int)Cause.Interrogated + group)]));

    /// <param name="group">1 to 4, or 0 for all counters.</param>
    public void ReadCounters(int commonAddress, int group = 0) =>
        Send(new Asdu(TypeId.CounterInterrogation, Cause.Activation, commonAddress, [new(0, group == 0 ? 5 : group)]));

    public void SynchroniseClock(int commonAddress, DateTimeOffset time) =>
        Send(new Asdu(TypeId.ClockSynchronisation, Cause.Activation, commonAddress, [new(0, Time: time)]));

    /// <summary>Sends a command once, and waits for its confirmation.</summary>
    public async Task<ControlResult> OperateAsync(ControlCommand command, CancellationToken cancellation)
    {
        if (!command.Type.IsControl() || !command.Type.CanCarry(command.Element.Value))
        {
            throw new ArgumentException($"Type {(int)command.Type} is no command for the value {command.Element.Value}.", nameof(command));
        }

        var execute = new Asdu(command.Type, Cause.Activation, command.CommonAddress, [command.Element with { IsSelect = false }]);
        var select = execute with { Objects = [command.Element with { IsSelect = true }] };
        if (command.SelectFirst)
        {
            var selection = new Exchange(select);
            var answer = await ConfirmationAsync(selection, cancellation);
            _connection.Forget(selection);
            if (answer is not { IsRefusal: false })
            {
                return answer is null ? new(ControlOutcome.NotSent, "no answer to the selection") : Refused(answer, "selection");
            }

            if (selection.DistanceTo(answer) is null)
            {
                Send(select with { Cause = Cause.Deactivation });
                return new ControlResult(ControlOutcome.NotSent, "the station selected another value") { Echo = answer.Objects[0].Value };
            }
        }

        var execution = new Exchange(execute, command.MayLeave);
        var reply = await ConfirmationAsync(execution, cancellation);
        if (reply is { IsRefusal: false } && execution.DistanceTo(reply) is not null)
        {
            return new ControlResult(ControlOutcome.Confirmed) { Echo = reply.Objects[0].Value, Terminated = TerminatedAsync(execution) };
        }

        _connection.Forget(execution);
        if (!execution.WasSent && command.SelectFirst)
        {
            Send(select with { Cause = Cause.Deactivation });
        }

        if (reply is { IsRefusal: false })
        {
            return new ControlResult(ControlOutcome.Unanswered, "the station confirmed another value") { Echo = reply.Objects[0].Value };
        }

        return reply is not null ? Refused(reply, "command")
            : execution.WasSent ? new(ControlOutcome.Unanswered, Closed.IsCompleted ? "the link failed" : "no confirmation came in time")
            : new(ControlOutcome.NotSent, "it could not be sent in time");
    }

    public async ValueTask DisposeAsync()
    {
        if (!Closed.IsCompleted)
        {
            await _closing.CancelAsync();
            await Closed;
        }

        _closing.Dispose();
    }

    /// <summary>Queues a cyclic value of one point. If the point's last value still waits, this one takes its place in the queue.</summary>
    internal void SendCyclic(Asdu asdu) => _connection.SendCyclic(asdu);

    private static ControlResult Refused(Asdu reply, string what) => new(ControlOutcome.Refused, reply.Cause switch
    {
        Cause.UnknownType => "the station does not know the type",
        Cause.UnknownCause => "the station does not know the cause",
        Cause.UnknownCommonAddress => "the station does not know the common address",
        Cause.UnknownObjectAddress => "the station does not know the object address",
        _ => $"the station refused the {what}",
    });

    private async Task<Asdu?> ConfirmationAsync(Exchange exchange, CancellationToken cancellation)
    {
        using var timeout = ForgetAfterTimeout(exchange);
        using var cancelled = cancellation.Register(() => _connection.Forget(exchange));
        _connection.Send(exchange, awaitsReply: true);
        return await exchange.Confirmation;
    }

    private async Task<bool> TerminatedAsync(Exchange exchange)
    {
        using var timeout = ForgetAfterTimeout(exchange);
        var reply = await exchange.Termination;
        _connection.Forget(exchange);
        return reply is { IsRefusal: false };
    }

    private ITimer ForgetAfterTimeout(Exchange exchange) =>
        _options.Timers.CreateTimer(_ => _connection.Forget(exchange), null, _options.CommandTimeout, Timeout.InfiniteTimeSpan);
}
