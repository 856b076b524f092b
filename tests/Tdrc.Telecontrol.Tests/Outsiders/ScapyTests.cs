using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Gateway.Points;
using Tdrc.Gateway.Rtus;
using Tdrc.Simulation;
using Tdrc.Telecontrol.Tests.Chain;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Outsiders;

/// <summary>Scapy at the far end of a link, and tshark listening in.</summary>
public sealed class ScapyTests
{
    private const int NoScapy = 3;

    [Fact]
    public async Task A_scapy_master_drives_the_gateway()
    {
        var python = await PythonAsync();
        await using var site = await Site.StartAsync();
        var gateway = await site.StartGatewayAsync(
            ("Gateway:Rtus", "1"), ("Gateway:Masters:Port", "0"), ("Gateway:Masters:Control", "true"));
        var (grid, ports) = (Site.GridOf(gateway), gateway.Services.GetRequiredService<RtuPorts>());
        var rtu = grid.Rtus[0];
        await using var line = new TcpRelay(ports.ForMasters(rtu)!.Endpoint.Port) { Record = new() };
        var before = grid.Read(simulator => simulator.Measure());
        var setPoint = rtu.Points.OfType<Control>().First(point =>
            point.Kind == ControlKind.UnitSetPoint && before.Units[point.Index].State == UnitRunState.On);
        var megawatts = Math.Floor(Cases.DemoGrid.Create().Units[setPoint.Index].MaxMw) - 1;

        var seen = Parse(
            await ChildProcess.CheckAsync(Script(python, "master", $"{line.Port}", $"{setPoint.Address}", $"{megawatts}", "2900005")));

        var interrogated = seen.Where(item => item.Cause == 20).ToDictionary(item => item.Ioa, item => item.Value);
        Assert.All(rtu.Points.OfType<Measurement>(), point => Assert.Equal((float)point.Read(before), interrogated[point.Address]));
        Assert.Equal(
            [(7, true), (7, false), (7, false), (10, false)],
            seen.Where(item => item.Type == 46).Select(item => (item.Cause, item.Negative)));
        Assert.Contains(new Seen(31, 11, false, 2200005, 1), seen);
        Assert.Contains(new Seen(113, 44, true, 0, 0), seen);
        var after = grid.Read(simulator => simulator.Truth());
        Assert.Equal((megawatts, false), (after.Units[setPoint.Index].TargetMw, after.Branches[4].Closed));
        Assert.True(ports.ForFep(rtu).Status().Waiting > interrogated.Count, "The outside master must take nothing from the FEP's queue.");
        Assert.NotEmpty(await Tshark.AssertAgreesAsync(await Tshark.CaptureAsync(site.Folder, line.Record)));
    }

    [Fact]
    public async Task A_scapy_station_feeds_the_FEP_and_takes_its_commands()
    {
        await using var station = new ChildProcess(Script(await PythonAsync(), "station"));
        await station.UntilAsync(() => Task.FromResult(station.Output.EndsWith('\n')));
        await using var line = new TcpRelay(JsonSerializer.Deserialize<int>(station.Output)) { Record = new() };
        await using var site = await Site.StartAsync(onSystemClock: true);
        var scada = await site.StartScadaAsync();
        await site.StartFepAsync(
            $"link,endpoints,zone,time_tags\nyard,127.0.0.1:{line.Port},Europe/Berlin,trusted",
            """
            link,common_address,ioa,type,tag,scale,offset,command_mode
            yard,1,100,11,yard.p_mw,0.5,,
            yard,1,101,11,yard.q_mvar,,,
            yard,1,102,9,yard.kv,40,100,
            yard,1,200,31,yard.breaker,,,
            yard,1,300,46,yard.close,,,select
            yard,1,301,49,yard.setpoint_mw,0.1,,direct
            """);

        await Wait.UntilAsync(() => scada.Latest("yard.breaker") is not null);
        var closing = await scada.SendAsync(scada.NewCommand("yard.close", 1), "yard");
        var setting = await scada.SendAsync(scada.NewCommand("yard.setpoint_mw", 12.3), "yard");

        Assert.Equal(
            [("yard.p_mw", -617, 0u, false), ("yard.q_mvar", 7, 1u, false), ("yard.kv", 120, 0u, false), ("yard.breaker", 1, 0u, true)],
            scada.Samples.Select(sample => (sample.Tag, (int)sample.Value, sample.Quality, sample.IsEvent)));
        Assert.Equal(
            new DateTimeOffset(2024, 7, 14, 10, 0, 1, 500, TimeSpan.Zero).ToUnixTimeMilliseconds(), scada.Latest("yard.breaker")!.TimeMs);
        Assert.Equal((CommandState.Terminated, CommandState.Refused), (closing.State, setting.State));
        var result = await station.WaitAsync();
        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Equal(
            [(100, 20), (46, 2), (46, 2), (49, 123)], Parse(result.Output.Split('\n')[1]).Select(item => (item.Type, (int)item.Value)));
        Assert.NotEmpty(await Tshark.AssertAgreesAsync(await Tshark.CaptureAsync(site.Folder, line.Record)));
    }

    // Debian's package serves the system's Python, which need not be the first on PATH.
    private static async Task<string> PythonAsync()
    {
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Peer.Require("python3");
        var probe = await ChildProcess.RunAsync(
            python, "-c", $"import importlib.util as u, sys; sys.exit(0 if u.find_spec('scapy') else {NoScapy})");
        Assert.SkipWhen(probe.ExitCode == NoScapy, "Needs scapy, which is not installed.");
        return python;
    }

    private static ProcessStartInfo Script(string python, params string[] arguments) =>
        new(python, [Path.Combine(AppContext.BaseDirectory, "Outsiders", "scapy_peer.py"), .. arguments]);

    private static List<Seen> Parse(string json) => JsonSerializer.Deserialize<List<Seen>>(json, JsonSerializerOptions.Web)!;

    private sealed record Seen(int Type, int Cause, bool Negative, int Ioa, double Value);
}
