using System.Buffers;
using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;
using Google.Protobuf;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;

namespace Tdrc.Hosting;

/// <summary>
/// A service's connection to the broker, made again whenever it drops. Sessions are clean, so what is published while either side is away
/// is gone: no broker keeps it through a crash, and whoever must not lose a message waits for the receiver's own answer.
/// </summary>
public sealed partial class MqttLink(MqttAddress address, ServiceIdentity identity, TimeProvider wall, ILogger<MqttLink> log)
    : BackgroundService
{
    private const MqttQualityOfServiceLevel AtLeastOnce = MqttQualityOfServiceLevel.AtLeastOnce;

    private static readonly TimeSpan BrokerTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(2);

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentDictionary<string, byte[]> _retained = new();
    private readonly ConcurrentQueue<string> _retainedToSend = new();
    private readonly Channel<bool> _work =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly CancellationTokenSource _stopped = new();
    private volatile CancellationTokenSource _connection = new();
    private ImmutableList<MqttSubscription> _subscriptions = [];
    private volatile int _subscribedCount;
    private volatile string? _fault = "not yet connected";

    /// <summary>
    /// Raised after each connect, when the subscriptions stand and the retained messages are out. Handlers must not block.
    /// </summary>
    public event Action? Connected;

    /// <summary>Connected, with every subscription in place.</summary>
    public bool IsConnected => Problem is null;

    internal string? Problem => _fault is { } fault ? $"no connection to the broker at {address}: {fault}"
        : _subscribedCount < _subscriptions.Count ? "subscribing at the broker"
        : null;

    /// <summary>
    /// Each subscription has its own queue and gets its messages one at a time, in order, so a slow handler holds up no other. A message
    /// that does not parse, or whose handler throws, is logged and skipped.
    /// </summary>
    /// <param name="handle">Takes the topic and the message.</param>
    public void Subscribe<T>(string filter, MessageParser<T> parser, Func<string, T, CancellationToken, ValueTask> handle)
        where T : IMessage<T>
    {
        var subscription =
            new MqttSubscription(filter, (topic, bytes, stop) => handle(topic, parser.ParseFrom(bytes), stop), log, _stopped.Token);
        ImmutableInterlocked.Update(ref _subscriptions, all => all.Add(subscription));
        _work.Writer.TryWrite(true);
    }

    public void Subscribe<T>(string filter, MessageParser<T> parser, Action<T> handle)
        where T : IMessage<T> => Subscribe(filter, parser, (_, message, _) =>
        {
            handle(message);
            return ValueTask.CompletedTask;
        });

    /// <summary>
    /// Keeps a message retained at the broker: it goes out now and after each connect, as a restarted broker has lost it.
    /// </summary>
    public void Retain(string topic, IMessage message)
    {
        _retained[topic] = message.ToByteArray();
        _retainedToSend.Enqueue(topic);
        _work.Writer.TryWrite(true);
    }

    public Task<bool> TryPublishAsync(string topic, IMessage message, CancellationToken cancellation) =>
        TryPublishAsync(topic, message.ToByteArray(), cancellation);

    /// <summary>Publishes at QoS 1, once.</summary>
    /// <returns>Whether the broker acknowledged it. After false, it may still have been delivered.</returns>
    public async Task<bool> TryPublishAsync(string topic, byte[] payload, CancellationToken cancellation)
    {
        if (_fault is not null)
        {
            return false;
        }

        try
        {
            return await PublishAsync(topic, payload, retain: false, cancellation);
        }
        catch (Exception fault) when (IsLinkFault(fault))
        {
            cancellation.ThrowIfCancellationRequested();
            return false;
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _client.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        _client.ApplicationMessageReceivedAsync += DeliverAsync;
        _client.DisconnectedAsync += _ => Task.FromResult(_work.Writer.TryWrite(true));
        try
        {
            await new Retry(LongestBackOff, wall).KeepAsync(ServeAsync, stoppingToken);
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            await _stopped.CancelAsync();
            await Task.WhenAll(_subscriptions.Select(subscription => subscription.Completion));
        }
    }

    /// <summary>MQTTnet reports a connect that meets a pending disconnect as an invalid operation.</summary>
    private static bool IsLinkFault(Exception fault) =>
        fault is MqttCommunicationException or OperationCanceledException or InvalidOperationException or MqttProtocolViolationException
            or IOException or System.Net.Sockets.SocketException or TimeoutException;

    /// <summary>One connection, until it drops.</summary>
    private async Task ServeAsync(CancellationToken stopping)
    {
        try
        {
            await ConnectAsync(stopping);
            _fault = null;
            LogConnected(address);
            Connected?.Invoke();
            while (await _work.Reader.ReadAsync(stopping))
            {
                await CatchUpAsync(stopping);
            }
        }
        catch (Exception fault) when (IsLinkFault(fault))
        {
            var cause = fault.GetBaseException().Message;
            if (cause != _fault && !stopping.IsCancellationRequested)
            {
                LogDown(address, cause);
            }

            _fault = cause;
        }

        await _connection.CancelAsync();
        await _client.TryDisconnectAsync();
    }

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(address.Host, address.Port)
            .WithClientId($"tdrc-{identity.Name}-{identity.Instance}")
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(30))
            .WithTimeout(BrokerTimeout);
        if (address.User is not null)
        {
            options.WithCredentials(address.User, address.Password);
        }

        if (address.UsesTls)
        {
            // A broker of the user's own may have its certificate from an authority that the system trusts. MQTTnet would
            // ask that authority for revocations, and refuse the broker where it publishes none or cannot be reached.
            options.WithTlsOptions(tls => tls.UseTls().WithTargetHost(address.Host).WithClientCertificates([identity.Certificate])
                .WithRevocationMode(X509RevocationMode.NoCheck)
                .WithCertificateValidationHandler(broker => broker.SslPolicyErrors == SslPolicyErrors.None
                    || (broker.SslPolicyErrors == SslPolicyErrors.RemoteCertificateChainErrors && identity.Trusts(broker.Certificate))));
        }

        _connection = new CancellationTokenSource();
        var answer = await ExchangeAsync(end => _client.ConnectAsync(options.Build(), end), cancellation);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new MqttCommunicationException($"it refused us ({answer.ResultCode})");
        }

        _subscribedCount = 0;
        foreach (var topic in _retained.Keys)
        {
            _retainedToSend.Enqueue(topic);
        }

        await CatchUpAsync(cancellation);
    }

    /// <summary>Sends the subscriptions and retained messages that this connection lacks.</summary>
    private async Task CatchUpAsync(CancellationToken cancellation)
    {
        if (!_client.IsConnected || _connection.IsCancellationRequested)
        {
            throw new MqttCommunicationException("the connection dropped");
        }

        while (_subscribedCount < _subscriptions.Count)
        {
            var filter = _subscriptions[_subscribedCount].Filter;
            var answer = await ExchangeAsync(end => _client.SubscribeAsync(filter, AtLeastOnce, end), cancellation);
            if (answer.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2))
            {
                throw new MqttCommunicationException($"it refused a subscription to {filter}");
            }

            _subscribedCount++;
        }

        while (_retainedToSend.TryDequeue(out var topic))
        {
            await PublishAsync(topic, _retained[topic], retain: true, cancellation);
        }
    }

    private async Task<bool> PublishAsync(string topic, byte[] payload, bool retain, CancellationToken cancellation)
    {
        var answer = await ExchangeAsync(end => _client.PublishBinaryAsync(topic, payload, AtLeastOnce, retain, end), cancellation);
        if (!answer.IsSuccess)
        {
            LogRefused(topic, answer.ReasonCode);
        }

        return answer.IsSuccess;
    }

    private Task DeliverAsync(MqttApplicationMessageReceivedEventArgs received)
    {
        var (topic, payload) = (received.ApplicationMessage.Topic, received.ApplicationMessage.Payload.ToArray());
        foreach (var subscription in _subscriptions)
        {
            subscription.Offer(topic, payload);
        }

        return Task.CompletedTask;
    }

    /// <summary>
    /// A write that is cancelled halfway leaves part of a packet on the wire, and the next packet's bytes would become the rest of its
    /// payload. So a caller can only stop waiting, and a write is cancelled only together with its connection.
    /// </summary>
    private async Task<T> ExchangeAsync<T>(Func<CancellationToken, Task<T>> exchange, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var connection = _connection;
        try
        {
            return await exchange(connection.Token).WaitAsync(BrokerTimeout, wall, cancellation);
        }
        catch (TimeoutException)
        {
            await connection.CancelAsync();
            _work.Writer.TryWrite(true);
            throw;
        }
    }

    [LoggerMessage(LogLevel.Information, "Connected to the broker at {Address}")]
    private partial void LogConnected(MqttAddress address);

    [LoggerMessage(LogLevel.Warning, "No connection to the broker at {Address}: {Cause}. Trying again")]
    private partial void LogDown(MqttAddress address, string cause);

    [LoggerMessage(LogLevel.Error, "The broker refused a message on {Topic}: {Reason}")]
    private partial void LogRefused(string topic, MqttClientPublishReasonCode reason);
}
