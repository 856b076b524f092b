using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cases;
using Tdrc.Fep;
using Tdrc.Fep.Links;
using Tdrc.Gateway;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;

namespace Tdrc.Telecontrol.Tests.Chain;

/// <summary>A testbed on which a test starts the gateway, FEPs and a stand-in for SCADA.</summary>
internal sealed class Site(ServiceTestbed testbed, bool onSystemClock) : IAsyncDisposable
{
    public (string Key, string? Value)[] SharedSettings { get; } =
        [("Platform:Clock", onSystemClock ? "System" : null), ("Logging:LogLevel:Default", "None")];

    public ServiceTestbed Testbed => testbed;

    public TempFolder Folder => testbed.Data;

    /// <param name="onSystemClock">True runs the services on the system's clock, as with real equipment.</param>
    public static async Task<Site> StartAsync(bool onSystemClock = false) => new(await ServiceTestbed.StartAsync(), onSystemClock);

    public static SimulatedGrid GridOf(WebApplication gateway) => gateway.Services.GetRequiredService<SimulatedGrid>();

    public static IReadOnlyList<FieldLink> LinksOf(WebApplication fep) => fep.Services.GetRequiredService<FrontEnd>().Links;

    /// <summary>The demo grid, standing still at <see cref="TestRun.Noon"/> unless the settings say otherwise.</summary>
    public async Task<WebApplication> StartGatewayAsync(params (string Key, string? Value)[] settings)
    {
        var launch = testbed.Launch([.. SharedSettings, ("Gateway:Speed", "0"), ("Gateway:Start", TimeText.Format(Noon)), .. settings]);
        return await testbed.RunAsync(GatewayService.Build(launch with { Case = DemoGrid.Create() }));
    }

    public Task<WebApplication> StartFepAsync(params (string Key, string? Value)[] settings) =>
        testbed.RunAsync(FepService.Build(testbed.Launch([.. SharedSettings, .. settings])));

    /// <summary>A FEP for stations of the test's own.</summary>
    public Task<WebApplication> StartFepAsync(string links, string points, params (string Key, string? Value)[] settings)
    {
        Folder.Write("links.csv", links);
        return StartFepAsync([("Fep:PointList", Folder.Write("points.csv", points)), .. settings]);
    }

    public async Task<ScadaStandIn> StartScadaAsync()
    {
        var scada = new ScadaStandIn(await testbed.StandInAsync(ServiceNames.Scada, SharedSettings));
        await Wait.UntilAsync(() => scada.Mqtt.IsConnected);
        return scada;
    }

    public ValueTask DisposeAsync() => testbed.DisposeAsync();
}
