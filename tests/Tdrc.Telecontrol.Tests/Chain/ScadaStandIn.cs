using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Chain;

/// <summary>Plays SCADA's part on the broker, and keeps all that it hears.</summary>
internal sealed class ScadaStandIn
{
    private readonly ConcurrentQueue<SampleBatch> _batches = new();
    private readonly ConcurrentQueue<CommandUpdate> _updates = new();
    private readonly ConcurrentDictionary<string, SimulatorReply> _replies = new();
    private readonly ConcurrentDictionary<string, LinkStatus> _statuses = new();
    private readonly ConcurrentDictionary<(string Link, ulong Sequence), bool> _taken = new();
    private int _ids;
    private int _ignored;

    public ScadaStandIn(WebApplication app)
    {
        (Mqtt, Clock) = (app.Services.GetRequiredService<MqttLink>(), app.Services.GetRequiredService<GridClock>());
        Mqtt.Subscribe(Topics.Samples(Topics.Any), SampleBatch.Parser, async (_, batch, stop) =>
        {
            if (!Stores)
            {
                Interlocked.Increment(ref _ignored);
            }
            else if (!batch.HasPreviousSequence || _taken.ContainsKey((batch.Link, batch.PreviousSequence)))
            {
                _taken[(batch.Link, batch.Sequence)] = true;
                _batches.Enqueue(batch);
                await Mqtt.TryPublishAsync(
                    Topics.Stored(batch.Link), new BatchesStored { Link = batch.Link, Sequences = { batch.Sequence } }, stop);
            }
        });
        Mqtt.Subscribe(Topics.Catalog(Topics.Any), PointCatalog.Parser, catalog => Catalogs[catalog.Link] = catalog);
        Mqtt.Subscribe(Topics.LinkStatus(Topics.Any), LinkStatus.Parser, status => _statuses[status.Link] = status);
        Mqtt.Subscribe(Topics.CommandUpdate(Topics.Any), CommandUpdate.Parser, _updates.Enqueue);
        Mqtt.Subscribe(Topics.SimulatorReply, SimulatorReply.Parser, reply => _replies[reply.Id] = reply);
    }

    public MqttLink Mqtt { get; }

    public GridClock Clock { get; }

    /// <summary>False ignores batches, as a SCADA does that is down.</summary>
    public bool Stores { get; set; } = true;

    public int BatchesIgnored => Volatile.Read(ref _ignored);

    public ConcurrentDictionary<string, PointCatalog> Catalogs { get; } = new();

    public IReadOnlyList<SampleBatch> Batches => [.. _batches];

    /// <summary>In order of arrival, and each once, as SCADA would store them.</summary>
    public IEnumerable<Sample> Samples =>
        _batches.SelectMany(batch => batch.Samples).DistinctBy(sample => (sample.Tag, sample.TimeMs, sample.Value));

    public LinkStatus? StatusOf(string link) => _statuses.GetValueOrDefault(link);

    public List<Sample> History(string tag) => [.. _batches.SelectMany(batch => batch.Samples).Where(sample => sample.Tag == tag)
        .DistinctBy(sample => (sample.TimeMs, sample.Value)).OrderBy(sample => sample.TimeMs)];

    public Sample? Latest(string tag) => History(tag).LastOrDefault();

    public Task ScannedAsync(IEnumerable<string> rtus, DateTimeOffset time) =>
        Wait.UntilAsync(() => rtus.All(rtu => Latest(Tags.RtuScan(rtu))?.TimeMs >= time.ToUnixTimeMilliseconds()));

    public Command NewCommand(string tag, double value, double secondsLeft = 600) =>
        new()
        {
            Id = $"c{++_ids}",
            Tag = tag,
            Value = value,
            DeadlineMs = Clock.GetUtcNow().AddSeconds(secondsLeft).ToUnixTimeMilliseconds(),
        };

    public List<CommandState> StatesOf(Command command) =>
        [.. _updates.Where(update => update.Id == command.Id).Select(update => update.State)];

    /// <returns>The first update after this delivery that ends the command.</returns>
    public async Task<CommandUpdate> SendAsync(Command command, string? link = null)
    {
        var earlier = _updates.Count;
        link ??= Catalogs.Values.Single(catalog => catalog.Points.Any(point => point.Tag == command.Tag)).Link;
        Assert.True(await Mqtt.TryPublishAsync(Topics.Command(link), command, Cancel));
        CommandUpdate? End() => _updates.Skip(earlier)
            .FirstOrDefault(update => update.Id == command.Id && update.State > CommandState.Confirmed);
        await Wait.UntilAsync(() => End() is not null);
        return End()!;
    }

    /// <returns>The refusal, or an empty text.</returns>
    public async Task<string> AskAsync(SimulatorRequest request)
    {
        request.Id = $"r{++_ids}";
        await Wait.UntilAsync(async () =>
        {
            // The gateway may not have subscribed yet, and it carries out each id once.
            await Mqtt.TryPublishAsync(Topics.SimulatorRequest, request, Cancel);
            return _replies.ContainsKey(request.Id);
        });
        return _replies[request.Id].Refusal;
    }
}
