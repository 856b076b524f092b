using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using MQTTnet;

namespace Tdrc.Hosting;

/// <summary>One filter's messages, queued and handled in order.</summary>
internal sealed partial class MqttSubscription
{
    /// <summary>Senders bound what they have in flight well below this, so only a flood from outside can reach it.</summary>
    private const int Capacity = 10_000;

    private readonly Channel<(string Topic, byte[] Payload)> _queue = Channel.CreateBounded<(string, byte[])>(Capacity);
    private readonly ILogger _log;

    public MqttSubscription(string filter, Func<string, byte[], CancellationToken, ValueTask> handle, ILogger log, CancellationToken stop)
    {
        Filter = filter;
        _log = log;
        Completion = RunAsync(handle, stop);
    }

    public string Filter { get; }

    public Task Completion { get; }

    public void Offer(string topic, byte[] payload)
    {
        if (MqttTopicFilterComparer.Compare(topic, Filter) == MqttTopicFilterCompareResult.IsMatch
            && !_queue.Writer.TryWrite((topic, payload)))
        {
            LogDropped(topic, Capacity);
        }
    }

    private async Task RunAsync(Func<string, byte[], CancellationToken, ValueTask> handle, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var topic = Filter;
            try
            {
                (topic, var payload) = await _queue.Reader.ReadAsync(stop);
                await handle(topic, payload, stop);
            }
            catch (Exception fault)
            {
                if (!stop.IsCancellationRequested)
                {
                    LogSkipped(fault, topic);
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "Skipped a message on {Topic}")]
    private partial void LogSkipped(Exception fault, string topic);

    [LoggerMessage(LogLevel.Warning, "Dropped a message on {Topic}: {Count} are waiting already")]
    private partial void LogDropped(string topic, int count);
}
