using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Cli.Up;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Platform.Tests.Up;

/// <summary>Outside equipment as an element of <see cref="SmallCase"/>, with the whole platform around it.</summary>
public sealed class HardwareLoopTests : IAsyncDisposable
{
    private const string Header = "link,role,tag,scale,table,address,type,common_address,ioa,echo\n";

    private readonly TempFolder _folder = new();
    private Cli.Up.Platform? _platform;
    private ScadaApi? _api;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private SimulatedGrid Grid => _platform!.Get<SimulatedGrid>(ServiceNames.Gateway);

    private GridReading Truth => Grid.Read(simulator => simulator.Truth());

    public async ValueTask DisposeAsync()
    {
        _api?.Dispose();
        await (_platform?.DisposeAsync() ?? ValueTask.CompletedTask);
        _folder.Dispose();
    }

    [Fact]
    public async Task A_pymodbus_server_as_a_farm_moves_frequency_and_gets_the_EMSs_cap()
    {
        // A bench of 5,000 W stands for 250 MW, which is more than the grid can take.
        await using var server = await PymodbusServer.StartAsync();
        await server.WriteAsync(0, 400);
        await StartAsync($"link,protocol,endpoints\nbench,modbus,127.0.0.1:{server.Port}", farmMw: 250, """
            bench,measurement,farm.Hill.p_mw,0.05,holding-register,0,uint16,,,
            bench,measurement,farm.Hill.available_mw,0.05,holding-register,1,uint16,,,
            bench,control,farm.Hill.cap_mw,0.05,holding-register,2,uint16,,,
            bench,feed,system.frequency_hz,0.001,holding-register,3,uint16,,,
            """);

        await server.WriteAsync(0, 0);
        await AssertFrequencyFallsAsync(() => Truth.Farms[0].Mw == 0, async () => (await server.ReadAsync(3, 1))[0] / 1000.0);

        await server.WriteAsync(0, 400, 5000);
        await AssertEmsOrdersAsync(Tags.FarmCapMw("Hill"), async () => (await server.ReadAsync(2, 1))[0] * 0.05);
    }

    [Fact]
    public async Task An_IEC_104_station_in_real_time_as_a_unit_moves_frequency_and_gets_the_EMSs_set_point()
    {
        ConcurrentDictionary<int, double> sent = new() { [2] = double.NaN, [3] = double.NaN, [4] = double.NaN };
        var controls = sent.Keys.Select(address => new StationControl(address, TypeId.TimedShortFloatSetPoint, order =>
        {
            sent[address] = order.Value;
            return null;
        }));
        var station = new Station(1, [new(1, TypeId.TimedShortFloat)], controls, TimeProvider.System);
        station.Update(new InformationObject(1, 100));
        await using var server = new Iec104Server([station], new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0) });
        await StartAsync($"link,endpoints\nbench,{server.Endpoint}", farmMw: 40, """
            bench,,unit.Dear.p_mw,,,,36,1,1,
            bench,,unit.Dear.setpoint_mw,,,,63,1,2,
            bench,feed,system.frequency_hz,,,,63,1,3,
            bench,feed,bus.2.v_pu,,,,50,1,4,
            """);

        station.Report(Cause.Spontaneous, new InformationObject(1, 80, Time: TimeProvider.System.GetUtcNow()));
        await AssertFrequencyFallsAsync(() => Truth.Units[1].Mw == 80, () => Task.FromResult(sent[3]));

        // Its time tags are years from the grid clock, and so are those that it demands of commands.
        await Wait.UntilAsync(async () => await _api!.ValueAsync(Tags.UnitMw("Dear")) == 80);
        var time = (await _api!.GetAsync($"points/{Tags.UnitMw("Dear")}")).GetProperty("time").GetDateTimeOffset();
        Assert.InRange(time, Grid.Time.AddSeconds(-10), Grid.Time);
        Assert.InRange(sent[4], 0.95, 1.05);
        await AssertEmsOrdersAsync(Tags.UnitSetPointMw("Dear"), () => Task.FromResult(sent[2]));
        await Wait.UntilAsync(() => Math.Abs(Truth.Units[1].TargetMw - sent[2]) < 0.01);
    }

    [Fact]
    public async Task A_pymodbus_server_as_a_store_moves_frequency_and_the_EMS_works_from_its_charge()
    {
        // It is full, and the plan may end with it half empty.
        await using var server = await PymodbusServer.StartAsync();
        await server.WriteAsync(0, 0, 80);
        _folder.Write("small/storage.csv", "id,bus,power_mw,energy_mwh\nBench,3,30,80\n");
        await StartAsync($"link,protocol,endpoints\nbench,modbus,127.0.0.1:{server.Port}", farmMw: 40, """
            bench,measurement,store.Bench.p_mw,0.01,holding-register,0,int16,,,
            bench,measurement,store.Bench.energy_mwh,1,holding-register,1,uint16,,,
            bench,control,store.Bench.setpoint_mw,0.01,holding-register,2,int16,,,
            bench,feed,system.frequency_hz,0.001,holding-register,3,uint16,,,
            """);

        await server.WriteAsync(0, unchecked((ushort)-2000));
        await AssertFrequencyFallsAsync(() => Truth.Stores[0].Mw == -20, async () => (await server.ReadAsync(3, 1))[0] / 1000.0);

        await AssertEmsOrdersAsync(Tags.StoreSetPointMw("Bench"), async () => (short)(await server.ReadAsync(2, 1))[0] * 0.01);
    }

    [Fact]
    public async Task A_UDP_peer_as_a_unit_moves_frequency_gets_the_EMSs_set_point_and_trips_when_it_falls_silent()
    {
        await using var peer = new UdpPeer(FreePort.Next()) { Frame = [100, 0] };
        var outputMw = 100f;
        void Answer(float[] frame) => peer.Frame = [Volatile.Read(ref outputMw), frame[0]];
        peer.Received += Answer;
        await StartAsync($"link,protocol,endpoints,listen\nbench,udp,127.0.0.1:{peer.Port},{peer.TargetPort}", farmMw: 40, """
            bench,measurement,unit.Dear.p_mw,,,0,,,,
            bench,control,unit.Dear.setpoint_mw,,,0,,,,1
            bench,feed,system.frequency_hz,,,1,,,,
            """);

        Volatile.Write(ref outputMw, 80);
        await AssertFrequencyFallsAsync(() => Truth.Units[1].Mw == 80, () => Task.FromResult<double>(peer.Heard is [_, var hz] ? hz : 0));
        await AssertEmsOrdersAsync(Tags.UnitSetPointMw("Dear"), () => Task.FromResult<double>(peer.Heard[0]));

        peer.Received -= Answer;
        await Wait.UntilAsync(async () =>
        {
            peer.Frame = null;
            return (await _api!.ListAsync("alarms")).Exists(alarm => $"{alarm}".Contains("The external unit Dear has tripped"));
        });
        Assert.Equal((UnitRunState.Tripped, 0), (Truth.Units[1].State, Truth.Units[1].Mw));
        Assert.Equal("stale", (await _api!.GetAsync($"points/{Tags.UnitMw("Dear")}")).GetProperty("quality").GetString());
    }

    [Fact]
    public async Task The_tutorials_inverter_answers_a_frequency_dip_on_todays_clock()
    {
        var (example, port) = (Repository.PathOf("examples/inverter"), $"{FreePort.Next()}");
        await using var inverter = new ChildProcess(
            new ProcessStartInfo(Peer.Require("python3"), [$"{example}/inverter.py", "--port", port]));
        var links = _folder.Write("links.csv", (await File.ReadAllTextAsync($"{example}/links.csv", Cancellation)).Replace("5020", port));
        await using var up = await RunningUp.StartAsync(
            "--data", _folder.Combine("data"), "--clock", "system", "--links", links, "--points", $"{example}/points.csv");
        Assert.Equal(["farm W99"], up.Welcome.External);
        Assert.StartsWith("2024-", up.Welcome.RecordsRepeatedFrom);
        await Wait.UntilAsync(async () => await up.Api.ValueAsync(Tags.FarmMw("W99")) > 0);
        await Wait.UntilAsync(async () => $"{await up.Api.GetAsync("services")}".Contains(ServiceNames.Gateway));
        var linesBefore = inverter.Output.Split('\n').Length;

        using var answer = await up.Api.Http.PostAsJsonAsync(
            "/api/v1/simulator/disturbances", new { kind = "unit_trip", target = "largest" }, Cancellation);

        answer.EnsureSuccessStatusCode();
        await inverter.UntilAsync(() => Task.FromResult(inverter.Output.Split('\n').Skip(linesBefore).Any(line =>
            line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var hz, "Hz", _, "pu", var watts, ..]
            && double.Parse(hz, CultureInfo.InvariantCulture) < 49.9 && double.Parse(watts, CultureInfo.InvariantCulture) > 2900)));
        await Wait.UntilAsync(async () => await up.Api.ValueAsync(Tags.FarmMw("W99")) > 45);
    }

    [Theory]
    [InlineData("--links: it needs --points too", "--links", "LINKS")]
    [InlineData("--points: there is no file", "--links", "LINKS", "--points", "nowhere.csv")]
    [InlineData("--clock: the system's clock has no --start and no --speed", "--clock", "system", "--speed", "2")]
    [InlineData("--clock", "--clock", "sundial")]
    public async Task A_wrong_option_is_named(string message, params string[] arguments)
    {
        var links = _folder.Write("links.csv", "");
        var options = arguments.Select(word => word.Replace("LINKS", links));

        var (code, _, error) = await TdrcCommand.RunAsync(
            ["up", SmallCase.WriteTo(_folder), "--data", _folder.Combine("data"), .. options]);

        Assert.Equal(ExitCode.BadInput, code);
        Assert.Contains(message, error);
    }

    /// <summary>The clock stands, so the 20 MW that the device has dropped are all that acts on frequency.</summary>
    private async Task AssertFrequencyFallsAsync(Func<bool> hasEnteredPhysics, Func<Task<double>> deviceHz)
    {
        await Wait.UntilAsync(hasEnteredPhysics);
        Assert.Equal(50, Truth.FrequencyHz, 0.001);

        Grid.AdvanceAndScan(Grid.Time.AddSeconds(2), Cancellation);

        var simulatedHz = Truth.FrequencyHz;
        Assert.InRange(simulatedHz, 49.3, 49.85);
        await Wait.UntilAsync(async () => Math.Abs(await deviceHz() - simulatedHz) < 0.001);
    }

    private async Task AssertEmsOrdersAsync(string tag, Func<Task<double>> deviceMw)
    {
        Assert.Null(_platform!.Get<Pacer>(ServiceNames.Gateway).SetSpeed(120));
        await Wait.UntilAsync(async () =>
        {
            var heldMw = await deviceMw();
            return (await _api!.ListAsync($"commands?tag={tag}")).Exists(command =>
                $"{command.GetProperty("issuer")}" == ServiceNames.Ems && $"{command.GetProperty("state")}" == "terminated"
                && heldMw > 0 && Math.Abs(command.GetProperty("value").GetDouble() - heldMw) < 0.05);
        });
    }

    private async Task StartAsync(string links, double farmMw, string points)
    {
        var grid = CaseFolder.Load(SmallCase.WriteTo(_folder));
        var plan = new PlatformPlan(grid with { Farms = [grid.Farms[0] with { CapacityMw = farmMw }] }, _folder.Combine("data"))
        {
            Settings =
            [
                ("Gateway:Start", SmallCase.Start), ("Gateway:Speed", "0"), ("Gateway:HoldSeconds", "5"),
                ("Platform:OutsideLinks", _folder.Write("links.csv", links)),
                ("Platform:OutsidePoints", _folder.Write("points.csv", Header + points)),
            ],
        };
        _platform = await Cli.Up.Platform.StartAsync(plan, Cancellation);
        await _platform.WaitUntilReadyAsync(Cancellation);
        _api = new ScadaApi(_platform.Scada.HttpsUrl, _folder.Combine("data/secrets/scada/ca.crt"), _platform.Scada.TokenFile);
        await Wait.UntilAsync(async () =>
            (await _api.ListAsync("links")).Exists(link => $"{link}".Contains("bench") && $"{link}".Contains("\"up\"")));
    }
}
