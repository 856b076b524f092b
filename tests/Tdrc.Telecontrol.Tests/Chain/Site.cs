using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Tdrc.Cases;
using Tdrc.Fep;
using Tdrc.Fep.Links;
using Tdrc.Gateway;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;

namespace Tdrc.Telecontrol.Tests.Chain;

/// <summary>A data folder and a broker, on which a test starts the gateway, FEPs and a stand-in for SCADA, over real sockets.</summary>
internal sealed class Site : IAsyncDisposable
{
    private readonly List<WebApplication> _running = [];
    private readonly int _brokerPort = FreePort.Next();
    private EmbeddedBroker? _broker;

    public TempFolder Folder { get; } = new();

    /// <summary>True runs the services on the system's clock, as with real equipment.</summary>
    public bool OnSystemClock { get; private init; }

    public static async Task<Site> StartAsync(bool onSystemClock = false)
    {
        var site = new Site { OnSystemClock = onSystemClock };
        CertificateAuthority.Ensure(site.Folder.Combine("secrets"), TimeProvider.System);
        await site.StartBrokerAsync();
        return site;
    }

    public static SimulatedGrid GridOf(WebApplication gateway) => gateway.Services.GetRequiredService<SimulatedGrid>();

    public static IReadOnlyList<FieldLink> LinksOf(WebApplication fep) => fep.Services.GetRequiredService<FrontEnd>().Links;

    public async Task StartBrokerAsync() => _broker = await EmbeddedBroker.StartAsync(Folder.Combine("secrets"), _brokerPort);

    public async Task StopBrokerAsync()
    {
        await (_broker?.DisposeAsync() ?? ValueTask.CompletedTask);
        _broker = null;
    }

    /// <summary>The demo grid, standing still at <see cref="TestRun.Noon"/> unless the settings say otherwise.</summary>
    public Task<WebApplication> StartGatewayAsync(params (string Key, string? Value)[] settings) => StartAsync(
        launch => GatewayService.Build(launch with { Case = DemoGrid.Create() }),
        [("Gateway:Speed", "0"), ("Gateway:Start", TimeText.Format(Noon)), .. settings]);

    public async Task<WebApplication> StartFepAsync(params (string Key, string? Value)[] settings)
    {
        var fep = await StartAsync(FepService.Build, settings);
        await Wait.UntilAsync(() => fep.Services.GetRequiredService<MqttLink>().IsConnected);
        return fep;
    }

    /// <summary>A FEP for stations of the test's own.</summary>
    public Task<WebApplication> StartFepAsync(string links, string points, params (string Key, string? Value)[] settings)
    {
        Folder.Write("links.csv", links);
        return StartFepAsync([("Fep:PointList", Folder.Write("points.csv", points)), .. settings]);
    }

    public async Task<ScadaStandIn> StartScadaAsync()
    {
        var scada = new ScadaStandIn(await StartAsync(launch => new ServiceBuilder(ServiceNames.Scada, typeof(Site).Assembly, launch).Build(), []));
        await Wait.UntilAsync(() => scada.Mqtt.IsConnected);
        return scada;
    }

    public async Task StopAsync(WebApplication service)
    {
        _running.Remove(service);
        await service.StopAsync(Cancel);
        await service.DisposeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        while (_running.Count > 0)
        {
            await StopAsync(_running[^1]);
        }

        await StopBrokerAsync();
        Folder.Dispose();
    }

    private async Task<WebApplication> StartAsync(Func<ServiceLaunch, WebApplication> build, (string Key, string? Value)[] settings)
    {
        var launch = ServiceLaunch.From(
        [
            ("Platform:Data", Folder.Path),
            ("Platform:Mqtt", $"mqtts://127.0.0.1:{_brokerPort}"),
            ("Platform:Clock", OnSystemClock ? "System" : null),
            .. settings,
        ]);
        var app = build(launch with { Customise = web => web.Logging.ClearProviders() });
        try
        {
            await app.StartAsync(Cancel);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }

        _running.Add(app);
        return app;
    }
}
