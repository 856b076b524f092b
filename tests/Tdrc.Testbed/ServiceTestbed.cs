using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Hosting;

namespace Tdrc.Testing;

/// <summary>
/// What a service needs around it: a data folder, certificates, the embedded broker, and stand-ins for the other services.
/// </summary>
public sealed class ServiceTestbed : IAsyncDisposable
{
    private readonly List<WebApplication> _running = [];
    private readonly int _brokerPort = FreePort.Next();
    private EmbeddedBroker? _broker;

    private ServiceTestbed()
    {
    }

    public TempFolder Data { get; } = new();

    public string Secrets => Data.Combine("secrets");

    public string MqttUrl => $"mqtts://127.0.0.1:{_brokerPort}";

    /// <summary>Where the other services look for SCADA; give it to SCADA as <c>Platform:ServicePort</c>.</summary>
    public int ScadaPort { get; } = FreePort.Next();

    public int ForecastPort { get; } = FreePort.Next();

    public static async Task<ServiceTestbed> StartAsync()
    {
        var testbed = new ServiceTestbed();
        CertificateAuthority.Ensure(testbed.Secrets, TimeProvider.System);
        await testbed.StartBrokerAsync();
        return testbed;
    }

    public ServiceIdentity IdentityOf(string name) => ServiceIdentity.Load(Path.Combine(Secrets, name), name);

    /// <summary>The settings that join a service to this testbed, followed by <paramref name="more"/>.</summary>
    public ServiceLaunch Launch(params IEnumerable<(string Key, string? Value)> more) => ServiceLaunch.From(
    [
        ("Platform:Data", Data.Path),
        ("Platform:Mqtt", MqttUrl),
        ("Platform:ScadaUrl", $"https://127.0.0.1:{ScadaPort}"),
        ("Platform:ForecastUrl", $"https://127.0.0.1:{ForecastPort}"),
        ("Logging:LogLevel:Default", "Warning"),
        .. more,
    ]);

    /// <summary>Starts a service and waits until it is connected to the broker. The testbed stops it at the end.</summary>
    public async Task<WebApplication> RunAsync(WebApplication service)
    {
        try
        {
            await service.StartAsync();
        }
        catch
        {
            // A host that has not started cannot be stopped.
            await service.DisposeAsync();
            throw;
        }

        _running.Add(service);
        await Wait.UntilAsync(() => service.Services.GetRequiredService<MqttLink>().IsConnected);
        return service;
    }

    /// <summary>
    /// An empty service with the identity and topic rights of <paramref name="name"/>. The gateway's owns the grid clock.
    /// </summary>
    public Task<WebApplication> StandInAsync(string name, params IEnumerable<(string Key, string? Value)> more) =>
        RunAsync(new ServiceBuilder(name, typeof(ServiceTestbed).Assembly, Launch(more)).Build());

    public async Task StopAsync(WebApplication service)
    {
        _running.Remove(service);
        await service.StopAsync();
        await service.DisposeAsync();
    }

    public async Task StartBrokerAsync() => _broker = await EmbeddedBroker.StartAsync(Secrets, _brokerPort);

    public async Task StopBrokerAsync()
    {
        if (_broker is { } broker)
        {
            _broker = null;
            await broker.DisposeAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        while (_running.Count > 0)
        {
            await StopAsync(_running[^1]);
        }

        await StopBrokerAsync();
        Data.Dispose();
    }
}
