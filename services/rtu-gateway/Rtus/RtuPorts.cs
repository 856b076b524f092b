using System.Net;
using System.Net.Sockets;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Iec104;

namespace Tdrc.Gateway.Rtus;

/// <summary>Opens the RTUs' ports as the settings say, and closes them when the service ends.</summary>
internal sealed partial class RtuPorts(
    GatewaySettings settings, PlatformSettings platform, ServiceIdentity identity, TimeProvider wall, ILogger<RtuPorts> log)
    : IAsyncDisposable
{
    /// <summary>An outside master is brought up to date by interrogation, so it gets little backlog of measurands.</summary>
    private const int MasterMeasurandQueue = 20_000;

    private static readonly IPNetwork[] Anywhere = [IPNetwork.Parse("0.0.0.0/0"), IPNetwork.Parse("::/0")];

    private readonly Dictionary<Rtu, (Iec104Server Fep, Iec104Server? Masters)> _servers = [];
    private readonly List<Iec104Server> _open = [];

    public bool FepUsesTls { get; private set; }

    public Iec104Server ForFep(Rtu rtu) => _servers[rtu].Fep;

    public Iec104Server? ForMasters(Rtu rtu) => _servers[rtu].Masters;

    public void Open(IReadOnlyList<Rtu> rtus)
    {
        var queues = new RedundancyGroup([]) { EventCapacity = settings.EventQueue, MeasurandCapacity = MasterMeasurandQueue };
        var fepQueues = queues with { MeasurandCapacity = settings.MeasurandQueue, TimeTagsCyclic = true };
        var fep = Options(settings.Fep, "Fep", fepQueues, [ServiceNames.Fep], rtus.Count);
        var masters = settings.Masters.Port is null ? null : Options(settings.Masters, "Masters", queues, [], rtus.Count);
        if (fep.Groups.Count > 1)
        {
            throw new InputException("setting Gateway:Fep:AllowedPeers", "", "the FEP is one master; put commas between its addresses.");
        }

        FepUsesTls = fep.Security is not null;
        foreach (var (index, rtu) in rtus.Index())
        {
            _servers[rtu] = (Listen(rtu, fep, index), masters is null ? null : Listen(rtu, masters, index));
            if (ForMasters(rtu) is { } server)
            {
                LogMasters(rtu.Name, rtu.Station.CommonAddress, server.Endpoint);
            }
        }
    }

    public void SetReachable(Rtu rtu, bool isReachable)
    {
        ForFep(rtu).IsReachable = isReachable;
        ForMasters(rtu)?.IsReachable = isReachable;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var server in _open)
        {
            await server.DisposeAsync();
        }
    }

    private ServerOptions Options(PortSettings ports, string name, RedundancyGroup queues, string[] usualNames, int count)
    {
        string Source(string key) => $"setting {GatewaySettings.Section}:{name}:{key}";

        if (!IPAddress.TryParse(ports.Listen ?? platform.Listen, out var address))
        {
            throw new InputException(Source(nameof(ports.Listen)), "", $"{Spelling.Quote(ports.Listen)} is not an IP address.");
        }

        if (ports.Port < 0 || ports.Port > IPEndPoint.MaxPort + 1 - count)
        {
            throw new InputException(Source(nameof(ports.Port)), "", $"{count} ports from {ports.Port} do not all lie in 1 to 65535.");
        }

        var isLoopback = IPAddress.IsLoopback(address);
        var security = ports.Tls ?? !isLoopback ? Security(ports, usualNames, Source(nameof(ports.Certificates))) : null;
        var peersSource = Source(nameof(ports.AllowedPeers));
        IReadOnlyList<IPNetwork>[] peers =
        [
            .. Split(ports.AllowedPeers, ' ')
                .Select(master => Split(master, ',').Select(text => Networks.Parse(text, peersSource)).ToList()),
        ];
        if (peers.Length == 0)
        {
            peers = isLoopback || security is not null
                ? [Anywhere]
                : throw new InputException(peersSource, "", "ports without TLS beyond loopback need a list of the peers that may connect.");
        }

        return new ServerOptions
        {
            Endpoint = new IPEndPoint(address, ports.Port ?? 0),
            Groups = [.. peers.Select(networks => queues with { Peers = networks, MayControl = ports.Control })],
            Security = security,
            CommandWindow = TimeSpan.FromSeconds(settings.CommandWindowSeconds),
            Timers = wall,
        };
    }

    private static string[] Split(string? text, char separator) =>
        (text ?? "").Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private LinkSecurity Security(PortSettings ports, string[] usualNames, string source)
    {
        var folder = ports.Certificates ?? identity.Folder;

        // The platform's authority vouches for every service, and most of them have no business on an RTU.
        string[] names = ports.PeerNames is not null ? Split(ports.PeerNames, ',')
            : usualNames.Length > 0 || ports.Certificates is not null ? usualNames
            : [ServiceNames.Observer];
        try
        {
            return LinkSecurity.Load(folder) with { PeerNames = names };
        }
        catch (IOException fault)
        {
            throw new InputException(source, "", $"{folder} {fault.Message}");
        }
    }

    private Iec104Server Listen(Rtu rtu, ServerOptions options, int index)
    {
        var endpoint = new IPEndPoint(options.Endpoint.Address, options.Endpoint.Port == 0 ? 0 : options.Endpoint.Port + index);
        try
        {
            _open.Add(new Iec104Server([rtu.Station], options with { Endpoint = endpoint, Log = message => LogLink(rtu.Name, message) }));
            return _open[^1];
        }
        catch (SocketException fault)
        {
            throw new IOException($"{rtu.Name} cannot listen on {endpoint}: {fault.Message}.", fault);
        }
    }

    [LoggerMessage(LogLevel.Information, "{Rtu}: {Message}")]
    private partial void LogLink(string rtu, string message);

    [LoggerMessage(LogLevel.Information, "{Rtu}, common address {CommonAddress}, serves outside masters on {Endpoint}")]
    private partial void LogMasters(string rtu, int commonAddress, IPEndPoint endpoint);
}
