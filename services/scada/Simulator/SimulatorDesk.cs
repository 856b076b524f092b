using System.Collections.Concurrent;
using Tdrc.Hosting;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Simulator;

/// <summary>Passes requests to the simulated grid. They never reach equipment.</summary>
internal sealed class SimulatorDesk(
    MqttLink mqtt, PlatformSettings platform, ServiceTable services, AlarmList alarms, Journal journal, Clocks clocks)
{
    private const string AlarmPrefix = "simulator.";

    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromSeconds(15);

    private readonly ConcurrentDictionary<string, TaskCompletionSource<string>> _waiting = [];
    private volatile Heard? _heard;

    /// <summary>Null while the simulator is silent.</summary>
    public SimulatorStatus? Status => _heard is { } heard && clocks.Wall.GetElapsedTime(heard.At) <= Link.Timeout ? heard.Status : null;

    /// <summary>On the system's clock the grid is a real one, unless a gateway has been heard.</summary>
    public bool IsSimulated =>
        platform.Clock == ClockSource.Gateway || services.States.Exists(service => service.Name == ServiceNames.Gateway);

    public void Subscribe()
    {
        mqtt.Subscribe(
            Topics.SimulatorReply, SimulatorReply.Parser, reply => _waiting.GetValueOrDefault(reply.Id)?.TrySetResult(reply.Refusal));
        mqtt.Subscribe(Topics.SimulatorStatus, SimulatorStatus.Parser, Hear);
    }

    public void Hear(SimulatorStatus status)
    {
        _heard = new Heard(status, clocks.Wall.GetTimestamp());
        alarms.Reconcile(AlarmPrefix, !status.HasEnded ? [] : [new Condition(
            $"{AlarmPrefix}ended",
            Priority.Medium,
            "The clock has stopped because the case's records end here. Extend them, or start earlier with a new data folder")]);
    }

    public async Task SendAsync(string actor, SimulatorRequest request, CancellationToken cancellation)
    {
        if (!IsSimulated)
        {
            throw new RefusedException(Refusal.Conflict, "This grid is not simulated.");
        }

        var (action, detail) = Describe(request);
        journal.Audit(actor, action, "simulator", detail);
        request.Id = Guid.NewGuid().ToString("N");
        var reply = _waiting[request.Id] = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            await mqtt.TryPublishAsync(Topics.SimulatorRequest, request, cancellation);
            if (await reply.Task.WaitAsync(ReplyTimeout, clocks.Wall, cancellation) is { Length: > 0 } refusal)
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

    private static (string Action, string Detail) Describe(SimulatorRequest request) => request switch
    {
        { Disturbance: { } asked } => (
            "simulator.disturb",
            FormattableString.Invariant($"{asked.Kind} at '{asked.Target}', size {asked.Size}, {asked.DurationMinutes} min")),
        { End: { } ending } => ("simulator.end", $"{ending.Kind} at '{ending.Target}'"),
        _ => ("simulator.speed", FormattableString.Invariant($"{request.Speed}")),
    };

    private sealed record Heard(SimulatorStatus Status, long At);
}
