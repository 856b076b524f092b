using System.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Tdrc.Cases;

namespace Tdrc.Hosting;

/// <summary>
/// Builds one service on what all of them share. These can be injected: <see cref="GridClock"/>, <see cref="TimeProvider"/> (the wall
/// clock), <see cref="MqttLink"/>, <see cref="ServiceIdentity"/>, <see cref="PlatformSettings"/>, <see cref="DataFolder"/>,
/// <see cref="ServicePort"/> and <see cref="Instruments"/>.
/// </summary>
public sealed class ServiceBuilder
{
    private readonly ServiceLaunch _launch;

    /// <param name="name">One of <see cref="ServiceNames.Services"/>.</param>
    /// <param name="assembly">The service's own, which holds its pages and assets.</param>
    public ServiceBuilder(string name, Assembly assembly, ServiceLaunch launch)
    {
        _launch = launch;
        // The empty builder reads no appsettings.json and no ASPNETCORE_ variables, so nothing but our settings can open a port.
        Web = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
            EnvironmentName = Environments.Production,
        });
        Web.Configuration.AddConfiguration(launch.Configuration);
        Web.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration();
        Services.AddRouting();

        Platform = AddSettings<PlatformSettings>(PlatformSettings.Section);
        Identity = ServiceIdentity.Load(Platform.SecretsFolder(name), name);
        Data = new DataFolder(Path.Combine(Platform.Data, name));
        Services.AddSingleton(Identity).AddSingleton(Data).AddSingleton(TimeProvider.System);

        Observability.AddTo(Web, name, Platform);
        ServicePort.AddTo(Web, Platform, Identity);
        Services.AddHealthChecks();

        Services.AddSingleton(MqttAddress.Parse(Platform.Mqtt, "setting Platform:Mqtt"));
        AddWorker<MqttLink>();
        AddReadiness<MqttLink>("mqtt", link => link.Problem);
        Services.AddHostedService<Heartbeat>();
        AddClock(ownsIt: name == ServiceNames.Gateway);
    }

    public WebApplicationBuilder Web { get; }

    public IServiceCollection Services => Web.Services;

    public PlatformSettings Platform { get; }

    public ServiceIdentity Identity { get; }

    public DataFolder Data { get; }

    /// <summary>Reads a section, checks its data annotations now, and makes it injectable.</summary>
    public T AddSettings<T>(string section)
        where T : class, new()
    {
        var settings = SettingsReader.Read<T>(Web.Configuration, section);
        Services.AddSingleton(settings);
        return settings;
    }

    /// <summary>Loads the case and makes it injectable. Without <paramref name="withWind"/> its wind record has no rows.</summary>
    public GridCase AddCase(bool withWind)
    {
        var grid = _launch.Case ?? LoadCase();
        if (Platform.Clock == ClockSource.System)
        {
            grid = CalendarRepeat.Around(grid, TimeProvider.System.GetUtcNow());
        }

        if (!withWind)
        {
            grid = grid with { Wind = grid.Wind.CompletedBy(grid.Wind.Start) };
        }

        Services.AddSingleton(grid);
        return grid;
    }

    /// <summary>A hosted service that others can inject too. If it fails, the whole service stops with exit code 1.</summary>
    public void AddWorker<T>()
        where T : class, IHostedService => Services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());

    /// <summary>
    /// Adds a condition of <c>/health/ready</c>. <paramref name="problem"/> says why the service is not ready, or gives null.
    /// </summary>
    public void AddReadiness<T>(string name, Func<T, string?> problem)
        where T : notnull => Readiness.Add(Services, name, problem);

    /// <summary>Makes a gRPC client injectable, for <see cref="ServiceNames.Scada"/> or <see cref="ServiceNames.Forecast"/>.</summary>
    public void AddClient<T>(string peer, Func<ChannelBase, T> create)
        where T : ClientBase
    {
        var url = peer switch
        {
            ServiceNames.Scada => Platform.ScadaUrl,
            ServiceNames.Forecast => Platform.ForecastUrl,
            _ => throw new ArgumentOutOfRangeException(nameof(peer), peer, "That service has no gRPC interface."),
        };
        Services.AddKeyedSingleton(typeof(T), (_, _) => Identity.OpenChannel(url, peer));
        Services.AddSingleton(provider => create(provider.GetRequiredKeyedService<Grpc.Net.Client.GrpcChannel>(typeof(T))));
    }

    /// <summary>The application, with its health and metrics routes.</summary>
    public WebApplication Build()
    {
        _launch.Customise?.Invoke(Web);
        var app = Web.Build();
        Readiness.Map(app);
        Observability.Map(app);
        return app;
    }

    private GridCase LoadCase() => CaseFolder.Load(Platform.Case, Platform.Set.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private void AddClock(bool ownsIt)
    {
        if (Platform.Clock == ClockSource.System)
        {
            Services.AddSingleton(provider => GridClock.Following(provider.GetRequiredService<TimeProvider>()));
            return;
        }

        Services.AddSingleton<GridClock>();
        AddReadiness<GridClock>("clock", clock => clock.IsSet ? null : "waiting for the grid clock from the gateway");
        if (ownsIt)
        {
            Services.AddHostedService<ClockPublisher>();
        }
        else
        {
            Services.AddHostedService<ClockFollower>();
        }
    }
}
