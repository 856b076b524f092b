using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Tdrc.V1;

namespace Tdrc.Hosting;

/// <summary>Tells SCADA, every two seconds, that this service runs and whether it is ready.</summary>
internal sealed class Heartbeat(HealthCheckService health, MqttLink mqtt, ServiceIdentity identity, TimeProvider wall) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var name = identity.Name;
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2), wall);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var problem = Readiness.ProblemIn(await health.CheckHealthAsync(stoppingToken));
            var status = new ServiceStatus
            {
                Service = name,
                Instance = identity.Instance,
                Ready = problem is null,
                Detail = problem ?? ""
            };
            await mqtt.TryPublishAsync(Topics.ServiceStatus(name), status, stoppingToken);
        }
    }
}
