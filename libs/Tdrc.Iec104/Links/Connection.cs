using System.Buffers;
using System.IO.Pipelines;
using System.Threading.Channels;

namespace Tdrc.Iec104;

/// <summary>
/// Runs a <see cref="LinkState"/> over a stream, with one loop to read and one to write. The two roles supply the ASDUs.
/// <see cref="Link"/> and all hooks but <see cref="ReceiveAsync"/> belong to <see cref="Gate"/>.
/// </summary>
internal abstract class Connection(Stream stream, LinkRole role, LinkParameters parameters, TimeProvider timers, Lock gate)
{
    private const int BufferOctets = 16 * 1024;

    private readonly Channel<bool> _work = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite, SingleReader = true });

    private readonly long _openedAt = timers.GetTimestamp();

    protected LinkState Link { get; } = new(role, parameters);

    protected Lock Gate => gate;

    protected TimeSpan Now => timers.GetElapsedTime(_openedAt);

    /// <summary>There may be something to send.</summary>
    public void Wake() => _work.Writer.TryWrite(true);

    /// <summary>Runs until the connection fails or is cancelled, and closes the stream.</summary>
    /// <returns>Why it ended.</returns>
    public async Task<Exception> RunAsync(CancellationToken cancellation)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] loops = [TickAsync(ending.Token), WriteAsync(ending.Token), ReadAsync(ending.Token)];
        var first = await Task.WhenAny(loops);
        await ending.CancelAsync();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stream.DisposeAsync();
        return first.Exception?.InnerException ?? new OperationCanceledException("closed by this end", cancellation);
    }

    /// <summary>The next ASDU to send; asked only while the window is open.</summary>
    protected abstract Asdu? TakeNext();

    protected abstract void OnTransferChanged();

    protected virtual void OnAcknowledged(int frames)
    {
    }

    /// <summary>Takes one I-frame's ASDU, which is null if it was malformed. The role releases the frame when it is done with it.</summary>
    protected abstract ValueTask ReceiveAsync(Asdu? asdu, CancellationToken cancellation);

    protected abstract void Log(string message);

    private async Task ReadAsync(CancellationToken cancellation)
    {
        var reader = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: BufferOctets, leaveOpen: true));
        try
        {
            while (true)
            {
                var result = await reader.ReadAsync(cancellation);
                var buffer = result.Buffer;
                while (TryReadFrame(ref buffer, out var frame, out var asdu))
                {
                    if (frame.Format == FrameFormat.Information)
                    {
                        await ReceiveAsync(asdu, cancellation);
                    }
                }

                reader.AdvanceTo(buffer.Start, buffer.End);
                Wake();
                if (result.IsCompleted)
                {
                    throw new EndOfStreamException("the peer closed the connection");
                }
            }
        }
        finally
        {
            await reader.CompleteAsync();
        }
    }

    private bool TryReadFrame(ref ReadOnlySequence<byte> buffer, out Frame frame, out Asdu? asdu)
    {
        asdu = null;
        if (!Frame.TryRead(ref buffer, out frame, out var octets))
        {
            return false;
        }

        lock (gate)
        {
            var before = Link.Transfer;
            OnAcknowledged(Link.Receive(frame, Now));
            if (Link.Transfer != before)
            {
                OnTransferChanged();
            }
        }

        try
        {
            asdu = frame.Format == FrameFormat.Information ? AsduCodec.Decode(octets, parameters.Zone) : null;
        }
        catch (ProtocolException fault)
        {
            // Closing would only make the peer send the same ASDU again, ahead of all that waits behind it.
            Log($"skipped a malformed ASDU: {fault.Message}");
        }

        return true;
    }

    private async Task WriteAsync(CancellationToken cancellation)
    {
        var buffer = new byte[BufferOctets];
        while (await _work.Reader.ReadAsync(cancellation))
        {
            while (Fill(buffer) is > 0 and var length)
            {
                await stream.WriteAsync(buffer.AsMemory(0, length), cancellation);
            }
        }
    }

    // All frames that are due leave in one write.
    private int Fill(Span<byte> buffer)
    {
        var length = 0;
        lock (gate)
        {
            var now = Now;
            while (length + Frame.MaxOctets <= buffer.Length)
            {
                if (Link.CanSend && TakeNext() is { } asdu)
                {
                    var asduOctets = AsduCodec.Encode(asdu, buffer[(length + Frame.HeaderOctets)..], parameters.Zone);
                    Link.SendInformation(now).WriteHeader(buffer[length..], asduOctets);
                    length += Frame.HeaderOctets + asduOctets;
                }
                else if (Link.SendControl(now) is { } control)
                {
                    control.WriteHeader(buffer[length..]);
                    length += Frame.HeaderOctets;
                }
                else
                {
                    break;
                }
            }
        }

        return length;
    }

    private async Task TickAsync(CancellationToken cancellation)
    {
        var shortest = Math.Min(parameters.T2.TotalMilliseconds, parameters.T3.TotalMilliseconds);
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(Math.Clamp(shortest / 10, 5, 250)), timers);
        while (await ticks.WaitForNextTickAsync(cancellation))
        {
            lock (gate)
            {
                Link.Tick(Now);
            }

            Wake();
        }
    }
}
