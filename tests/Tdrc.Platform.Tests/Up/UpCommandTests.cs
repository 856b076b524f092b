using System.Net;
using System.Net.Sockets;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Platform.Tests.Up;

public sealed class UpCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string[] _small;

    public UpCommandTests() => _small = [SmallCase.WriteTo(_folder), "--data", _folder.Combine("data")];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task It_serves_live_values_and_after_a_stop_goes_on_where_it_was()
    {
        DateTimeOffset reached;
        await using (var first = await RunningUp.StartAsync([.. _small, "--start", SmallCase.Start, "--speed", "60"]))
        {
            Assert.True((await first.Api.Anonymous.GetAsync("/health/ready", Cancellation)).IsSuccessStatusCode);
            Assert.Equal(HttpStatusCode.Unauthorized, (await first.Api.Anonymous.GetAsync("/api/v1/points", Cancellation)).StatusCode);
            await Wait.UntilAsync(async () => await first.Api.ValueAsync(Tags.LoadMw) is > 180 and < 220);
            reached = (await first.Api.GetAsync($"points/{Tags.LoadMw}")).GetProperty("time").GetDateTimeOffset();
            await first.StopAsync();
        }

        await using var second = await RunningUp.StartAsync(_small);

        Assert.True((await second.Api.GetAsync("clock")).GetProperty("time").GetDateTimeOffset() >= reached);
        Assert.NotEmpty(
            await second.Api.ListAsync($"samples?tag={Tags.LoadMw}&from={SmallCase.Start}&to={reached.AddSeconds(1).UtcDateTime:s}Z"));
    }

    [Fact]
    public async Task Every_port_is_on_loopback_and_the_data_folder_takes_one_platform()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /proc to list a process's ports.");
        await using var up = await RunningUp.StartAsync([.. _small, "--iec104-port", "0"]);

        var sockets = Directory.GetFiles($"/proc/{up.Process.Id}/fd").Select(handle => new FileInfo(handle).LinkTarget).ToHashSet();
        const string Listening = "0A";
        const string LoopbackAddress = "0100007F:";
        var addresses = Directory.GetFiles("/proc/net", "tcp*").SelectMany(File.ReadLines)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(row => row[3] == Listening && sockets.Contains($"socket:[{row[9]}]")).Select(row => row[1]).ToList();
        var second = await TdrcCommand.RunAsync(["up", .. _small, "--port", "0"]);

        Assert.True(addresses.Count >= 10, $"Only {addresses.Count} ports were found.");
        Assert.All(addresses, address => Assert.Contains(LoopbackAddress, address));
        Assert.Equal(2, second.ExitCode);
        Assert.Contains("another platform is running on this data folder", second.Error);
    }

    [Fact]
    public async Task A_backup_of_PostgreSQL_and_the_data_folder_restores_to_another_place()
    {
        await using var postgres = await PostgresServer.StartAsync(FreePort.Next());
        await using var mosquitto = await MosquittoServer.StartAsync(FreePort.Next());
        var (original, restored) = (await postgres.CreateDatabaseAsync(), await postgres.CreateDatabaseAsync());
        string command;
        await using (
            var up = await RunningUp.StartAsync([.. _small, "--start", SmallCase.Start, "--db", original, "--mqtt", mosquitto.PlainUrl]))
        {
            await Wait.UntilAsync(async () => (await up.Api.ListAsync("commands")).Count > 0);
            command = $"{(await up.Api.ListAsync("commands"))[0].GetProperty("id")}";
            await up.StopAsync();
        }

        await ChildProcess.CheckAsync(postgres.Tool("pg_dump", "--format=custom", "--file", _folder.Combine("tdrc.dump"), original));
        await ChildProcess.CheckAsync(
            postgres.Tool("pg_restore", "--exit-on-error", "--no-owner", "--dbname", restored, _folder.Combine("tdrc.dump")));
        Directory.Move(_folder.Combine("data"), _folder.Combine("moved"));
        await using var again = await RunningUp.StartAsync(_small[0], "--data", _folder.Combine("moved"), "--db", restored);

        Assert.Equal(command, $"{(await again.Api.GetAsync($"commands/{command}")).GetProperty("id")}");
        Assert.NotEmpty(await again.Api.ListAsync($"samples?tag={Tags.LoadMw}&from={SmallCase.Start}&to=2024-01-02T00:00:01Z"));
        Assert.False(File.Exists(_folder.Combine("moved/scada/scada.db")));
    }

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var port = ((IPEndPoint)taken.LocalEndpoint).Port;

        var result = await TdrcCommand.RunAsync(["up", .. _small, "--port", $"{port}"]);

        Assert.Equal((1, $"tdrc: port {port} is in use; choose another with --port."), (result.ExitCode, result.Error.Trim()));
    }

    [Theory]
    [InlineData("--speed", "fast", "--speed: ")]
    [InlineData("--port", "70000", "--port: ")]
    [InlineData("--mqtt", "localhost", "--mqtt: it must have the form")]
    [InlineData("--db", "mysql://user:hidden@localhost/x", "--db: expected postgres://")]
    [InlineData("--config", "Emss:Approval=operator", "--config: there is no section")]
    [InlineData("--config", "Ems:Aproval=operator", "setting Ems:Aproval: there is no such setting")]
    [InlineData("--start", "1999-01-01", "1999")]
    public async Task A_bad_option_gets_one_line_and_exit_code_2(string option, string value, string message)
    {
        var result = await TdrcCommand.RunAsync(["up", .. _small, "--http-port", "0", "--config", "Scada:Port=0", option, value]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error.Trim().Split('\n')[^1]);
        Assert.DoesNotContain("hidden", result.Error);
    }

    [Theory]
    [InlineData("units.csv", null, "units.csv: ")]
    [InlineData("units.csv", "id,bus,p_min_mw,p_max_mw,energy_cost\nA,1,0,lots,1\n", "units.csv, line 2, column p_max_mw: ")]
    [InlineData("study.json", "{ \"beta\": ", "study.json, line 1")]
    public async Task A_missing_or_broken_case_file_gets_one_line_with_its_place(string file, string? content, string place)
    {
        File.Delete(_folder.Combine($"small/{file}"));
        if (content is not null)
        {
            _folder.Write($"small/{file}", content);
        }

        var result = await TdrcCommand.RunAsync(["up", .. _small]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(place, Assert.Single(result.Error.Trim().Split('\n')));
    }
}
