using Tdrc.Hosting;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Gateway.Simulation;

/// <summary>Carries out the control room's requests to the simulator, each once, and tells it how the simulation stands.</summary>
internal sealed class SimulatorRequests(SimulatedGrid grid, Pacer pacer, MqttLink mqtt, TimeProvider wall) : BackgroundService
{
    private const int Remembered = 100;

    private readonly Queue<SimulatorReply> _recent = new();

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        mqtt.Subscribe(Topics.SimulatorRequest, SimulatorRequest.Parser, async (_, request, stop) =>
            await mqtt.TryPublishAsync(Topics.SimulatorReply, Answer(request), stop));
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), wall);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await mqtt.TryPublishAsync(Topics.SimulatorStatus, Status(), stoppingToken);
        }
    }

    private static DisturbanceInForce MessageOf(ActiveDisturbance active)
    {
        var message = new DisturbanceInForce { Kind = (DisturbanceKind)active.Type, Target = active.Target, Size = active.Size };
        if (active.Until is { } until)
        {
            message.UntilMs = until.ToUnixTimeMilliseconds();
        }

        return message;
    }

    private SimulatorStatus Status() => grid.Read(simulator => new SimulatorStatus
    {
        Disturbances = { grid.Disturbances().Select(MessageOf) },
        RecordsEndMs = simulator.RecordsEnd.ToUnixTimeMilliseconds(),
        HasEnded = simulator.HasEnded,
    });

    private SimulatorReply Answer(SimulatorRequest request)
    {
        if (request.Id.Length > 0 && _recent.FirstOrDefault(earlier => earlier.Id == request.Id) is { } repeated)
        {
            return repeated;
        }

        var refusal = request switch
        {
            { ActionCase: SimulatorRequest.ActionOneofCase.Speed } => pacer.SetSpeed(request.Speed),
            { Disturbance: { } asked } when Enum.IsDefined((DisturbanceType)asked.Kind) =>
                grid.Disturb(new Disturbance((DisturbanceType)asked.Kind, asked.Target, asked.Size, asked.DurationMinutes)),
            { End: { } ending } => grid.EndDisturbance((DisturbanceType)ending.Kind, ending.Target),
            _ => "the request names neither a speed nor a known disturbance",
        };
        var reply = new SimulatorReply { Id = request.Id, Refusal = refusal ?? "" };
        _recent.Enqueue(reply);
        if (_recent.Count > Remembered)
        {
            _recent.Dequeue();
        }

        return reply;
    }
}
