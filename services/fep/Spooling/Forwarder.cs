using System.Text;
using Google.Protobuf;
using Tdrc.Fep.Links;
using Tdrc.V1;

namespace Tdrc.Fep.Spooling;

/// <summary>
/// Publishes a spool's batches in order until SCADA has stored them. When SCADA's answers stop, it goes back to the oldest and offers
/// that one alone, so that a SCADA which returns hears the backlog from its beginning. Each batch names the one in flight before it, so
/// that a SCADA which returns sooner waits for that too.
/// </summary>
internal sealed class Forwarder(string link, Spool spool, int linkCount, LinkServices services)
{
    // All links together stay well inside a broker's queue.
    private const int BatchesInFlight = 4000;
    private const long BytesInFlight = 64 << 20;

    private static readonly TimeSpan ResendTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ProbePeriod = TimeSpan.FromSeconds(1);
    private static readonly JsonFormatter Json = new(
        JsonFormatter.Settings.Default.WithFormatDefaultValues(true).WithPreserveProtoFieldNames(true));

    private readonly Signal _work = new();
    private readonly Queue<(ulong Sequence, int Bytes)> _inFlight = new();
    private long _bytesInFlight;
    private ulong _lastSent;
    private ulong _lastMirrored;
    private long _progressAt;
    private bool _isProbing = true;
    private volatile bool _reconnected;

    private bool HasRoom => _inFlight.Count == 0
        || (!_isProbing && _inFlight.Count < BatchesInFlight / Math.Max(4, linkCount) && _bytesInFlight < BytesInFlight / linkCount);

    public void Subscribe()
    {
        spool.Changed += _work.Set;
        services.Mqtt.Connected += () =>
        {
            _reconnected = true;
            _work.Set();
        };
        services.Mqtt.Subscribe(Topics.Stored(link), BatchesStored.Parser, stored => spool.MarkStored(stored.Sequences));
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            Review();
            if (!HasRoom || !services.Mqtt.IsConnected || spool.ReadAfter(_lastSent) is not var (sequence, batch))
            {
                await _work.WaitAsync(ProbePeriod / 4, cancellation);
                continue;
            }

            var message = batch;
            if (_inFlight.Count == 0)
            {
                _progressAt = services.Wall.GetTimestamp();
            }
            else
            {
                // Two encoded messages in a row are read as one with the fields of both.
                message = [.. batch, .. new SampleBatch { PreviousSequence = _lastSent }.ToByteArray()];
            }

            _lastSent = sequence;
            _inFlight.Enqueue((sequence, batch.Length));
            _bytesInFlight += batch.Length;

            // After a failure nothing more goes out until this batch has been offered again.
            _isProbing |= !await services.Mqtt.TryPublishAsync(Topics.Samples(link), message, cancellation);
            if (services.Settings.JsonMirror && sequence > _lastMirrored)
            {
                _lastMirrored = sequence;
                await MirrorAsync(Topics.JsonSamples(link), SampleBatch.Parser.ParseFrom(batch), cancellation);
            }
        }
    }

    public async Task PublishStatusAsync(LinkStatus status, CancellationToken cancellation)
    {
        await services.Mqtt.TryPublishAsync(Topics.LinkStatus(link), status, cancellation);
        if (services.Settings.JsonMirror)
        {
            await MirrorAsync(Topics.JsonLinkStatus(link), status, cancellation);
        }
    }

    private Task<bool> MirrorAsync(string topic, IMessage message, CancellationToken cancellation) =>
        services.Mqtt.TryPublishAsync(topic, Encoding.UTF8.GetBytes(Json.Format(message)), cancellation);

    private void Review()
    {
        while (_inFlight.TryPeek(out var oldest) && !spool.Holds(oldest.Sequence))
        {
            _bytesInFlight -= _inFlight.Dequeue().Bytes;
            (_progressAt, _isProbing) = (services.Wall.GetTimestamp(), false);
        }

        var timeout = _isProbing ? ProbePeriod : ResendTimeout;
        if (_reconnected || (_inFlight.Count > 0 && services.Wall.GetElapsedTime(_progressAt) >= timeout))
        {
            _inFlight.Clear();
            (_bytesInFlight, _lastSent, _isProbing, _reconnected) = (0, 0, true, false);
        }
    }
}
