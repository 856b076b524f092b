using System.IO.Pipelines;
using System.Net.Sockets;

namespace Tdrc.Modbus;

/// <summary>
/// A Modbus TCP client on one connection. Any task may ask; requests go one at a time, as many devices take no more. A request that
/// gets no answer in time gives null, and a connection that has failed throws <see cref="IOException"/>.
/// </summary>
internal sealed class ModbusClient : IAsyncDisposable
{
    public const int UsualPort = 502;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly NetworkStream _stream;
    private readonly PipeReader _reader;
    private readonly TimeSpan _timeout;
    private readonly TimeProvider _timers;
    private ushort _transaction;
    private volatile IOException? _closedBy;

    private ModbusClient(Socket socket, TimeSpan timeout, TimeProvider timers)
    {
        _stream = new NetworkStream(socket, ownsSocket: true);
        _reader = PipeReader.Create(_stream);
        _timeout = timeout;
        _timers = timers;
    }

    /// <param name="timeout">For the connection, and then for each reply.</param>
    public static async Task<ModbusClient> ConnectAsync(
        string host, int port, TimeSpan timeout, TimeProvider timers, CancellationToken cancellation)
    {
        using var timer = new CancellationTokenSource(timeout, timers);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timer.Token);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(host, port, either.Token);
            return new ModbusClient(socket, timeout, timers);
        }
        catch (Exception fault) when (fault is SocketException or IOException or OperationCanceledException)
        {
            socket.Dispose();
            cancellation.ThrowIfCancellationRequested();
            var cause = timer.IsCancellationRequested ? "no answer in time" : fault.Message;
            throw new IOException($"cannot connect to {host}:{port}: {cause}", fault);
        }
    }

    public Task<Reply?> ReadAsync(Block block, CancellationToken cancellation) =>
        ExchangeAsync(block.UnitId, Pdu.Read(block), null, cancellation);

    /// <param name="mayLeave">Asked when the request's turn has come; false withdraws it, and the reply is null.</param>
    public Task<Reply?> WriteAsync(Block block, ushort[] words, Func<bool>? mayLeave, CancellationToken cancellation) =>
        ExchangeAsync(block.UnitId, Pdu.Write(block, words), mayLeave, cancellation);

    /// <summary>Throws if a request of any task has found the connection broken.</summary>
    public void ThrowIfFailed()
    {
        if (_closedBy is { } fault)
        {
            throw new IOException(fault.Message, fault);
        }
    }

    /// <summary>Requests that still wait for their turn fail as on a broken connection.</summary>
    public async ValueTask DisposeAsync()
    {
        await _turn.WaitAsync();
        _closedBy ??= new IOException("the connection is closed");
        await _reader.CompleteAsync();
        await _stream.DisposeAsync();
        _turn.Release();
    }

    private async Task<Reply?> ExchangeAsync(byte unitId, byte[] request, Func<bool>? mayLeave, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        using var timer = new CancellationTokenSource(_timeout, _timers);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timer.Token);
        try
        {
            ThrowIfFailed();
            if (mayLeave?.Invoke() == false)
            {
                return null;
            }

            await _stream.WriteAsync(new Frame(++_transaction, unitId, request).ToOctets(), either.Token);
            var reply = await ReceiveAsync(either.Token);
            return Pdu.ReadReply(request, reply);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
        catch (IOException fault)
        {
            _closedBy ??= fault;
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    // A late reply to an earlier request is passed over.
    private async Task<byte[]> ReceiveAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var result = await _reader.ReadAsync(cancellation);
            var buffer = result.Buffer;
            while (Frame.TryRead(ref buffer) is { } frame)
            {
                if (frame.Transaction == _transaction)
                {
                    _reader.AdvanceTo(buffer.Start);
                    return frame.Pdu;
                }
            }

            _reader.AdvanceTo(buffer.Start, buffer.End);
            if (result.IsCompleted)
            {
                throw new EndOfStreamException("the device closed the connection");
            }
        }
    }
}
