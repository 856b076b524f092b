using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Forecast;

internal static class ForecastService
{
    public static WebApplication Build(ServiceLaunch launch)
    {
        var builder = new ServiceBuilder(ServiceNames.Forecast, typeof(ForecastService).Assembly, launch);
        builder.AddCase(withWind: true);
        builder.AddClient(ServiceNames.Scada, channel => new GridData.GridDataClient(channel));
        builder.Services.AddSingleton<ScadaWind>().AddSingleton<ForecastStore>()
            .AddSingleton<ForecastDesk>().AddSingleton<ForecastMetrics>();
        builder.AddWorker<ModelKeeper>();
        builder.AddReadiness<ModelKeeper>("model", keeper => keeper.Problem);

        var app = builder.Build();
        app.MapGrpcService<WindForecastApi>().RequireService(ServiceNames.Ems, ServiceNames.Scada);
        return app;
    }
}
