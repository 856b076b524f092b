using System.Collections.Concurrent;
using Tdrc.Hosting;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Simulator;

/// <summary>Passes requests to the simulated grid. They never reach equipment.</summary>
internal sealed class SimulatorDesk(MqttLink mqtt, PlatformSettings platform, ServiceTable services, Journal journal, Clocks clocks)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<string, TaskCompletionSource<string>> _waiting = [];

    /// <summary>On the system's clock the grid is a real one, unless a gateway has been heard.</summary>
    public bool IsSimulated =>
        platform.Clock == ClockSource.Gateway || services.States.Exists(service => service.Name == ServiceNames.Gateway);

    public void Subscribe() => mqtt.Subscribe(
        Topics.SimulatorReply, SimulatorReply.Parser, reply => _waiting.GetValueOrDefault(reply.Id)?.TrySetResult(reply.Refusal));

    public async Task SendAsync(string actor, SimulatorRequest request, CancellationToken cancellation)
    {
        if (!IsSimulated)
        {
            throw new RefusedException(Refusal.Conflict, "This grid is not simulated.");
        }

        journal.Audit(actor, request.Disturbance is null ? "simulator.speed" : "simulator.disturb", "simulator", Describe(request));
        request.Id = Guid.NewGuid().ToString("N");
        var reply = _waiting[request.Id] = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            await mqtt.TryPublishAsync(Topics.SimulatorRequest, request, cancellation);
            if (await reply.Task.WaitAsync(Patience, clocks.Wall, cancellation) is { Length: > 0 } refusal)
            {
                throw new RefusedException(Refusal.Invalid, refusal);
            }
        }
        catch (TimeoutException)
        {
            throw new RefusedException(Refusal.Unavailable, "The simulator did not answer.");
        }
        finally
        {
            _waiting.TryRemove(request.Id, out _);
        }
    }

    private static string Describe(SimulatorRequest request) => request.Disturbance is { } asked
        ? FormattableString.Invariant($"{asked.Kind} at '{asked.Target}', size {asked.Size}, {asked.DurationMinutes} min")
        : FormattableString.Invariant($"{request.Speed}");
}
