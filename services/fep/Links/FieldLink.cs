using System.Diagnostics.Metrics;
using Tdrc.Fep.Commands;
using Tdrc.Fep.Drivers;
using Tdrc.Fep.Lists;
using Tdrc.Fep.Spooling;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>One link: its driver, with the spool, the command journal and the status that are the same for every protocol.</summary>
internal sealed class FieldLink : IDisposable
{
    private readonly IReadOnlyList<ListedPoint> _points;
    private readonly LinkServices _services;
    private readonly CommandJournal _journal;
    private readonly CommandRunner _commands;
    private readonly Forwarder _forwarder;
    private readonly StatusReporter _status;
    private readonly LoopExchange _loop;
    private readonly IDriver _driver;

    /// <param name="linkCount">How many links share the broker's queue.</param>
    public FieldLink(LinkDefinition definition, IReadOnlyList<ListedPoint> points, int linkCount, LinkServices services)
    {
        Name = definition.Name;
        _points = points;
        _services = services;
        var folder = services.Data.PathOf(Path.Combine("links", Name));
        var settings = services.Settings;

        // The journal opens first: its lock keeps a second FEP with the same data folder off this link.
        _journal = new CommandJournal(new DataFolder(folder).Path, settings.SyncToDisk);
        Spool = new Spool(folder, Name, (long)(settings.SpoolMegabytes * (1 << 20)), settings.SyncToDisk, services.Wall, Warn);
        _status = new StatusReporter(Name, services);
        _loop = new LoopExchange(definition, points, services);
        _driver = definition.CreateDriver(points, new LinkContext(Name, Spool, _status, _loop, services));
        _commands = new CommandRunner(definition, points, _journal, _driver, _loop, services);
        _forwarder = new Forwarder(Name, Spool, linkCount, services);
        _forwarder.Subscribe();
        _commands.Subscribe();
        _loop.Subscribe();
        Observe("tdrc.fep.link_up", () => IsUp ? 1 : 0);
        Observe("tdrc.fep.spool_bytes", () => Spool.Bytes);
        Observe("tdrc.fep.samples_lost", () => Spool.SamplesLost);
    }

    public string Name { get; }

    public bool IsUp => _status.IsUp;

    public Spool Spool { get; }

    public async Task RunAsync(CancellationToken cancellation)
    {
        var catalog = _points.Where(point => point.Role != PointRole.Feed)
            .Select(point => new PointInfo { Tag = point.Tag, Kind = point.Kind, Unit = point.Unit });
        _services.Mqtt.Retain(Topics.Catalog(Name), new PointCatalog { Link = Name, Points = { catalog } });
        await _services.Clock.WaitUntilSetAsync(cancellation);
        await Together.RunAsync(
            cancellation,
            _forwarder.RunAsync,
            _commands.RunAsync,
            _loop.RunAsync,
            _driver.RunAsync,
            stop => _status.RunAsync(PublishStatusAsync, stop));
    }

    public void Dispose()
    {
        _journal.Dispose();
        Spool.Dispose();
    }

    private Task PublishStatusAsync(LinkStatus status, CancellationToken cancellation)
    {
        status.SamplesLost = (ulong)Spool.SamplesLost;
        return _forwarder.PublishStatusAsync(status, cancellation);
    }

    private void Warn(string fault) => _services.Log.LinkFault(Name, fault);

    private void Observe(string metric, Func<long> read) =>
        _services.Instruments.Meter.CreateObservableGauge(
            metric, () => new Measurement<long>(read(), new KeyValuePair<string, object?>("link", Name)));
}
