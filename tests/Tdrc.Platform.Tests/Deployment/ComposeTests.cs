using System.Net;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Platform.Tests.Up;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Platform.Tests.Deployment;

public sealed class ComposeTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Only_the_control_room_is_published_and_only_on_loopback()
    {
        var file = await ComposeFile.ReadAsync();

        Assert.Equal(
            [(ServiceNames.Scada, "127.0.0.1:8443:8443/tcp")],
            file.Services.SelectMany(service => service.Value.Ports.Select(port => (service.Key, port))));
    }

    [Fact]
    public async Task Every_container_is_pinned_and_unprivileged_and_sees_only_its_own_secrets()
    {
        var file = await ComposeFile.ReadAsync();

        Assert.All(file.Services.Values.Select(service => service.Image).Concat(Dockerfile.BaseImages), image =>
            Assert.Matches(@":\d+\.\d+", image));
        Assert.All(file.Services.Values, service => Assert.Equal("1654:1654", service.User));
        Assert.All(file.Services.Where(service => service.Key != "setup"), service =>
        {
            Assert.NotNull(service.Value.Healthcheck);
            Assert.Equal([$"{service.Key}-secrets:/secrets:ro"], service.Value.Volumes.Where(volume => volume.Contains("secrets")));
        });
    }

    [Fact]
    public async Task Our_images_are_always_built_and_never_pulled()
    {
        var built = (await ComposeFile.ReadAsync()).Services.Values.Where(service => service.Build is not null).ToList();

        Assert.Equal(6, built.Count);
        Assert.All(built, service => Assert.Equal("build", service.PullPolicy));
    }

    [Theory]
    [InlineData(null, "tdrc")]
    [InlineData("deploy", "deploy")]
    public async Task The_volumes_are_named_after_the_platform_unless_a_project_is_given(string? project, string prefix)
    {
        // The command does not print the names that it would use, so its library is asked.
        const string Script = """
            import sys
            from compose.cli.command import get_project_name
            from compose.config.environment import Environment
            print(get_project_name(".", sys.argv[1] or None, Environment.from_env_file(".")))
            """;
        Peer.Require("docker-compose");

        var name = await ChildProcess.CheckAsync(
            new("/usr/bin/python3", ["-c", Script, project ?? ""]) { WorkingDirectory = Repository.PathOf("deploy") });

        Assert.Equal(prefix, name.Trim());
    }

    [Fact]
    public async Task A_second_case_on_the_same_volumes_stops_at_the_first_step_with_the_way_on()
    {
        using var cases = new TempFolder();
        SmallCase.WriteTo(cases);
        var file = await ComposeFile.ReadAsync(null, ("TDRC_CASES", cases.Path), ("TDRC_CASE", "/cases/small"));
        await using var stack = new ComposeStack(file);
        var demo = new GridSimulator(DemoGrid.Create(), TimeText.Parse(SmallCase.Start, "start"));
        var run = new SavedRun { Start = demo.Time, Clock = demo.Time, Simulator = JsonElement.Parse(demo.Save()) };
        run.Write(new DataFolder(stack.Translate(ServiceNames.Gateway, "/data/rtu-gateway")));

        var result = await ChildProcess.RunAsync(stack.SetUpCommand());

        Assert.Equal(2, result.ExitCode);
        Assert.Matches("small is another grid.*docker compose -p NAME up", Assert.Single(result.Error.Trim().Split('\n')));
    }

    [Fact]
    public async Task Either_copy_of_the_database_password_restores_the_other()
    {
        using var secrets = new TempFolder();
        await TdrcCommand.RunAsync("setup", secrets.Path);
        string[] copies = [secrets.Combine("postgres/database-password"), secrets.Combine("scada/database-password")];
        var password = await File.ReadAllTextAsync(copies[0], Cancellation);

        foreach (var copy in copies)
        {
            await File.WriteAllTextAsync(copy, password[..20], Cancellation);
            await TdrcCommand.RunAsync("setup", secrets.Path);
            File.Delete(copy);
            await TdrcCommand.RunAsync("setup", secrets.Path);

            Assert.Equal([password, password], copies.Select(File.ReadAllText));
        }
    }

    [Fact]
    public async Task The_override_for_real_RTUs_leaves_the_simulator_out()
    {
        var file = await ComposeFile.ReadAsync("real-rtus.override.yml", ("TDRC_CLOCK", "system"));

        Assert.Equal("/equipment/points.csv", file.Services[ServiceNames.Fep].Environment["TDRC_FEP__POINTLIST"]);
        Assert.Equal("system", file.Services[ServiceNames.Ems].Environment["TDRC_PLATFORM__CLOCK"]);
        Assert.Equal(["simulated"], file.Services[ServiceNames.Gateway].Profiles);
    }

    [Fact]
    public async Task The_override_for_the_example_device_gives_its_lists_to_the_gateway_and_the_FEP_and_publishes_no_port()
    {
        var file = await ComposeFile.ReadAsync("example-device.override.yml");
        await using var stack = new ComposeStack(file);

        Assert.All([ServiceNames.Gateway, ServiceNames.Fep], service =>
        {
            string Text(string variable) => File.ReadAllText(stack.Translate(service, file.Services[service].Environment[variable]));
            Assert.Contains("modbus,inverter:5020", Text("TDRC_PLATFORM__OUTSIDELINKS"));
            Assert.Contains(Tags.FarmMw("W99"), Text("TDRC_PLATFORM__OUTSIDEPOINTS"));
        });
        Assert.True(File.Exists(stack.Translate("inverter", file.Services["inverter"].Command[1])));
        Assert.Empty(file.Services["inverter"].Ports);
    }

    [Fact]
    public async Task The_published_services_close_the_loop_as_separate_processes_and_stop_cleanly()
    {
        var file = await ComposeFile.ReadAsync("outside-master.override.yml", ("TDRC_SPEED", "60"));
        Peer.Require("mosquitto_sub");
        using var build = new TempFolder();
        await Dockerfile.PublishAsync(build.Path);
        await using var stack = new ComposeStack(file, build.Path);

        await stack.UpAsync();

        foreach (var service in file.Services.Keys.Except(["setup"]))
        {
            var check = await stack.CheckHealthAsync(service);
            Assert.True(check.ExitCode == 0, $"{service}: {check.Output}{check.Error}");
        }

        using var api = stack.OpenApi();
        await Wait.UntilAsync(async () => Math.Abs(await api.ValueAsync(Tags.FrequencyHz) - 50) < 0.2);
        await Wait.UntilAsync(
            async () => (await api.ListAsync("commands")).Any(command => $"{command.GetProperty("state")}" == "terminated"));
        await Wait.UntilAsync(
            async () => await stack.Postgres.QueryAsync(stack.Postgres.UrlOf("tdrc"), "SELECT count(*) > 1000 FROM samples") == "t");
        Assert.Equal(HttpStatusCode.Unauthorized, (await api.Anonymous.GetAsync("/api/v1/points", Cancellation)).StatusCode);
        Assert.Contains("<html", await api.Anonymous.GetStringAsync("/", Cancellation));
        Assert.Contains("Sign in once with https://localhost:", stack[ServiceNames.Scada].Output);
        Assert.True(await Loopback.IsListeningAsync(stack.PortFor(2404)));

        // `docker compose up` runs the first-start step every time.
        await stack.SetUpAsync();
        await stack.StartAsync(ServiceNames.Scada);
        await stack.WaitUntilHealthyAsync(ServiceNames.Scada);

        foreach (var service in ServiceNames.Services.Reverse())
        {
            var end = await stack[service].SignalAsync("TERM");
            Assert.Equal((0, ""), (end.ExitCode, end.Error));
            Assert.Equal(JsonValueKind.String, JsonElement.Parse(end.Output.Split('\n').First(line => line.StartsWith('{')))
                .GetProperty("Message").ValueKind);
        }
    }

    [Theory]
    [InlineData(ServiceNames.Scada, true)]
    [InlineData(ServiceNames.Ems, false)]
    public async Task Mosquitto_lets_only_SCADA_publish_a_command(string sender, bool allowed)
    {
        await using var stack = new ComposeStack(await ComposeFile.ReadAsync());
        await stack.StartPeersAsync();
        var arguments = "-V 5 -q 1 -h localhost -p 8883 -m x --cafile /secrets/ca.crt --cert /secrets/tls.crt --key /secrets/tls.key";

        var result = await ChildProcess.RunAsync(
            Peer.Require("mosquitto_pub"),
                [.. arguments.Split(' ').Select(word => stack.Translate(sender, word)), "-t", Topics.Command("north")]);

        Assert.Equal(allowed ? "" : "Warning: Publish 1 failed: Not authorized.\n", result.Error);
    }

    [Fact]
    public async Task Mosquittos_health_check_adds_nothing_to_the_log()
    {
        Peer.Require("mosquitto_sub");
        await using var stack = new ComposeStack(await ComposeFile.ReadAsync());
        await stack.StartPeersAsync();
        async Task<int> LinesAfterChecksAsync(int count)
        {
            for (var check = 0; check < count; check++)
            {
                Assert.Equal(0, (await stack.CheckHealthAsync(ServiceNames.Broker)).ExitCode);
            }

            return stack.Mosquitto.Log.Count(letter => letter == '\n');
        }

        var lines = await LinesAfterChecksAsync(2);

        Assert.InRange(await LinesAfterChecksAsync(10), lines, lines + 2);
    }
}
