using Tdrc.Hosting;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

internal static class EmsService
{
    public static WebApplication Build(ServiceLaunch launch)
    {
        var service = new ServiceBuilder(ServiceNames.Ems, typeof(EmsService).Assembly, launch);
        service.AddSettings<EmsSettings>(EmsSettings.Section);
        service.AddCase(withWind: false);
        service.AddClient(ServiceNames.Scada, channel => new GridData.GridDataClient(channel));
        service.AddClient(ServiceNames.Scada, channel => new DispatchDesk.DispatchDeskClient(channel));
        service.AddClient(ServiceNames.Forecast, channel => new WindForecast.WindForecastClient(channel));
        service.Services.AddSingleton<IScada, GrpcScada>().AddSingleton<IOutlooks, GrpcOutlooks>().AddSingleton<Controller>();
        service.AddWorker<EmsMetrics>();
        service.AddWorker<EmsWorker>();
        service.AddReadiness<EmsWorker>("scada", worker => worker.Problem);
        return service.Build();
    }
}
