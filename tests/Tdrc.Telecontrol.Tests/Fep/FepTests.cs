using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using MQTTnet;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.Telecontrol.Tests.Chain;
using Tdrc.Telecontrol.Tests.Stack;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Fep;

/// <summary>A FEP between a station of the test's own and a stand-in for SCADA.</summary>
public sealed class FepTests : IAsyncLifetime
{
    private const string Points = """
        link,common_address,ioa,type,tag
        yard,1,1,31,breaker
        yard,1,2,36,power
        yard,1,3,15,rtu.yard.lost
        yard,1,10,63,setpoint
        """;

    private readonly Bench _bench = new(options => options with { CommandWindow = TimeSpan.FromHours(1) }, clock: TimeProvider.System);
    private Site _site = null!;
    private ScadaStandIn _scada = null!;

    private IEnumerable<int> EventNumbers =>
        _scada.Samples.Where(sample => sample.IsEvent).Select(sample => (int)(sample.TimeMs - Noon.ToUnixTimeMilliseconds()));

    public async ValueTask InitializeAsync()
    {
        _site = await Site.StartAsync(onSystemClock: true);
        _scada = await _site.StartScadaAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _site.DisposeAsync();
        await _bench.DisposeAsync();
    }

    [Fact]
    public async Task Events_outlast_a_deaf_SCADA_a_lost_broker_and_a_restart_and_arrive_in_order()
    {
        _scada.Stores = false;
        var fep = await StartAsync(_bench.Address.Port);
        await RaiseAsync(0, 2000);
        await _site.Testbed.StopBrokerAsync();
        await RaiseAsync(2000, 2000);
        await _site.Testbed.StopAsync(fep);
        _bench.Raise(4000, 1000);

        await _site.Testbed.StartBrokerAsync();
        fep = await StartAsync(_bench.Address.Port);
        _scada.Stores = true;

        await Wait.UntilAsync(() => EventNumbers.Contains(4999) && Site.LinksOf(fep)[0].Spool.Bytes == 0);
        Assert.Equal(Enumerable.Range(0, 5000), EventNumbers);
        Assert.Equal(0ul, _scada.StatusOf("yard")!.SamplesLost);
    }

    [Fact]
    public async Task A_SCADA_that_is_back_before_the_FEP_has_missed_it_still_gets_the_events_in_order()
    {
        var fep = await StartAsync(_bench.Address.Port);
        await RaiseAsync(0, 1);
        await Wait.UntilAsync(() => EventNumbers.Contains(0) && Site.LinksOf(fep)[0].Spool.Bytes == 0);

        _scada.Stores = false;
        await RaiseAsync(1, 1);
        await Wait.UntilAsync(() => _scada.BatchesIgnored > 0);
        _scada.Stores = true;
        await RaiseAsync(2, 1);

        await Wait.UntilAsync(() => EventNumbers.Count() == 3);
        Assert.Equal([0, 1, 2], EventNumbers);
    }

    [Fact]
    public async Task When_one_line_is_cut_the_other_takes_over_and_with_both_cut_the_link_is_down()
    {
        await using TcpRelay one = new(_bench.Address.Port), other = new(_bench.Address.Port);
        await StartAsync([one.Port, other.Port]);
        await Wait.UntilAsync(() => _bench.Server.Status().Connections == 2);
        var (active, standby) = _scada.StatusOf("yard")!.Detail.EndsWith($":{one.Port}", StringComparison.Ordinal)
            ? (one, other)
            : (other, one);
        active.Stall();
        _bench.Raise(0, 500);

        active.Cut();
        await Wait.UntilAsync(() => EventNumbers.Contains(499));
        standby.Cut();
        await Wait.UntilAsync(() => _scada.StatusOf("yard") is { Up: false });
        _bench.Station.Update(new InformationObject(Bench.Power, 61));
        active.Restore();

        await Wait.UntilAsync(() => _scada.Latest("power")?.Value == 61 && _scada.StatusOf("yard") is { Up: true });
        Assert.Equal(Enumerable.Range(0, 500), EventNumbers);
    }

    [Fact]
    public async Task A_full_spool_sheds_measurands_keeps_events_and_reports_the_count_with_the_RTUs_own()
    {
        const int Measurands = 20_000;
        var fep = await StartAsync(_bench.Address.Port, ("Fep:SpoolMegabytes", "0.25"));
        await Wait.UntilAsync(() => _scada.Latest("power") is not null && _bench.Server.Status().Waiting == 0);
        _scada.Stores = false;
        var values = Enumerable.Range(1, Measurands).Select(number => new InformationObject(Bench.Power, 100 + number, Time: Noon));
        _bench.Station.Report(Cause.Spontaneous, [.. values]);
        await Wait.UntilAsync(() => _bench.Server.Status().Waiting == 0);
        await RaiseAsync(0, 100);

        _scada.Stores = true;
        await Wait.UntilAsync(() => Site.LinksOf(fep)[0].Spool.Bytes == 0);
        var shed = Measurands - _scada.History("power").Count(sample => sample.Value > 100);
        _bench.Station.Report(Cause.Spontaneous, new InformationObject(Bench.Meter, 42, Time: Noon));

        Assert.InRange(shed, Measurands / 4, Measurands - 1);
        Assert.Equal(Enumerable.Range(0, 100), EventNumbers);
        await Wait.UntilAsync(
            () => _scada.StatusOf("yard")!.SamplesLost == (ulong)shed + 42 && _scada.Latest("power")!.Value == 100 + Measurands);
    }

    [Fact]
    public async Task A_command_runs_once_however_often_it_is_delivered_also_across_a_restart()
    {
        var fep = await StartAsync(_bench.Address.Port);
        var command = _scada.NewCommand("setpoint", 5);

        Assert.Equal(CommandState.Terminated, (await _scada.SendAsync(command, "yard")).State);
        Assert.Equal(CommandState.Terminated, (await _scada.SendAsync(command, "yard")).State);
        await _site.Testbed.StopAsync(fep);
        await StartAsync(_bench.Address.Port);
        Assert.Equal(CommandState.Unanswered, (await _scada.SendAsync(command, "yard")).State);

        (Command Command, CommandState End)[] others =
        [
            (_scada.NewCommand("setpoint", 6, secondsLeft: -0.001), CommandState.Expired),
            (new Command { Id = "no deadline", Tag = "setpoint", Value = 6 }, CommandState.Expired),
            (_scada.NewCommand("setpoint", double.NaN), CommandState.Refused),
            (_scada.NewCommand("setpoint", 1e39), CommandState.Refused),
            (_scada.NewCommand("power", 6), CommandState.Refused),
        ];
        foreach (var (other, end) in others)
        {
            Assert.Equal(end, (await _scada.SendAsync(other, "yard")).State);
        }

        Assert.Equal([5], _bench.Operated);
    }

    [Fact]
    public async Task Commands_that_wait_together_run_in_order_and_each_once()
    {
        await using var line = new TcpRelay(_bench.Address.Port);
        await StartAsync(line.Port);
        var commands = Enumerable.Range(1, 20).Select(value => _scada.NewCommand("setpoint", value)).ToList();
        line.Stall();

        foreach (var command in commands.SelectMany(command => new[] { command, command }))
        {
            Assert.True(await _scada.Mqtt.TryPublishAsync(Topics.Command("yard"), command, Cancel));
        }

        line.Restore();
        await _scada.SendAsync(_scada.NewCommand("setpoint", 21), "yard");
        Assert.Equal(Enumerable.Range(1, 21), _bench.Operated.Select(value => (int)value));
    }

    [Fact]
    public async Task A_command_that_the_line_delays_past_its_deadline_does_not_run()
    {
        await using var line = new TcpRelay(_bench.Address.Port);
        await StartAsync(line.Port);
        line.Stall();
        var command = _scada.NewCommand("setpoint", 5, secondsLeft: 1);

        var end = _scada.SendAsync(command, "yard");
        await _scada.Clock.WaitUntilAsync(DateTimeOffset.FromUnixTimeMilliseconds(command.DeadlineMs + 1), Cancel);
        line.Restore();

        // On a slow machine it expires before it is sent.
        var state = (await end).State;
        Assert.Equal(_scada.StatesOf(command).Contains(CommandState.Sent) ? CommandState.Refused : CommandState.Expired, state);
        Assert.Empty(_bench.Operated);
    }

    [Fact]
    public async Task Two_FEPs_share_the_links_of_one_list()
    {
        await using var second = new Bench();
        var links = $"link,endpoints\nyard,{_bench.Address}\nhill,{second.Address}";
        var points = $"{Points}\nhill,1,2,13,hill.power";

        var one = await _site.StartFepAsync(links, points, ("Fep:Links", "yard"));
        var other = await _site.StartFepAsync(links, points, ("Fep:Links", "hill"));

        await Wait.UntilAsync(() => _scada.Latest("power") is not null && _scada.Latest("hill.power") is not null);
        Assert.Equal(["yard", "hill"], Site.LinksOf(one).Concat(Site.LinksOf(other)).Select(link => link.Name));
        Assert.Equal((1, 1), (_bench.Server.Status().Connections, second.Server.Status().Connections));
        await Assert.ThrowsAsync<IOException>(() => _site.StartFepAsync(links, points, ("Fep:Links", "hill")));
    }

    [Fact]
    public async Task The_JSON_mirror_reaches_an_observer()
    {
        var identity = _site.Testbed.IdentityOf(ServiceNames.Observer);
        await StartAsync(_bench.Address.Port, ("Fep:JsonMirror", "true"));
        using var observer = new MqttClientFactory().CreateMqttClient();
        ConcurrentQueue<string> heard = [];
        observer.ApplicationMessageReceivedAsync += message => Task.Run(
            () => heard.Enqueue(message.ApplicationMessage.ConvertPayloadToString()));
        var options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", new Uri(_site.Testbed.MqttUrl).Port)
            .WithTlsOptions(tls => tls.WithClientCertificates(
                [identity.Certificate]).WithCertificateValidationHandler(peer => identity.Trusts(peer.Certificate)));
        await observer.ConnectAsync(options.Build(), Cancel);
        await observer.SubscribeAsync(Topics.JsonSamples("yard"), cancellationToken: Cancel);

        _bench.Station.Report(Cause.Spontaneous, new InformationObject(Bench.Power, 0, Time: Noon));

        IEnumerable<string> Mirrored() => heard.SelectMany(json => JsonElement.Parse(json).GetProperty("samples").EnumerateArray())
            .Select(sample => JsonSerializer.Serialize(sample));
        await Wait.UntilAsync(
            () => Mirrored().Contains("""{"tag":"power","value":0,"time_ms":"1727784000000","quality":0,"is_event":false}"""));
    }

    private async Task RaiseAsync(int first, int count)
    {
        _bench.Raise(first, count);
        await Wait.UntilAsync(() => _bench.Server.Status().Waiting == 0);
    }

    private Task<WebApplication> StartAsync(int port, params (string Key, string? Value)[] settings) => StartAsync([port], settings);

    private async Task<WebApplication> StartAsync(int[] ports, params (string Key, string? Value)[] settings)
    {
        var endpoints = string.Join(' ', ports.Select(port => $"127.0.0.1:{port}"));
        var links = $"link,endpoints,command_window_s,time_tags\nyard,{endpoints},3600,trusted";
        var fep = await _site.StartFepAsync(links, Points, settings);
        await Wait.UntilAsync(() => Site.LinksOf(fep)[0].IsUp && _scada.StatusOf("yard") is { Up: true });
        return fep;
    }
}
