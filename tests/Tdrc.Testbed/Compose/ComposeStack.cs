using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Tdrc.Hosting;

namespace Tdrc.Testing;

/// <summary>
/// The compose file's containers as plain processes, with real PostgreSQL and Mosquitto. Commands, variables and health checks are the
/// file's own. Only what a container engine would provide is translated: volumes to folders, hosts to loopback, ports to free ones.
/// </summary>
internal sealed partial class ComposeStack : IAsyncDisposable
{
    private readonly TempFolder _volumes = new();
    private readonly Dictionary<string, ChildProcess> _processes = [];
    private readonly Dictionary<int, int> _ports = [];
    private readonly ComposeFile _file;
    private readonly string? _publishedRoot;
    private PostgresServer? _postgres;
    private MosquittoServer? _mosquitto;

    /// <param name="publishedRoot">
    /// Where <see cref="Dockerfile.PublishAsync"/> ran; null runs the programs that were built with the tests.
    /// </param>
    public ComposeStack(ComposeFile file, string? publishedRoot = null)
    {
        (_file, _publishedRoot) = (file, publishedRoot);
        // The setup container mounts a volume on each folder of /secrets, and sees them together as one tree.
        foreach (var mount in file.Services["setup"].Volumes.Select(volume => volume.Split(':'))
            .Where(mount => mount[1].StartsWith("/secrets/", StringComparison.Ordinal)))
        {
            Directory.CreateSymbolicLink(_volumes.Combine(mount[0]), Directory.CreateDirectory(_volumes.Path + mount[1]).FullName);
        }
    }

    public PostgresServer Postgres => _postgres ?? throw new InvalidOperationException("The stack has not started.");

    public MosquittoServer Mosquitto => _mosquitto ?? throw new InvalidOperationException("The stack has not started.");

    /// <summary>The running process of one of <see cref="ServiceNames.Services"/>.</summary>
    public ChildProcess this[string service] => _processes[service];

    /// <summary>Starts everything, and returns when every health check passes.</summary>
    public async Task UpAsync()
    {
        await StartPeersAsync();
        await StartServicesAsync(ServiceNames.Services);
    }

    public async Task StartServicesAsync(IReadOnlyList<string> services, params IReadOnlyList<(string Name, string Value)> more)
    {
        foreach (var service in services)
        {
            await StartAsync(service, more);
        }

        foreach (var service in services)
        {
            await WaitUntilHealthyAsync(service);
        }
    }

    /// <summary>Runs the first-start step, then PostgreSQL and Mosquitto.</summary>
    public async Task StartPeersAsync()
    {
        await SetUpAsync();
        var postgres = _file.Services[ServiceNames.Database];
        var password = await File.ReadAllTextAsync(Translate(ServiceNames.Database, postgres.Environment["POSTGRES_PASSWORD_FILE"]));
        var options = postgres.Command.Select(option => Translate(ServiceNames.Database, option));
        _postgres = await PostgresServer.StartAsync(PortFor(5432), password, options, Translate(ServiceNames.Database, "/secrets"));
        await _postgres.CreateDatabaseAsync(postgres.Environment["POSTGRES_DB"]);

        var configuration = await File.ReadAllTextAsync(Translate(ServiceNames.Broker, "/mosquitto/config/mosquitto.conf"));
        _mosquitto = await MosquittoServer.StartAsync(PortFor(8883), Translate(ServiceNames.Broker, configuration));
    }

    public Task SetUpAsync() => ChildProcess.CheckAsync(SetUpCommand());

    public ProcessStartInfo SetUpCommand() => Command("setup", [.. Dockerfile.EntryPoint("setup"), .. _file.Services["setup"].Command]);

    /// <summary>Starts a service, after killing it with SIGKILL if it runs.</summary>
    /// <param name="more">Variables over the file's.</param>
    public async Task StartAsync(string service, params IEnumerable<(string Name, string Value)> more)
    {
        if (_processes.Remove(service, out var old))
        {
            await old.DisposeAsync();
        }

        var start = Command(service, Dockerfile.EntryPoint(_file.Services[service].Build?.Target ?? ""));
        foreach (var (name, value) in more)
        {
            start.Environment[name] = value;
        }

        _processes[service] = new ChildProcess(start);
    }

    public async Task WaitUntilHealthyAsync(string service)
    {
        var port = PortFor(int.Parse(_file.Services[service].Environment["TDRC_PLATFORM__SERVICEPORT"], CultureInfo.InvariantCulture));
        using var http = ServiceIdentity.Load(Translate(service, "/secrets"), service)
            .OpenHttp(new Uri($"https://127.0.0.1:{port}"), service);
        await this[service]
            .UntilAsync(async () => await Loopback.IsListeningAsync(port) && (await http.GetAsync("/health/ready")).IsSuccessStatusCode);
    }

    /// <summary>Runs a container's own health check once.</summary>
    public Task<ProcessResult> CheckHealthAsync(string service) =>
        ChildProcess.RunAsync(Command(service, [.. _file.Services[service].Healthcheck?.Test.Skip(1) ?? []]));

    public ScadaApi OpenApi() => new(
        new Uri($"https://localhost:{PortFor(8443)}"),
        Translate(ServiceNames.Scada, "/secrets/ca.crt"),
        Translate(ServiceNames.Scada, "/data/scada/api-token"));

    /// <summary>
    /// The loopback port that stands for one in the file. The RTUs listen on a row of ports, so the next few are free too.
    /// </summary>
    public int PortFor(int port)
    {
        while (!_ports.ContainsKey(port))
        {
            var free = FreePort.Next();
            if (Enumerable.Range(free + 1, 2).All(FreePort.IsFree))
            {
                _ports[port] = free;
            }
        }

        return _ports[port];
    }

    /// <summary>Text as a container means it, made to mean the same on this machine.</summary>
    public string Translate(string service, string text) => Token().Replace(text, token => token switch
    {
        _ when token.Groups["path"].Success => PathFor(service, token.Value),
        _ when token.Groups["port"].Success => $"{PortFor(int.Parse(token.Value, CultureInfo.InvariantCulture))}",
        _ => "127.0.0.1",
    });

    public async ValueTask DisposeAsync()
    {
        foreach (var (name, process) in _processes)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"--- {name}\n{process.Output}{process.Error}");
            await process.DisposeAsync();
        }

        await (_mosquitto?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_postgres?.DisposeAsync() ?? ValueTask.CompletedTask);
        _volumes.Dispose();
    }

    /// <summary>
    /// A path in a container; one of the file's ports; or a container's name as a host, or the address for all interfaces.
    /// </summary>
    [GeneratedRegex("""
        (?<path>(?<=^|[= ])/[\w./-]+)
        | (?<port>\b(5432|700\d|8443|8883|19998|2404)\b)
        | (?<=//|@)(scada|forecast|mosquitto|postgres)(?=:) | ^rtu-gateway$ | 0\.0\.0\.0
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Token();

    private ProcessStartInfo Command(string service, string[] command)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1).Select(argument => Translate(service, argument)));
        foreach (var (name, value) in _file.Services[service].Environment)
        {
            // The FEP is given the shared settings, but reads no case and mounts none.
            var isUnused = service == ServiceNames.Fep && name == "TDRC_PLATFORM__CASE";
            start.Environment[name] = isUnused ? value : Translate(service, value);
        }

        start.WorkingDirectory = _volumes.Path;
        return start;
    }

    /// <summary>The containers are read-only, so a path that no volume covers is a fault in the file.</summary>
    private string PathFor(string service, string path)
    {
        if (path.StartsWith("/app/", StringComparison.Ordinal))
        {
            var target = _file.Services[service].Build?.Target ?? "";
            return Path.Combine(
                _publishedRoot is null ? AppContext.BaseDirectory : Path.Combine(_publishedRoot, Dockerfile.OutputOf(target)), path[5..]);
        }

        foreach (var mount in _file.Services[service].Volumes.Select(volume => volume.Split(':')))
        {
            if ($"{path}/".StartsWith($"{mount[1]}/", StringComparison.Ordinal))
            {
                var source = Path.IsPathRooted(mount[0]) ? mount[0] : Directory.CreateDirectory(_volumes.Combine(mount[0])).FullName;
                return source + path[mount[1].Length..];
            }
        }

        return service == "setup" ? _volumes.Path + path
            : path == "/tmp" ? Directory.CreateDirectory(_volumes.Combine($"{service}-tmp")).FullName
            : throw new InvalidOperationException($"{service} uses {path}, which is on none of its volumes.");
    }
}
