using Tdrc.Hosting;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Gateway.Simulation;

/// <summary>Carries out the control room's requests to the simulator, each once.</summary>
internal sealed class SimulatorRequests(SimulatedGrid grid, Pacer pacer, MqttLink mqtt) : IHostedService
{
    private const int Remembered = 100;

    private readonly Queue<SimulatorReply> _recent = new();

    public Task StartAsync(CancellationToken cancellationToken)
    {
        mqtt.Subscribe(Topics.SimulatorRequest, SimulatorRequest.Parser, async (_, request, stop) =>
            await mqtt.TryPublishAsync(Topics.SimulatorReply, Answer(request), stop));
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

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
