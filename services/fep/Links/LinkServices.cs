using System.Diagnostics.Metrics;
using Tdrc.Hosting;

namespace Tdrc.Fep.Links;

/// <summary>What all links share.</summary>
internal sealed record LinkServices(
    FepSettings Settings,
    MqttLink Mqtt,
    GridClock Clock,
    TimeProvider Wall,
    DataFolder Data,
    ServiceIdentity Identity,
    Instruments Instruments,
    ILogger<FieldLink> Log)
{
    public Counter<long> SamplesReceived { get; } = Instruments.Meter.CreateCounter<long>("tdrc.fep.samples");

    public Counter<long> CommandUpdates { get; } = Instruments.Meter.CreateCounter<long>("tdrc.fep.command_updates");
}
