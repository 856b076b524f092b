using System.Text.Json;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Support;

/// <summary>
/// The real SCADA on the demo grid, with a broker and a fake FEP. Both of its clocks stand still until a test moves them.
/// </summary>
internal sealed class Rig(Peers peers, string? database) : IAsyncDisposable
{
    public static readonly DateTimeOffset Start = new(2024, 6, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly List<IDisposable> _clients = [];
    private EmbeddedBroker _broker = null!;
    private WebApplication? _app;
    private DateTimeOffset _now = Start;

    public static GridCase Grid => DemoGrid.Create();

    /// <summary>What SCADA is given at its next start.</summary>
    public GridCase Case { get; set; } = Grid;

    public static CancellationToken Stop => TestContext.Current.CancellationToken;

    public TempFolder Data { get; } = new();

    public SkippingClock Wall { get; } = new();

    /// <summary>False leaves the grid clock unheard until <see cref="SetClock"/>, as it is after a real start.</summary>
    public bool StartsWithClock { get; set; } = true;

    public FakeFep Fep { get; private set; } = null!;

    /// <summary>With the administrator's token from the first start.</summary>
    public HttpClient Api { get; private set; } = null!;

    public WebApplication App => _app ?? throw new InvalidOperationException("SCADA is stopped.");

    public ScadaHandle Handle => Get<ScadaHandle>();

    public Uri ServiceUrl => new($"https://127.0.0.1:{Get<ServicePort>().Number}");

    public static Task<Rig> StartAsync(Peers peers, Db db = Db.Sqlite) => StartAsync(peers, peers.NewDatabaseAsync(db));

    public static async Task<Rig> StartAsync(Peers peers, Task<string?> database)
    {
        var rig = new Rig(peers, await database) { _broker = await EmbeddedBroker.StartAsync(peers.Secrets, FreePort.Next()) };
        rig.Fep = new FakeFep(rig._broker.Url, peers.Identity(ServiceNames.Fep), Grid);
        await rig.Fep.StartAsync();
        await rig.StartScadaAsync();
        return rig;
    }

    public static long Ms(double seconds) => Start.AddSeconds(seconds).ToUnixTimeMilliseconds();

    public static string Iso(double seconds) => Start.AddSeconds(seconds).UtcDateTime.ToString("O");

    public static Sample At(double seconds, string tag, double value, QualityFlag quality = QualityFlag.Good, bool isEvent = false) =>
        new() { Tag = tag, Value = value, TimeMs = Ms(seconds), Quality = (uint)quality, IsEvent = isEvent };

    public T Get<T>()
        where T : notnull => App.Services.GetRequiredService<T>();

    public void SetClock(double seconds) => Get<GridClock>().Set(_now = Start.AddSeconds(seconds), speed: 0);

    /// <summary>Past the broker, so that the samples are live when this returns.</summary>
    public void Feed(params IEnumerable<Sample> samples) => Get<Ingest>().Take(Fep.Batch(samples));

    public void SetLink(bool up, double sinceSeconds = 0) =>
        Get<Ingest>().Take(new LinkStatus { Link = FakeFep.Link, Up = up, SinceMs = Ms(sinceSeconds) });

    public HttpClient Http(string? token = null)
    {
        var http = Keep(
            new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false }) { BaseAddress = Handle.HttpUrl });
        http.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
        return http;
    }

    public async Task<HttpClient> HttpAsync(Role role) => Http(await Handle.CreateTokenAsync(role.ToString(), role, Stop));

    /// <summary>A one-time link for a new user who is named after the role.</summary>
    public async Task<string> LinkAsync(Role role) =>
        (await PostAsync("users", new { name = role.ToString(), role = role.ToString() })).Body.Text("sign_in_link");

    public async Task<HttpClient> SessionAsync(Role role)
    {
        var http = Http();
        Assert.Equal("/", (await http.GetAsync(await LinkAsync(role), Stop)).Headers.Location?.ToString());
        return http;
    }

    public GrpcChannel Channel(string service = ServiceNames.Ems) =>
        Keep(peers.Identity(service).OpenChannel(ServiceUrl, ServiceNames.Scada));

    /// <summary>A client whose instance "ems" holds the lease.</summary>
    public async Task<DispatchDesk.DispatchDeskClient> EmsAsync()
    {
        var desk = new DispatchDesk.DispatchDeskClient(Channel());
        Assert.True((await desk.CheckInAsync(new CheckInRequest { Instance = "ems" }, cancellationToken: Stop)).HoldsLease);
        return desk;
    }

    public Task<JsonElement> GetAsync(string path) => Api.GetFromJsonAsync<JsonElement>($"/api/v1/{path}", Stop);

    public async Task<List<JsonElement>> ItemsAsync(string path) => [.. (await GetAsync(path)).GetProperty("items").EnumerateArray()];

    public async Task<Answer> PostAsync(string path, object? body = null, HttpClient? http = null)
    {
        using var response = await (http ?? Api).PostAsJsonAsync($"/api/v1/{path}", body, Stop);
        var text = await response.Content.ReadAsStringAsync(Stop);
        return new Answer((int)response.StatusCode, JsonElement.Parse(text.Length == 0 ? "{}" : text));
    }

    public async Task StopScadaAsync()
    {
        if (_app is not null)
        {
            await _app.StopAsync(CancellationToken.None);
            await _app.DisposeAsync();
            _app = null;
        }
    }

    public async Task StartScadaAsync(params (string Key, string? Value)[] settings)
    {
        await StopScadaAsync();
        var launch = ServiceLaunch.From([
            ("Platform:Data", Data.Path),
            ("Platform:Secrets", Path.Combine(peers.Secrets, ServiceNames.Scada)),
            ("Platform:Mqtt", _broker.Url),
            ("Logging:LogLevel:Default", "Warning"),
            ("Scada:Port", "0"),
            ("Scada:HttpPort", "0"),
            ("Scada:PrintSignInLink", "false"),
            ("Scada:Database", database),
            .. settings]);
        _app = ScadaService.Build(launch with
        {
            Case = Case,
            Customise = web => web.Services.AddSingleton(provider => new Clocks(provider.GetRequiredService<GridClock>(), Wall))
                .AddSingleton<WindForecast.WindForecastClient, FakeForecast>(),
        });
        if (StartsWithClock)
        {
            Get<GridClock>().Set(_now, speed: 0);
        }

        await _app.StartAsync(Stop);
        await Wait.UntilAsync(() => Get<MqttLink>().IsConnected && Get<PointTable>().Find(Tags.FrequencyHz) is not null);
        Api = Http((await File.ReadAllTextAsync(Handle.TokenFile, Stop)).Trim());
        SetLink(up: true);
    }

    public async ValueTask DisposeAsync()
    {
        _clients.ForEach(client => client.Dispose());
        await StopScadaAsync();
        await Fep.DisposeAsync();
        await _broker.DisposeAsync();
        Data.Dispose();
    }

    private T Keep<T>(T client)
        where T : IDisposable
    {
        _clients.Add(client);
        return client;
    }
}

internal sealed record Answer(int Status, JsonElement Body)
{
    public string Detail => Body.Text("detail");
}

internal static class JsonReading
{
    public static string Text(this JsonElement json, string name) => json.GetProperty(name).GetString() ?? "";

    public static double? Number(this JsonElement json, string name) =>
        json.GetProperty(name) is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : null;

    public static bool Flag(this JsonElement json, string name) => json.GetProperty(name).GetBoolean();
}
