using System.Net;
using System.Net.Sockets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace Tdrc.Hosting;

/// <summary>
/// An MQTT broker in this process, on loopback, with TLS. A client's certificate is its credential and decides its topics.
/// </summary>
public sealed class EmbeddedBroker : IAsyncDisposable
{
    private readonly MqttServer _server;

    private EmbeddedBroker(MqttServer server, int port)
    {
        _server = server;
        Url = $"mqtts://127.0.0.1:{port}";
    }

    public string Url { get; }

    /// <param name="secretsFolder">The folder that <see cref="CertificateAuthority"/> filled.</param>
    public static async Task<EmbeddedBroker> StartAsync(string secretsFolder, int port)
    {
        var identity = ServiceIdentity.Load(Path.Combine(secretsFolder, ServiceNames.Broker), ServiceNames.Broker);
        var options = new MqttServerOptionsBuilder()
            .WithoutDefaultEndpoint()
            .WithEncryptedEndpoint()
            .WithEncryptedEndpointPort(port)
            .WithEncryptedEndpointBoundIPAddress(IPAddress.Loopback)
            .WithEncryptedEndpointBoundIPV6Address(IPAddress.None)
            .WithEncryptionCertificate(identity.Certificate)
            .WithClientCertificate((_, certificate, _, _) => identity.Trusts(certificate))
            .WithMaxPendingMessagesPerClient(10_000)
            .Build();
        var server = new MqttServerFactory().CreateMqttServer(options);
        server.ValidatingConnectionAsync += AdmitAsync;
        server.InterceptingSubscriptionAsync += CheckReadAsync;
        server.InterceptingPublishAsync += CheckWriteAsync;
        try
        {
            await server.StartAsync();
        }
        catch (SocketException fault)
        {
            server.Dispose();
            throw new IOException($"The broker cannot listen on port {port}: {fault.Message}.", fault);
        }

        return new EmbeddedBroker(server, port);
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        _server.Dispose();
    }

    private static Task AdmitAsync(ValidatingConnectionEventArgs connection)
    {
        var name = connection.ClientCertificate is { } certificate ? ServiceIdentity.NameIn(certificate) : null;
        if (TopicRights.All.FirstOrDefault(rights => rights.Identity == name) is { } known)
        {
            connection.SessionItems[typeof(TopicRights)] = known;
        }
        else
        {
            connection.ReasonCode = MqttConnectReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }

    private static Task CheckReadAsync(InterceptingSubscriptionEventArgs request)
    {
        if (request.SessionItems[typeof(TopicRights)] is not TopicRights rights || !rights.MayRead(request.TopicFilter.Topic))
        {
            request.ProcessSubscription = false;
            request.Response.ReasonCode = MqttSubscribeReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }

    private static Task CheckWriteAsync(InterceptingPublishEventArgs request)
    {
        if (request.SessionItems[typeof(TopicRights)] is not TopicRights rights || !rights.MayWrite(request.ApplicationMessage.Topic))
        {
            request.ProcessPublish = false;
            request.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }
}
