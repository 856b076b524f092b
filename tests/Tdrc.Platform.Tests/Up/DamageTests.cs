using System.Net;
using Tdrc.Cases;
using Tdrc.Cli.Up;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Platform.Tests.Up;

/// <summary>A data folder whose platform has run for an hour, and then meets an accident or an edit.</summary>
public sealed class DamageTests : IAsyncLifetime
{
    /// <summary>Nothing else holds what these do, so their owner decides.</summary>
    private static readonly string[] Irreplaceable =
    [
        "secrets/authority/tls.crt", "secrets/authority/tls.key", "scada/scada.db", "scada/history.db", "rtu-gateway/run.json",
        "forecast/state.json",
    ];

    private static readonly DateTimeOffset Start = TimeText.Parse(SmallCase.Start, "start");
    private static readonly DateTimeOffset Reached = Start.AddHours(1);

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private string Data => _folder.Combine("data");

    public async ValueTask InitializeAsync()
    {
        SmallCase.WriteTo(_folder);
        await using var platform = await StartAsync();
        Assert.Null(GridOf(platform).Disturb(new Disturbance(DisturbanceType.LineTrip, "1")));
        await ScanAsync(platform, Reached);
    }

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_file_that_can_be_made_again_is_when_it_is_cut_short_empty_or_gone()
    {
        Action<string>[] accidents = [Halve, path => File.WriteAllText(path, ""), File.Delete];
        foreach (var accident in accidents)
        {
            var files = Directory.GetFiles(Data, "*", SearchOption.AllDirectories).Except(Irreplaceable.Select(PathOf)).ToList();
            Assert.Contains(files, file => file.Contains("key-"));
            files.ForEach(accident);

            await using var platform = await StartAsync();
            await AssertGoesOnAsync(platform);
        }
    }

    [Fact]
    public async Task A_cut_authority_file_beside_a_sound_certificate_is_made_again()
    {
        Halve(PathOf("secrets/fep/ca.crt"));

        await using var platform = await StartAsync();

        await AssertGoesOnAsync(platform);
    }

    [Fact]
    public async Task Any_other_that_is_cut_short_is_named_with_a_way_on_that_works()
    {
        foreach (var path in Irreplaceable.Select(PathOf))
        {
            var whole = await File.ReadAllBytesAsync(path, Cancellation);
            Halve(path);

            var refusal = await Assert.ThrowsAsync<InputException>(StartAsync);

            Assert.StartsWith(refusal.Problems[0].Source, path);
            Assert.Matches("[Dd]elete|move .* away", refusal.Message);
            await File.WriteAllBytesAsync(path, whole, Cancellation);
        }

        Array.ForEach(Irreplaceable, name => File.Delete(PathOf(name)));
        await using var platform = await StartAsync();
        await ScanAsync(platform, GridOf(platform).Time.AddMinutes(1));
    }

    [Fact]
    public async Task Without_its_saved_run_or_with_an_old_one_the_gateway_goes_on_where_the_history_ends()
    {
        var old = await File.ReadAllBytesAsync(PathOf("rtu-gateway/run.json"), Cancellation);
        Directory.Delete(PathOf("rtu-gateway"), recursive: true);
        await using (var platform = await StartAsync())
        {
            Assert.Equal(Reached.AddSeconds(1), GridOf(platform).Time);
            await ScanAsync(platform, Reached.AddHours(1));
        }

        await File.WriteAllBytesAsync(PathOf("rtu-gateway/run.json"), old, Cancellation);

        await using var again = await StartAsync();
        Assert.Equal(Reached.AddHours(1).AddSeconds(1), GridOf(again).Time);
    }

    [Fact]
    public async Task A_case_with_a_new_unit_bus_and_line_goes_on_with_its_history_and_state()
    {
        await File.AppendAllTextAsync(_folder.Combine("small/units.csv"), "\nNew,4,5,50,1,600,1,1,20\n", Cancellation);
        var network = await File.ReadAllTextAsync(_folder.Combine("small/network.m"), Cancellation);
        _folder.Write("small/network.m", network
            .Replace("0.9;\n];", "0.9;\n4 2 0 0 0 0 1 1 0 110 1 1.1 0.9;\n];")
            .Replace("0 0 1;\n];", "0 0 1;\n3 4 0.002 0.02 0 400 400 400 0 0 1;\n];"));

        await using var platform = await StartAsync();

        var truth = GridOf(platform).Read(simulator => simulator.Truth());
        Assert.Equal([false, true, true, true], truth.Branches.Select(branch => branch.Closed));
        Assert.Equal([UnitRunState.On, UnitRunState.On, UnitRunState.Off], truth.Units.Select(unit => unit.State));
        await AssertGoesOnAsync(platform);
        using var api = ApiOf(platform);
        var commands = await api.ListAsync($"commands?tag={Tags.UnitRun("New")}");
        Assert.Contains(commands, command => $"{command.GetProperty("state")}" is "confirmed" or "terminated");
    }

    private static void Halve(string path)
    {
        using var file = File.OpenWrite(path);
        file.SetLength(file.Length / 2);
    }

    private static SimulatedGrid GridOf(Cli.Up.Platform platform) => platform.Get<SimulatedGrid>(ServiceNames.Gateway);

    private static ScadaApi ApiOf(Cli.Up.Platform platform) =>
        new(platform.Scada.HttpsUrl, platform.Data.PathOf("secrets/scada/ca.crt"), platform.Scada.TokenFile);

    /// <summary>Moves the grid to a time, and lets the EMS act on it.</summary>
    private static async Task ScanAsync(Cli.Up.Platform platform, DateTimeOffset time)
    {
        await new Cli.Simulate.ChainPlatform(platform).AdvanceAsync(time, Cancellation);
        await platform.Get<Ems.Controller>(ServiceNames.Ems).SettleAsync(Cancellation);
    }

    private static async Task AssertGoesOnAsync(Cli.Up.Platform platform)
    {
        Assert.True(GridOf(platform).Time > Reached);
        await ScanAsync(platform, GridOf(platform).Time.AddMinutes(1));
        using var api = ApiOf(platform);
        Assert.NotEmpty(await api.ListAsync($"samples?tag={Tags.LoadMw}&from={SmallCase.Start}&to={TimeText.Format(Reached)}"));
        Assert.DoesNotContain("\"1970-", $"{await api.GetAsync("audit")}{await api.GetAsync("alarms/log")}");
        var link = await platform.Scada.CreateSignInLinkAsync(Cancellation);
        using var page = await api.Anonymous.GetAsync(link.PathAndQuery, Cancellation);
        Assert.Equal((HttpStatusCode.OK, "/"), (page.StatusCode, page.RequestMessage?.RequestUri?.AbsolutePath));
    }

    private string PathOf(string name) => Path.GetFullPath(Path.Combine(Data, name));

    private async Task<Cli.Up.Platform> StartAsync()
    {
        var plan = new PlatformPlan(CaseFolder.Load(_folder.Combine("small")), Data)
        {
            Settings = [.. Cli.Simulate.ChainPlatform.Settings(Start)],
        };
        var platform = await Cli.Up.Platform.StartAsync(plan, Cancellation);
        try
        {
            await platform.WaitUntilReadyAsync(Cancellation);
            return platform;
        }
        catch
        {
            await platform.DisposeAsync();
            throw;
        }
    }
}
