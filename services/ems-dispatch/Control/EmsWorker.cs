using Grpc.Core;
using Tdrc.Hosting;

namespace Tdrc.Ems;

/// <summary>Runs the controller in time. Check-ins have their own loop, so that no solve can cost the lease.</summary>
internal sealed class EmsWorker(Controller controller, IScada scada, EmsSettings settings, GridClock clock, TimeProvider wall)
    : BackgroundService
{
    private static readonly TimeSpan CheckInInterval = TimeSpan.FromSeconds(1);

    private volatile string? _problem = "waiting for SCADA";

    /// <summary>Why the EMS cannot work, or null. A standby is ready.</summary>
    public string? Problem => _problem;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await clock.WaitUntilSetAsync(stoppingToken);
        // Either loop ends only on a stop or on a fault of its own, which takes the other with it.
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
        Task[] loops = settings.Lockstep ? [CheckInAsync(running.Token)]
            : [CheckInAsync(running.Token), Task.Run(() => StepAsync(running.Token), running.Token)];
        var first = await Task.WhenAny(loops);
        await running.CancelAsync();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await controller.DrainAsync();
        await scada.CheckOutAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stoppingToken.IsCancellationRequested)
        {
            await first;
        }
    }

    private async Task CheckInAsync(CancellationToken stopping)
    {
        while (true)
        {
            var problem = await TryAsync(controller.CheckInAsync, stopping);
            if (problem is not null && _problem is null)
            {
                controller.Log.LostScada(problem);
            }

            _problem = problem is null ? null : $"SCADA does not answer: {problem}";
            await Task.Delay(CheckInInterval, wall, stopping);
        }
    }

    private async Task StepAsync(CancellationToken stopping)
    {
        while (true)
        {
            var problem = _problem is null ? await TryAsync(controller.StepAsync, stopping) : null;
            if (problem is not null)
            {
                controller.Log.LostScada(problem);
            }

            // A look at the grid each second, and on a fast clock each half minute of grid time.
            var seconds = problem is null ? Math.Clamp(30 / clock.Speed, 0.1, 1) : 1;
            await Task.Delay(TimeSpan.FromSeconds(seconds), wall, stopping);
        }
    }

    /// <returns>Why SCADA failed the work, or null.</returns>
    private static async Task<string?> TryAsync(Func<CancellationToken, Task> work, CancellationToken stopping)
    {
        try
        {
            await work(stopping);
            return null;
        }
        catch (RpcException fault)
        {
            stopping.ThrowIfCancellationRequested();
            return fault.Status.Detail;
        }
    }
}
