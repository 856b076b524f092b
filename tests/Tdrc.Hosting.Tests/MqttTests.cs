using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using MQTTnet;
using Tdrc.V1;

namespace Tdrc.Hosting.Tests;

public sealed class MqttTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Subscriptions_and_retained_messages_come_back_after_the_broker_restarts()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var (fep, scada) = (await LinkAsync(testbed, ServiceNames.Fep), await LinkAsync(testbed, ServiceNames.Scada));
        ConcurrentQueue<string> heard = [];
        fep.Retain(Topics.Catalog("north"), new PointCatalog { Link = "north" });
        scada.Subscribe(Topics.Catalog(Topics.Any), PointCatalog.Parser, catalog => heard.Enqueue(catalog.Link));
        await Wait.UntilAsync(() => heard.Contains("north"));

        await testbed.StopBrokerAsync();
        await Wait.UntilAsync(() => !fep.IsConnected && !scada.IsConnected);
        Assert.False(await fep.TryPublishAsync(Topics.Samples("north"), new SampleBatch(), Cancellation));
        heard.Clear();
        await testbed.StartBrokerAsync();

        await Wait.UntilAsync(() => heard.Contains("north"));
    }

    [Fact]
    public async Task A_message_that_does_not_parse_is_skipped_and_the_rest_keep_their_order()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var (fep, scada) = (await LinkAsync(testbed, ServiceNames.Fep), await LinkAsync(testbed, ServiceNames.Scada));
        ConcurrentQueue<ulong> heard = [];
        scada.Subscribe(Topics.Samples(Topics.Any), SampleBatch.Parser, batch => heard.Enqueue(batch.Sequence));
        await Wait.UntilAsync(() => scada.IsConnected);

        await fep.TryPublishAsync(Topics.Samples("a"), new SampleBatch { Sequence = 1 }, Cancellation);
        await fep.TryPublishAsync(Topics.Samples("a"), [0xFF, 0xFF], Cancellation);
        await fep.TryPublishAsync(Topics.Samples("a"), new SampleBatch { Sequence = 2 }, Cancellation);

        await Wait.UntilAsync(() => heard.Count == 2);
        Assert.Equal([1UL, 2UL], heard);
    }

    [Fact]
    public async Task A_publish_that_is_given_up_halfway_spoils_no_message()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var (fep, scada) = (await LinkAsync(testbed, ServiceNames.Fep), await LinkAsync(testbed, ServiceNames.Scada));
        ConcurrentQueue<SampleBatch> heard = [];
        scada.Subscribe(Topics.Samples(Topics.Any), SampleBatch.Parser, heard.Enqueue);
        await Wait.UntilAsync(() => scada.IsConnected);
        SampleBatch[] sent = [new() { Link = new string('x', 30_000_000) }, new() { Sequence = 2 }];
        using var giveUp = new CancellationTokenSource();

        var first = fep.TryPublishAsync(Topics.Samples("a"), sent[0], giveUp.Token);
        await giveUp.CancelAsync();
        await ((Task)first).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        Assert.True(await fep.TryPublishAsync(Topics.Samples("a"), sent[1], Cancellation));
        await Wait.UntilAsync(() => heard.Count == 2);
        Assert.True(sent.SequenceEqual(heard));
    }

    [Theory]
    [InlineData(ServiceNames.Scada, true)]
    [InlineData(ServiceNames.Ems, false)]
    [InlineData(ServiceNames.Fep, false)]
    [InlineData(ServiceNames.Observer, false)]
    public async Task Only_SCADA_may_publish_a_command(string sender, bool allowed)
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var link = await LinkAsync(testbed, sender);

        Assert.Equal(allowed, await link.TryPublishAsync(Topics.Command("north"), new Command(), Cancellation));
    }

    [Theory]
    [InlineData("tdrc/v1/command/north", true)]
    [InlineData("tdrc/v1/command/+", true)]
    [InlineData("tdrc/v1/command/#", false)]
    [InlineData("tdrc/v1/+/north", false)]
    [InlineData("tdrc/v1/command/north/more", false)]
    [InlineData("#", false)]
    public void A_filter_is_allowed_only_within_a_right(string filter, bool allowed) =>
        Assert.Equal(allowed, TopicRights.All.Single(rights => rights.Identity == ServiceNames.Fep).MayRead(filter));

    [Fact]
    public async Task The_embedded_broker_refuses_a_client_with_no_certificate()
    {
        await using var testbed = await ServiceTestbed.StartAsync();
        var trust = testbed.IdentityOf(ServiceNames.Observer);
        using var client = new MqttClientFactory().CreateMqttClient();
        var options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", new Uri(testbed.MqttUrl).Port)
            .WithTlsOptions(tls => tls.UseTls().WithCertificateValidationHandler(broker => trust.Trusts(broker.Certificate))).Build();

        await Assert.ThrowsAnyAsync<MQTTnet.Exceptions.MqttCommunicationException>(() => client.ConnectAsync(options, Cancellation));
    }

    [Fact]
    public void An_address_takes_credentials_and_never_shows_the_password()
    {
        var address = MqttAddress.Parse("mqtts://lab:p%40ss:word@broker.example", "--mqtt");

        Assert.Equal(new MqttAddress("broker.example", 8883, UsesTls: true, "lab", "p@ss:word"), address);
        Assert.Equal("mqtts://broker.example:8883", address.ToString());
    }

    [Fact]
    public async Task A_link_comes_back_after_Mosquitto_is_killed()
    {
        await using var mosquitto = await MosquittoServer.StartAsync(FreePort.Next());
        await using var testbed = await ServiceTestbed.StartAsync();
        var link = (await testbed.StandInAsync(ServiceNames.Fep, ("Platform:Mqtt", mosquitto.PlainUrl)))
            .Services.GetRequiredService<MqttLink>();

        await mosquitto.KillAsync();
        await Wait.UntilAsync(() => !link.IsConnected);
        await mosquitto.RestartAsync();

        await Wait.UntilAsync(() => link.TryPublishAsync(Topics.Samples("a"), new SampleBatch(), Cancellation));
    }

    private static async Task<MqttLink> LinkAsync(ServiceTestbed testbed, string name) =>
        (await testbed.StandInAsync(name)).Services.GetRequiredService<MqttLink>();
}
