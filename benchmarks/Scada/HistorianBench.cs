using System.Diagnostics;
using Npgsql;
using Tdrc.Hosting;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Storage;
using Tdrc.Testing;

namespace Tdrc.Benchmarks;

/// <summary>PostgreSQL, Mosquitto and services as processes on loopback, on the system's clock.</summary>
internal sealed class HistorianBench : IAsyncDisposable
{
    /// <summary>The index has a busy page for each point, and with the default 128 MB each row would evict one.</summary>
    private static readonly string[] PostgresOptions = ["-c", "shared_buffers=1GB", "-c", "max_wal_size=8GB"];

    private readonly List<ChildProcess> _services = [];
    private readonly PostgresServer _postgres;
    private readonly MosquittoServer _mosquitto;
    private readonly string _url;
    private readonly int _httpPort = FreePort.Next();

    private HistorianBench(PostgresServer postgres, MosquittoServer mosquitto, string url)
    {
        (_postgres, _mosquitto, _url) = (postgres, mosquitto, url);
        Database = new Database(Folder.Path, PostgresAddress.Parse(url, null, "benchmark"));
        CertificateAuthority.Ensure(Folder.Combine("secrets"), TimeProvider.System);
    }

    public TempFolder Folder { get; } = new();

    public Database Database { get; }

    public static async Task<HistorianBench> StartAsync()
    {
        var postgres = await PostgresServer.StartAsync(FreePort.Next(), options: PostgresOptions);
        var bench = new HistorianBench(postgres, await MosquittoServer.StartAsync(FreePort.Next()), await postgres.CreateDatabaseAsync());
        await bench.Database.PrepareAsync(CancellationToken.None);
        return bench;
    }

    public async Task<NpgsqlConnection> ConnectAsync() => (NpgsqlConnection)await Database.History.OpenAsync(CancellationToken.None);

    /// <summary>The first value of the answer; 0 if there is none.</summary>
    public async Task<long> QueryAsync(string sql)
    {
        await using var connection = await ConnectAsync();
        var command = connection.Command(sql);
        command.CommandTimeout = (int)Wait.Patience.TotalSeconds;
        return await command.NumberAsync(CancellationToken.None) ?? 0;
    }

    public ChildProcess Start(string program, params IEnumerable<string> settings)
    {
        _services.Add(new ChildProcess(new ProcessStartInfo("dotnet",
        [
            Path.Combine(AppContext.BaseDirectory, $"{program}.dll"),
            $"--Platform:Data={Folder.Path}",
            $"--Platform:Mqtt={_mosquitto.PlainUrl}",
            "--Platform:Clock=System",
            .. settings,
        ])));
        return _services[^1];
    }

    public async Task<(ChildProcess Process, HttpClient Api)> StartScadaAsync()
    {
        var scada = Start("Tdrc.Scada", $"--Scada:Database={_url}", "--Scada:Port=0", $"--Scada:HttpPort={_httpPort}");
        await scada.UntilAsync(() => Loopback.IsListeningAsync(_httpPort));
        var api = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{_httpPort}") };
        api.DefaultRequestHeaders.Authorization = new("Bearer", (await File.ReadAllTextAsync(Folder.Combine("scada/api-token"))).Trim());
        return (scada, api);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var service in _services)
        {
            await service.DisposeAsync();
        }

        Database.Dispose();
        await _mosquitto.DisposeAsync();
        await _postgres.DisposeAsync();
        Folder.Dispose();
    }
}
