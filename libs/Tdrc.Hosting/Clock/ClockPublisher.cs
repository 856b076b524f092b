using Microsoft.Extensions.Hosting;
using Tdrc.V1;

namespace Tdrc.Hosting;

/// <summary>
/// Publishes the owner's clock on each change, and repeats it for those who join later. It is not retained: on a broker that outlives a
/// run, an old clock would carry the next run's services into a future from which they cannot come back.
/// </summary>
internal sealed class ClockPublisher(GridClock clock, MqttLink mqtt, TimeProvider wall) : BackgroundService
{
    private static readonly TimeSpan Repeat = TimeSpan.FromMilliseconds(500);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var changed = clock.Changed;
            if (clock.State is { } state)
            {
                await mqtt.TryPublishAsync(Topics.Clock, state, stoppingToken);
            }

            await changed.WaitAsync(Repeat, wall, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
