using Tdrc.Gateway.Outside;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Gateway;

/// <summary>The simulated grid behind its RTUs, and the owner of the grid clock.</summary>
internal static class GatewayService
{
    public static WebApplication Build(ServiceLaunch launch)
    {
        var service = new ServiceBuilder(ServiceNames.Gateway, typeof(GatewayService).Assembly, launch);
        service.AddSettings<GatewaySettings>(GatewaySettings.Section);
        service.AddCase(withWind: true);
        service.AddClient(ServiceNames.Scada, channel => new GridTime.GridTimeClient(channel));
        service.Services.AddSingleton<ScadaTime>();
        service.Services.AddSingleton<SavedRuns>().AddSingleton<Rtus.RtuPorts>().AddSingleton<OutsideList>().AddSingleton<SimulatedGrid>();
        service.AddWorker<Pacer>();
        service.AddWorker<SimulatorRequests>();
        service.AddWorker<HardwareLoop>();
        return service.Build();
    }
}
