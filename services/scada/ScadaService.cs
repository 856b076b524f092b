using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Analysis;
using Tdrc.Scada.Api;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.Scada.ControlRoom;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;
using Tdrc.Scada.Rpc;
using Tdrc.Scada.Simulator;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada;

internal static class ScadaService
{
    public static WebApplication Build(ServiceLaunch launch)
    {
        var service = new ServiceBuilder(ServiceNames.Scada, typeof(ScadaService).Assembly, launch);
        var settings = service.AddSettings<ScadaSettings>(ScadaSettings.Section);
        var grid = service.AddCase(withWind: false);
        var services = service.Services;
        services.AddSingleton(
            provider => new Clocks(provider.GetRequiredService<GridClock>(), provider.GetRequiredService<TimeProvider>()));
        services.AddSingleton(new UserPorts(service, settings)).AddSingleton<ScadaHandle>().AddHostedService<Startup>();
        AddStorage(service, settings);

        services.AddSingleton<PointTable>().AddSingleton<LinkTable>().AddSingleton<ServiceTable>().AddSingleton<Ingest>();
        services.AddSingleton<IReadOnlyList<Limit>>(
            [.. settings.Limits.Concat(Limit.Of(grid, settings.NominalHz)).DistinctBy(limit => limit.Key)]);
        services.AddSingleton<AlarmList>().AddSingleton<LimitAlarms>().AddSingleton<PlatformAlarms>().AddSingleton<EmsAlarms>();
        services.AddSingleton<Restrictions>().AddSingleton<Interlocks>().AddSingleton<CommandSender>().AddSingleton<Selections>();
        services.AddSingleton<Runs>().AddSingleton<PlanStore>().AddSingleton<EmsDesk>().AddSingleton<PolicyDesk>();
        services.AddSingleton<SimulatorDesk>();
        services.AddSingleton<Overrides>().AddSingleton<AnalysisDesk>().AddSingleton<Studies>();
        service.AddClient(ServiceNames.Forecast, channel => new WindForecast.WindForecastClient(channel));
        service.AddWorker<Supervisor>();
        service.AddWorker<AgcSwitch>();
        service.AddReadiness<Supervisor>("database", supervisor => supervisor.DatabaseFailure);

        services.AddGrpc(grpc => grpc.Interceptors.Add<RefusalInterceptor>());
        services.AddAccess(service.Data);
        services.AddApi();
        services.AddControlRoom();

        var app = service.Build();
        app.UseProblems();
        app.UseAccess();
        app.MapGrpcService<GridDataService>().RequireService(ServiceNames.Ems, ServiceNames.Forecast);
        app.MapGrpcService<GridTimeService>().RequireService(ServiceNames.Gateway);
        app.MapGrpcService<DispatchDeskService>().RequireService(ServiceNames.Ems);
        SignInRoutes.Map(app);
        app.MapApi();
        app.MapControlRoom();
        return app;
    }

    private static void AddStorage(ServiceBuilder service, ScadaSettings settings)
    {
        var postgres = string.IsNullOrWhiteSpace(settings.Database)
            ? null
            : PostgresAddress.Parse(settings.Database, settings.DatabasePasswordFile, "setting Scada:Database");
        var services = service.Services;
        services.AddSingleton(_ => new Database(service.Data.Path, postgres));
        services.AddSingleton(provider => provider.GetRequiredService<Database>().History);
        services.AddSingleton<HistoryReader>().AddSingleton<Retention>().AddSingleton<Logs>().AddHostedService<RetentionWorker>();
        service.AddWorker<HistoryWriter>();
        service.AddWorker<Journal>();
    }
}
