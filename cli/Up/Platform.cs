using System.Runtime.ExceptionServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Tdrc.Cases;
using Tdrc.Ems;
using Tdrc.Fep;
using Tdrc.Forecast;
using Tdrc.Gateway;
using Tdrc.Hosting;
using Tdrc.Scada;

namespace Tdrc.Cli.Up;

/// <summary>All five services in one process. They share the case in memory and nothing else: they talk over real sockets.</summary>
internal sealed class Platform : IAsyncDisposable
{
    /// <summary>In the order of starting: each after those that it calls. They stop in the opposite order.</summary>
    private static readonly (string Name, Func<ServiceLaunch, WebApplication> Build)[] Parts =
    [
        (ServiceNames.Scada, ScadaService.Build),
        (ServiceNames.Forecast, ForecastService.Build),
        (ServiceNames.Gateway, GatewayService.Build),
        (ServiceNames.Fep, FepService.Build),
        (ServiceNames.Ems, EmsService.Build),
    ];

    private static readonly TimeSpan BrokerTimeout = TimeSpan.FromSeconds(30);

    private readonly OrderedDictionary<string, WebApplication> _built = [];
    private readonly Stack<WebApplication> _started = [];
    private readonly CancellationTokenSource _failed = new();
    private readonly FileStream _folderLock;
    private EmbeddedBroker? _broker;

    private Platform(DataFolder data)
    {
        Data = data;
        try
        {
            _folderLock = new FileStream(data.PathOf("lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            throw new InputException(
                data.Path, "", "another platform is running on this data folder; stop it, or choose another with --data.");
        }
    }

    public DataFolder Data { get; }

    public string? EmbeddedBrokerUrl => _broker?.Url;

    public ScadaHandle Scada => Get<ScadaHandle>(ServiceNames.Scada);

    /// <summary>Starts the services and returns when their ports are open.</summary>
    public static async Task<Platform> StartAsync(PlatformPlan plan, CancellationToken cancellation)
    {
        var platform = new Platform(new DataFolder(plan.DataFolder));
        try
        {
            await platform.OpenAsync(plan, cancellation);
            return platform;
        }
        catch
        {
            await platform.DisposeAsync();
            throw;
        }
    }

    /// <summary>A part of the service with this name from <see cref="ServiceNames"/>.</summary>
    public T Get<T>(string service)
        where T : notnull => _built[service].Services.GetRequiredService<T>();

    /// <summary>Completes when every service's clock reads <paramref name="time"/> or later.</summary>
    public Task WaitForClocksAsync(DateTimeOffset time, CancellationToken cancellation) =>
        Task.WhenAll(_built.Keys.Select(service => Get<GridClock>(service).WaitUntilAsync(time, cancellation)));

    public Task WaitUntilReadyAsync(CancellationToken cancellation) => WaitUntilReadyAsync(ServiceNames.Services, cancellation);

    /// <summary>A broker that cannot be reached at the start is a fault, not a thing to wait for.</summary>
    public Task WaitUntilReadyAsync(IEnumerable<string> services, CancellationToken cancellation) => WatchAsync(
        async stop =>
        {
            var began = TimeProvider.System.GetTimestamp();
            foreach (var name in services)
            {
                while (await Readiness.ProblemOfAsync(_built[name], stop) is { } problem)
                {
                    if (!Get<MqttLink>(name).IsConnected && TimeProvider.System.GetElapsedTime(began) > BrokerTimeout)
                    {
                        throw new IOException($"{name} is not ready: {problem}");
                    }

                    await Task.Delay(TimeSpan.FromMilliseconds(50), TimeProvider.System, stop);
                }
            }
        },
        cancellation);

    /// <summary>Runs work that needs the platform. If a service fails meanwhile, the work is cancelled and that fault is thrown.</summary>
    public async Task WatchAsync(Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _failed.Token);
        try
        {
            await work(stop.Token);
        }
        catch (OperationCanceledException) when (_failed.IsCancellationRequested)
        {
            ExceptionDispatchInfo.Throw(_built.Values.Select(ServiceProgram.FaultOf).FirstOrDefault(fault => fault is not null)
                ?? new IOException("a service stopped by itself."));
        }
    }

    public async ValueTask DisposeAsync()
    {
        while (_started.TryPop(out var service))
        {
            try
            {
                await service.StopAsync();
            }
            catch (Exception) when (ServiceProgram.FaultOf(service) is not null)
            {
                // A host throws its worker's fault again as it stops. WatchAsync reports that, and the others must still stop.
            }
        }

        foreach (var service in _built.Values)
        {
            await service.DisposeAsync();
        }

        if (_broker is not null)
        {
            await _broker.DisposeAsync();
        }

        _failed.Dispose();
        await _folderLock.DisposeAsync();
    }

    private static void ShareProcess(WebApplicationBuilder web)
    {
        web.Services.AddSingleton<IHostLifetime, SharedLifetime>();
        web.Services.Configure<ConsoleLoggerOptions>(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
    }

    private async Task OpenAsync(PlatformPlan plan, CancellationToken cancellation)
    {
        var secrets = Data.PathOf("secrets");
        CertificateAuthority.Ensure(secrets, TimeProvider.System);
        var given = ServiceLaunch.From(plan.Settings).Configuration;
        var mqttUrl = plan.MqttUrl ?? given["Platform:Mqtt"] ?? (_broker = await EmbeddedBroker.StartAsync(secrets, FreePort.Next())).Url;
        var ports = Parts.ToDictionary(part => part.Name, _ => FreePort.Next());

        // Each service would otherwise repeat the records for itself.
        var isToday = SettingsReader.Read<PlatformSettings>(given, PlatformSettings.Section).Clock == ClockSource.System;
        var grid = isToday ? CalendarRepeat.Around(plan.Case, TimeProvider.System.GetUtcNow()) : plan.Case;
        foreach (var (name, build) in Parts)
        {
            var launch = ServiceLaunch.From(
            [
                ("Logging:LogLevel:Default", "Warning"),
                ("Scada:Port", "0"),
                .. plan.Settings,
                ("Scada:Database", plan.DatabaseUrl),
                ("Scada:PrintSignInLink", "false"),
                ("Platform:Data", Data.Path),
                ("Platform:Secrets", Path.Combine(secrets, name)),
                ("Platform:Mqtt", mqttUrl),
                ("Platform:ServicePort", $"{ports[name]}"),
                ("Platform:ScadaUrl", $"https://127.0.0.1:{ports[ServiceNames.Scada]}"),
                ("Platform:ForecastUrl", $"https://127.0.0.1:{ports[ServiceNames.Forecast]}"),
            ]);
            _built.Add(name, build(launch with { Case = grid, Customise = ShareProcess }));
        }

        foreach (var service in _built.Values)
        {
            await service.StartAsync(cancellation);
            _started.Push(service);
            service.Lifetime.ApplicationStopping.Register(_failed.Cancel);
        }
    }

    /// <summary>Leaves Ctrl-C to the command, which stops the services in order.</summary>
    private sealed class SharedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
