using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cases;
using Tdrc.Gateway;
using Tdrc.Gateway.Rtus;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.Simulation;
using Tdrc.Telecontrol.Tests.Chain;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Gateway;

public sealed class GatewayTests : IAsyncLifetime
{
    private Site _site = null!;

    public async ValueTask InitializeAsync() => _site = await Site.StartAsync();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Fact]
    public async Task A_restart_resumes_the_state_and_an_earlier_start_is_refused()
    {
        var gateway = await _site.StartGatewayAsync();
        Site.GridOf(gateway).AdvanceAndScan(Noon.AddMinutes(5), Cancel);
        Assert.Null(Site.GridOf(gateway).Disturb(new Disturbance(DisturbanceType.LineTrip, "5")));
        Assert.Null(Site.GridOf(gateway).Disturb(new Disturbance(DisturbanceType.RtuOutage, "rtu2", DurationMinutes: 10)));
        await _site.Testbed.StopAsync(gateway);

        var refusal = await Assert.ThrowsAsync<InputException>(() => _site.StartGatewayAsync(("Gateway:Start", "2024-10-01T12:01Z")));
        gateway = await _site.StartGatewayAsync();

        Assert.Contains("time never runs backwards", refusal.Message);
        Assert.Equal(Noon.AddSeconds(301), gateway.Services.GetRequiredService<GridClock>().GetUtcNow());
        Assert.False(Site.GridOf(gateway).Read(simulator => simulator.Truth().Branches[4].Closed));
        Assert.Equal(["rtu1", "rtu3"], Site.GridOf(gateway).AdvanceAndScan(Noon.AddMinutes(6), Cancel));
    }

    [Fact]
    public async Task Events_that_no_FEP_has_taken_outlive_the_gateway()
    {
        var gateway = await _site.StartGatewayAsync();
        Site.GridOf(gateway).AdvanceAndScan(Noon.AddMinutes(1), Cancel);
        Site.GridOf(gateway).Disturb(new Disturbance(DisturbanceType.LineTrip, "5", DurationMinutes: 1));
        Site.GridOf(gateway).AdvanceAndScan(Noon.AddMinutes(5), Cancel);
        await _site.Testbed.StopAsync(gateway);

        var scada = await _site.StartScadaAsync();
        var grid = Site.GridOf(await _site.StartGatewayAsync());
        await _site.StartFepAsync();
        await scada.ScannedAsync(grid.RtuNames, grid.Time);

        var events = scada.History(Tags.BranchBreaker(5)).Where(sample => sample.IsEvent);
        Assert.Equal([(0, 60), (1, 120)], events.Select(change => (change.Value, (change.TimeMs - Noon.ToUnixTimeMilliseconds()) / 1000)));
        await Wait.UntilAsync(() => grid.Snapshot().UnacknowledgedEvents.Count == 0);
    }

    [Fact]
    public async Task After_a_crash_the_clock_goes_on_from_where_the_other_services_have_run_to()
    {
        var gateway = await _site.StartGatewayAsync();
        var (runs, run) = (gateway.Services.GetRequiredService<SavedRuns>(), Site.GridOf(gateway).Snapshot());
        await _site.Testbed.StopAsync(gateway);
        runs.Save(run with { Speed = 10, SavedAt = TimeProvider.System.GetUtcNow().AddSeconds(-12) });

        var resumed = Site.GridOf(await _site.StartGatewayAsync()).Time;

        Assert.InRange(resumed, Noon.AddSeconds(120), Noon.AddSeconds(301));
    }

    [Fact]
    public async Task A_running_clock_brings_scans_and_stops_at_the_end_of_the_records()
    {
        var end = DemoGrid.Create().Wind.End;
        var scada = await _site.StartScadaAsync();
        var gateway = await _site.StartGatewayAsync(("Gateway:Start", TimeText.Format(end.AddMinutes(-20))));
        await _site.StartFepAsync();

        Assert.Contains("from 0 to", await scada.AskAsync(new SimulatorRequest { Speed = double.NaN }));
        Assert.Empty(await scada.AskAsync(new SimulatorRequest { Speed = 1200 }));
        await scada.ScannedAsync(Site.GridOf(gateway).RtuNames, end);

        await Wait.UntilAsync(() => scada.Clock.Speed == 0);
        Assert.Contains("ended", await scada.AskAsync(new SimulatorRequest { Speed = 1 }));
        Assert.True(scada.History(Tags.RtuScan("rtu1")).Count >= 3);
    }

    [Fact]
    public async Task A_clock_that_outruns_the_simulation_is_slowed()
    {
        var gateway = await _site.StartGatewayAsync(("Gateway:Speed", "2000"));
        var clock = gateway.Services.GetRequiredService<GridClock>();

        clock.Set(clock.GetUtcNow().AddHours(2), clock.Speed);

        await Wait.UntilAsync(() => clock.Speed is > 0 and < 2000);
    }

    [Fact]
    public async Task A_full_RTU_queue_shows_as_the_links_count_of_lost_samples()
    {
        var scada = await _site.StartScadaAsync();
        var gateway = await _site.StartGatewayAsync(
            ("Gateway:Rtus", "1"), ("Gateway:MeasurandQueue", "2000"), ("Gateway:CyclicSeconds", "1"));
        var grid = Site.GridOf(gateway);
        Enumerable.Range(1, 4).ToList().ForEach(second => grid.AdvanceAndScan(Noon.AddSeconds(second), Cancel));
        await _site.StartFepAsync();
        await scada.ScannedAsync(grid.RtuNames, grid.Time);

        grid.AdvanceAndScan(Noon.AddSeconds(5), Cancel);

        var lost = gateway.Services.GetRequiredService<RtuPorts>().ForFep(grid.Rtus[0]).Status().Lost;
        Assert.True(lost > 2000);
        await Wait.UntilAsync(() => scada.StatusOf("rtu1")?.SamplesLost == (ulong)lost);
    }

    [Theory]
    [InlineData("Gateway:Start", "1999-01-01T00:00Z", "outside the records")]
    [InlineData("Gateway:Start", "soon", "setting Gateway:Start")]
    [InlineData("Gateway:Speed", "-1", "setting Gateway:Speed")]
    [InlineData("Gateway:Fep:Port", "65535", "setting Gateway:Fep:Port")]
    [InlineData("Gateway:Fep:AllowedPeers", "the-fep", "neither an IP address nor a network")]
    [InlineData("Gateway:Fep:Certificates", "nowhere", "needs tls.crt")]
    [InlineData("Gateway:Scenario", "missing.json", "missing.json")]
    public async Task A_wrong_setting_is_named(string key, string value, string message) =>
        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => _site.StartGatewayAsync((key, value)))).Message);

    [Fact]
    public void Beyond_loopback_a_port_without_TLS_needs_a_list_of_peers()
    {
        var settings = new GatewaySettings { Masters = new PortSettings { Listen = "0.0.0.0", Port = 0, Tls = false } };
        var identity = _site.Testbed.IdentityOf(ServiceNames.Gateway);
        var ports = new RtuPorts(settings, new PlatformSettings(), identity, TimeProvider.System, null!);

        Assert.Contains("Gateway:Masters:AllowedPeers", Assert.Throws<InputException>(() => ports.Open([])).Message);
    }
}
