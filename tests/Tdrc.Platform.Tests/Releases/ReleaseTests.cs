using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Cli.Up;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.V1;

namespace Tdrc.Platform.Tests.Releases;

/// <summary>What earlier releases stored, as record.py caught it, opens whole.</summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string Root = Repository.PathOf("tests/Tdrc.Platform.Tests/Releases");

    private readonly TempFolder _data = new();

    public static TheoryData<string> Versions =>
        [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder)).Where(name => Version.TryParse(name, out _))];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _data.Dispose();

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_data_folder_with_SQLite_opens(string version)
    {
        await UnpackAsync(version, "sqlite");

        await ResumeAsync(version, databaseUrl: null);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_PostgreSQL_database_opens(string version)
    {
        await using var postgres = await PostgresServer.StartAsync(FreePort.Next());
        var url = await postgres.CreateDatabaseAsync();
        await UnpackAsync(version, "postgres");
        await ChildProcess.CheckAsync(postgres.Tool("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", _data.Combine("database.sql"), url));

        await ResumeAsync(version, url);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_plan_solves_again_to_its_cost(string version)
    {
        await UnpackAsync(version, "sqlite");
        var plan = Answers().First().Value;

        var result = await TdrcCommand.RunAsync(
            "solve", Path.Combine(Root, version, "case"), "--plan", _data.Write("plan.json", $"{plan}"), "--json");

        Assert.InRange(
            JsonElement.Parse(result.Output).GetProperty("total_cost").GetDouble(),
            plan.GetProperty("lower_bound").GetDouble() - 0.01,
            plan.GetProperty("total_cost").GetDouble() * 1.0001);
    }

    /// <summary>A later release may add keys, but keeps every value.</summary>
    private static void AssertKept(JsonElement old, JsonElement now)
    {
        switch (old.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(old.EnumerateObject(), key => AssertKept(key.Value, now.GetProperty(key.Name)));
                break;
            case JsonValueKind.Array:
                Assert.Equal(old.GetArrayLength(), now.GetArrayLength());
                Assert.All(old.EnumerateArray().Zip(now.EnumerateArray()), pair => AssertKept(pair.First, pair.Second));
                break;
            default:
                Assert.True(JsonElement.DeepEquals(old, now), $"{old} has become {now}.");
                break;
        }
    }

    private async Task UnpackAsync(string version, string name)
    {
        await using var archive = new GZipStream(File.OpenRead(Path.Combine(Root, version, $"{name}.tar.gz")), CompressionMode.Decompress);
        await TarFile.ExtractToDirectoryAsync(archive, _data.Path, overwriteFiles: false, Cancellation);
    }

    /// <summary>The API's answers at the time, by route. The first is a day-ahead plan.</summary>
    private JsonElement.ObjectEnumerator Answers() => JsonElement.Parse(File.ReadAllText(_data.Combine("answers.json"))).EnumerateObject();

    private async Task ResumeAsync(string version, string? databaseUrl)
    {
        var modelWritten = File.GetLastWriteTimeUtc(_data.Combine("forecast/wind.model"));
        var plan = new PlatformPlan(CaseFolder.Load(Path.Combine(Root, version, "case")), _data.Path)
        {
            DatabaseUrl = databaseUrl,
            Settings = [("Gateway:Speed", "0"), ("Ems:Lockstep", "true")],
        };
        await using var platform = await Cli.Up.Platform.StartAsync(plan, Cancellation);
        await platform.WaitUntilReadyAsync(Cancellation);
        var token = _data.Write("token", await platform.Scada.CreateTokenAsync("test", Role.Viewer, Cancellation));
        using var api = new ScadaApi(platform.Scada.HttpsUrl, _data.Combine("secrets/scada/ca.crt"), token);

        foreach (var answer in Answers())
        {
            AssertKept(answer.Value, await api.GetAsync(answer.Name));
        }

        var grid = platform.Get<SimulatedGrid>(ServiceNames.Gateway);
        Assert.InRange(
            grid.Time, new DateTimeOffset(2024, 1, 17, 0, 20, 0, TimeSpan.Zero), new DateTimeOffset(2024, 1, 17, 6, 0, 0, TimeSpan.Zero));
        Assert.Equal(modelWritten, File.GetLastWriteTimeUtc(_data.Combine("forecast/wind.model")));
        var later = grid.Time.AddMinutes(1);
        await platform.Scada.WaitForValueAsync(Tags.RtuScan(grid.AdvanceAndScan(later, Cancellation)[0]), later, Cancellation)
            .WaitAsync(Wait.Patience, Cancellation);
    }
}
