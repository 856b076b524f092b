using Microsoft.Extensions.Hosting;
using Tdrc.V1;

namespace Tdrc.Hosting;

internal sealed class ClockFollower(GridClock clock, MqttLink mqtt) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        mqtt.Subscribe(Topics.Clock, ClockState.Parser, clock.Adopt);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
