using System.Diagnostics.Metrics;
using Tdrc.Fep.Commands;
using Tdrc.Fep.Lists;
using Tdrc.Fep.Spooling;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>One RTU's link: it keeps every endpoint connected and one of them started, and tells SCADA how it stands.</summary>
internal sealed class FieldLink : IDisposable
{
    private static readonly TimeSpan FirstBackOff = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan StatusPeriod = TimeSpan.FromSeconds(2);

    private readonly LinkDefinition _definition;
    private readonly IReadOnlyList<ListedPoint> _points;
    private readonly LinkServices _services;
    private readonly CommandJournal _journal;
    private readonly CommandRunner _commands;
    private readonly Forwarder _forwarder;
    private readonly LinkSession _session;
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Signal _statusChanged = new();
    private readonly Lock _gate = new();
    private LinkStatus? _status;
    private volatile Iec104Client? _started;

    /// <param name="linkCount">How many links share the broker's queue.</param>
    public FieldLink(LinkDefinition definition, IReadOnlyList<ListedPoint> points, int linkCount, LinkServices services)
    {
        (_definition, _points, _services) = (definition, points, services);
        var (folder, settings) = (services.Data.PathOf(Path.Combine("links", Name)), services.Settings);

        // The journal opens first: its lock keeps a second FEP with the same data folder off this link.
        _journal = new CommandJournal(new DataFolder(folder).Path, settings.SyncToDisk);
        Spool = new Spool(folder, Name, (long)(settings.SpoolMegabytes * (1 << 20)), settings.SyncToDisk, services.Wall, Warn);
        _commands = new CommandRunner(definition, points, _journal, () => _started, services);
        _forwarder = new Forwarder(Name, Spool, linkCount, services);
        _session = new LinkSession(definition, points, Spool, services);
        _forwarder.Subscribe();
        _commands.Subscribe();
        Observe("tdrc.fep.link_up", () => IsUp ? 1 : 0);
        Observe("tdrc.fep.spool_bytes", () => Spool.Bytes);
        Observe("tdrc.fep.samples_lost", () => Spool.SamplesLost);
    }

    public string Name => _definition.Name;

    public bool IsUp => _started is not null;

    public Spool Spool { get; }

    public async Task RunAsync(CancellationToken cancellation)
    {
        var catalog = _points.Select(point => new PointInfo { Tag = point.Tag, Kind = point.Kind, Unit = point.Unit });
        _services.Mqtt.Retain(Topics.Catalog(Name), new PointCatalog { Link = Name, Points = { catalog } });
        await _services.Clock.WaitUntilSetAsync(cancellation);
        await Together.RunAsync(
            cancellation,
            [
                _forwarder.RunAsync,
                _commands.RunAsync,
                ReportStatusAsync,
                .. _definition.Endpoints.Select(endpoint => (Func<CancellationToken, Task>)(stop => KeepConnectedAsync(endpoint, stop))),
            ]);
    }

    public void Dispose()
    {
        _journal.Dispose();
        Spool.Dispose();
        _turn.Dispose();
    }

    private async Task KeepConnectedAsync(StationAddress endpoint, CancellationToken cancellation)
    {
        var options = new ClientOptions
        {
            Link = _definition.Parameters,
            Security = _definition.Security,
            Timers = _services.Wall,
            Log = Warn,
        };
        var backOff = FirstBackOff;
        while (true)
        {
            var since = _services.Wall.GetTimestamp();
            try
            {
                await using var client = await Iec104Client.ConnectAsync(endpoint, options, cancellation);
                await ServeInTurnAsync(client, endpoint, cancellation);
            }
            catch (IOException fault)
            {
                SetStatus(endpoint, up: false, fault.Message);
            }

            backOff = _services.Wall.GetElapsedTime(since) > backOff * 2 ? FirstBackOff : backOff;
            await Task.Delay(backOff, _services.Wall, cancellation);
            backOff = backOff * 2 < LongestBackOff ? backOff * 2 : LongestBackOff;
        }
    }

    private async Task ServeInTurnAsync(Iec104Client client, StationAddress endpoint, CancellationToken cancellation)
    {
        using var standingBy = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var turn = _turn.WaitAsync(standingBy.Token);
        await Task.WhenAny(turn, client.Closed);
        await standingBy.CancelAsync();
        await turn.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!turn.IsCompletedSuccessfully)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new IOException($"the standby connection to {endpoint} closed");
        }

        try
        {
            await client.StartAsync(cancellation);
            _started = client;
            SetStatus(endpoint, up: true, $"connected to {endpoint}");
            await _session.RunAsync(client, cancellation);
        }
        finally
        {
            _started = null;
            _turn.Release();
        }
    }

    private void SetStatus(StationAddress endpoint, bool up, string detail)
    {
        lock (_gate)
        {
            if (up != IsUp)
            {
                // Another endpoint carries the link.
                _services.Log.StandbyFailed(Name, endpoint, detail);
                return;
            }

            if (up != _status?.Up)
            {
                (up ? (Action<string, string>)_services.Log.LinkUp : _services.Log.LinkDown)(Name, detail);
            }

            var sinceMs = up == _status?.Up ? _status.SinceMs : _services.Clock.GetUtcNow().ToUnixTimeMilliseconds();
            _status = new LinkStatus { Link = Name, Up = up, SinceMs = sinceMs, Detail = detail };
        }

        _statusChanged.Set();
    }

    private async Task ReportStatusAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await _statusChanged.WaitAsync(StatusPeriod, cancellation);
            if (Volatile.Read(ref _status) is { } status)
            {
                await _forwarder.PublishStatusAsync(new LinkStatus(status) { SamplesLost = (ulong)Spool.SamplesLost }, cancellation);
            }
        }
    }

    private void Warn(string fault) => _services.Log.LinkFault(Name, fault);

    private void Observe(string metric, Func<long> read) =>
        _services.Instruments.Meter.CreateObservableGauge(
            metric, () => new Measurement<long>(read(), new KeyValuePair<string, object?>("link", Name)));
}
