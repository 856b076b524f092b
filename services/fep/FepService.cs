using Tdrc.Fep.Links;
using Tdrc.Hosting;

namespace Tdrc.Fep;

/// <summary>The front-end processor: field protocols on one side, MQTT on the other.</summary>
internal static class FepService
{
    public static WebApplication Build(ServiceLaunch launch)
    {
        var service = new ServiceBuilder(ServiceNames.Fep, typeof(FepService).Assembly, launch);
        service.AddSettings<FepSettings>(FepSettings.Section);
        service.Services.AddSingleton<LinkServices>();
        service.AddWorker<FrontEnd>();
        return service.Build();
    }
}
