using System.Collections.Concurrent;
using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Support;

/// <summary>The far side of the broker: one link, whose RTU confirms every command unless told otherwise.</summary>
internal sealed class FakeFep : IAsyncDisposable
{
    public const string Link = "north";

    private readonly MqttLink _mqtt;
    private ulong _sequence;

    public FakeFep(string brokerUrl, ServiceIdentity identity, GridCase grid)
    {
        _mqtt = new MqttLink(MqttAddress.Parse(brokerUrl, "test"), identity, TimeProvider.System, NullLogger<MqttLink>.Instance);
        _mqtt.Subscribe(Topics.Stored(Link), BatchesStored.Parser, stored => stored.Sequences.ToList().ForEach(Stored.Add));
        _mqtt.Subscribe(Topics.Command(Link), Command.Parser, async (_, command, _) =>
        {
            Commands.Enqueue(command);
            if (Answer is { } state)
            {
                await PublishAsync(Topics.CommandUpdate(Link), new CommandUpdate { Id = command.Id, State = state });
            }
        });
        _mqtt.Retain(Topics.Catalog(Link), new PointCatalog { Link = Link, Points = { PointsOf(grid) } });
    }

    public ConcurrentBag<ulong> Stored { get; } = [];

    public ConcurrentQueue<Command> Commands { get; } = [];

    public CommandState? Answer { get; set; } = CommandState.Confirmed;

    public async Task StartAsync()
    {
        await _mqtt.StartAsync(CancellationToken.None);
        await Wait.UntilAsync(() => _mqtt.IsConnected);
    }

    public SampleBatch Batch(params IEnumerable<Sample> samples) => new() { Link = Link, Sequence = ++_sequence, Samples = { samples } };

    public Task PublishAsync(SampleBatch batch) => PublishAsync(Topics.Samples(Link), batch);

    public async Task PublishAsync(string topic, IMessage message) =>
        Assert.True(await _mqtt.TryPublishAsync(topic, message, CancellationToken.None));

    public async ValueTask DisposeAsync()
    {
        await _mqtt.StopAsync(CancellationToken.None);
        _mqtt.Dispose();
    }

    private static IEnumerable<PointInfo> PointsOf(GridCase grid) =>
    [
        Point(Tags.FrequencyHz, PointKind.Analog, "Hz"),
        .. new[] { Tags.LoadMw, Tags.GenerationMw, Tags.WindMw }.Select(tag => Point(tag, PointKind.Analog, "MW")),
        .. grid.Units.SelectMany(unit => new[]
        {
            Point(Tags.UnitMw(unit.Id), PointKind.Analog, "MW"),
            Point(Tags.UnitState(unit.Id), PointKind.Status),
            Point(Tags.UnitSetPointMw(unit.Id), PointKind.SetPoint, "MW"),
            Point(Tags.UnitRun(unit.Id), PointKind.Switch),
        }),
        .. Enumerable.Range(1, grid.Network.Branches.Count).SelectMany(number => new[]
        {
            Point(Tags.BranchMw(number), PointKind.Analog, "MW"),
            Point(Tags.BranchBreaker(number), PointKind.Status),
            Point(Tags.BranchClose(number), PointKind.Switch),
        }),
    ];

    private static PointInfo Point(string tag, PointKind kind, string unit = "") => new() { Tag = tag, Kind = kind, Unit = unit };
}
