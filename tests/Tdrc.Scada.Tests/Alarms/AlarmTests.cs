using System.Text.Json;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Alarms;

public sealed class AlarmTests(Peers peers)
{
    private const string Hz = Tags.FrequencyHz;
    private const string Deviation = "point.system.frequency_hz.deviation";

    [Fact]
    public async Task A_report_with_an_older_time_raises_its_alarm_and_so_does_a_links_fault_while_it_lasts()
    {
        await using var rig = await StartAsync(peers);
        var status = new LinkStatus { Link = FakeFep.Link, Up = true, Faults = { new Fault { Key = "clock.1", Message = "slow" } } };

        rig.Feed(At(10, Hz, 50), At(5, Hz, 49.4));
        rig.Get<Ingest>().Take(status);

        Assert.True(rig.Get<AlarmList>().IsActive("point.system.frequency_hz.emergency"));
        await Wait.UntilAsync(() => rig.Get<AlarmList>().IsActive("link.north.clock.1"));
        rig.SetLink(up: true);
        await Wait.UntilAsync(() => !rig.Get<AlarmList>().IsActive("link.north.clock.1"));
    }

    [Fact]
    public async Task A_limit_has_a_delay_and_a_dead_band_and_is_acknowledged_before_or_after_it_returns()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(At(1, Hz, 49.7), At(4, Hz, 50), At(5, Hz, 49.7), At(9, Hz, 49.71));
        Assert.Empty(await rig.ItemsAsync("alarms"));

        rig.Feed(At(10, Hz, 49.72), At(11, Hz, 49.82));
        await rig.PostAsync("alarms/acknowledge", new { key = Deviation });
        var alarm = Assert.Single(await rig.ItemsAsync("alarms"));
        Assert.Equal((true, "high", "token:first start"), (alarm.Flag("active"), alarm.Text("priority"), alarm.Text("acknowledged_by")));
        rig.Feed(At(12, Hz, 49.86));
        Assert.Empty(await rig.ItemsAsync("alarms"));

        rig.Feed(At(20, Hz, 50.3), At(26, Hz, 50.31), At(27, Hz, 50));
        Assert.False(Assert.Single(await rig.ItemsAsync("alarms")).Flag("active"));
        await rig.PostAsync("alarms/acknowledge", new { key = Deviation });
        Assert.Empty(await rig.ItemsAsync("alarms"));
        Assert.Equal(
            ["raised", "acknowledged", "returned", "raised", "returned", "acknowledged"],
            (await rig.ItemsAsync("alarms/log")).Select(entry => entry.Text("action")).Reverse());
        Assert.Equal(2, (await rig.ItemsAsync("audit?action=alarm.acknowledge")).Count);

        // A value that then stays within its dead band brings no further sample.
        rig.Feed(At(30, Hz, 49.7));
        rig.SetClock(40);
        await Wait.UntilAsync(() => rig.Get<AlarmList>().IsActive(Deviation));
    }

    [Theory]
    [InlineData(Db.Sqlite)]
    [InlineData(Db.Postgres)]
    public async Task Alarms_and_their_shelving_survive_a_restart_and_shelving_runs_out(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        rig.Feed(At(0, Tags.BranchBreaker(1), 0), At(0, Tags.BranchBreaker(2), 0));
        var key = "point.branch.1.breaker.open";
        Assert.Equal(400, (await rig.PostAsync("alarms/shelve", new { key, minutes = 30, reason = " " })).Status);
        await rig.PostAsync("alarms/acknowledge", new { key });
        await rig.PostAsync("alarms/shelve", new { key, minutes = 30, reason = "Line work" });
        var before = (await rig.GetAsync("alarms")).GetRawText();

        await rig.StartScadaAsync();

        await Wait.UntilAsync(async () => (await rig.GetAsync("alarms")).GetRawText() == before);
        rig.Feed(At(1, Tags.BranchBreaker(2), 1));
        Assert.False(rig.Get<AlarmList>().IsActive("point.branch.2.breaker.open"));
        rig.Wall.Skip(TimeSpan.FromMinutes(30));
        await Wait.UntilAsync(
            () => rig.Get<AlarmList>().All.Find(alarm => alarm.Key == key) is { IsShelved: false, IsAcknowledged: false });
    }

    [Fact]
    public async Task A_dead_link_is_one_alarm_and_so_is_a_dead_FEP()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(Enumerable.Range(1, 100).Select(number => At(0, Tags.BranchBreaker(number), 0)));
        Assert.Equal(100, (await AnnunciatedAsync(rig)).Count);

        rig.SetLink(up: false);
        await Wait.UntilAsync(async () => await AnnunciatedAsync(rig) is ["link.north"]);
        Assert.Equal("stale", (await rig.GetAsync($"points/{Tags.BranchBreaker(1)}")).Text("quality"));

        rig.Get<ServiceTable>().Hear(new ServiceStatus { Service = "fep", Instance = "1", Ready = true });
        rig.Wall.Skip(Link.Timeout * 2);
        await Wait.UntilAsync(async () => await AnnunciatedAsync(rig) is ["service.fep"]);

        rig.Get<ServiceTable>().Hear(new ServiceStatus { Service = "fep", Instance = "2", Ready = true });
        rig.SetLink(up: true);
        await Wait.UntilAsync(async () => (await AnnunciatedAsync(rig)).Count == 100);
    }

    [Fact]
    public async Task A_removed_link_is_not_missed_even_after_a_restart_and_returns_when_it_is_heard()
    {
        await using var rig = await StartAsync(peers);
        var catalog = new PointCatalog { Link = "south", Points = { new PointInfo { Tag = "tank.level", Kind = PointKind.Analog } } };
        var batch = new SampleBatch { Link = "south", Sequence = 1, Samples = { At(0, "tank.level", 7) } };
        async Task<int> RemoveAsync(string name) => (int)(await rig.Api.DeleteAsync($"/api/v1/links/{name}", Stop)).StatusCode;
        async Task<(int Links, int Points)> ListedAsync() =>
            ((await rig.ItemsAsync("links")).Count, (await rig.ItemsAsync("points?prefix=tank")).Count);
        rig.Get<Ingest>().Take(catalog);
        rig.Get<Ingest>().Take(batch);
        Assert.Equal((409, 404), (await RemoveAsync("south"), await RemoveAsync("west")));
        rig.Wall.Skip(Link.Timeout * 2);
        await Wait.UntilAsync(() => rig.Get<AlarmList>().IsActive("link.south") && !rig.Get<LinkTable>().Get("south").IsLive);

        Assert.Equal(204, await RemoveAsync("south"));

        await Wait.UntilAsync(() => !rig.Get<AlarmList>().IsActive("link.south"));
        await rig.StartScadaAsync();
        rig.Get<Ingest>().Take(catalog);
        Assert.Equal((1, 0), await ListedAsync());
        Assert.Equal(7, Assert.Single(await rig.ItemsAsync("samples?tag=tank.level")).Number("value"));
        Assert.Single(await rig.ItemsAsync("audit?action=link.remove"));
        rig.Get<Ingest>().Take(new LinkStatus { Link = "south", Up = true });
        Assert.Equal((2, 1), await ListedAsync());
    }

    [Fact]
    public async Task Lost_samples_and_the_conditions_of_the_EMS_become_alarms()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var status =
            new EmsStatus { Conditions = { new EmsCondition { Key = "late", Message = "The solver ran out of time", Urgent = true } } };

        await ems.CheckInAsync(new CheckInRequest { Instance = "ems", Status = status }, cancellationToken: Stop);
        Assert.Equal(["ems.late"], await AnnunciatedAsync(rig));
        await ems.CheckInAsync(new CheckInRequest { Instance = "ems" }, cancellationToken: Stop);
        Assert.Empty(await AnnunciatedAsync(rig));

        await rig.Fep.PublishAsync(Topics.LinkStatus(FakeFep.Link), new LinkStatus { Link = FakeFep.Link, Up = true, SamplesLost = 42 });
        await Wait.UntilAsync(() => rig.Get<AlarmList>().All.Exists(alarm => alarm.Message.Contains("lost 42 samples")));

        await rig.PostAsync("alarms/acknowledge", new { key = "loss.north" });
        await rig.StartScadaAsync();
        rig.Get<Ingest>().Take(new LinkStatus { Link = FakeFep.Link, Up = true, SamplesLost = 42 });
        rig.Get<Ingest>().Take(new LinkStatus { Link = "south", Up = true, SamplesLost = 1 });
        await Wait.UntilAsync(() => rig.Get<AlarmList>().All.Exists(alarm => alarm.Key == "loss.south"));
        Assert.DoesNotContain(rig.Get<AlarmList>().All, alarm => alarm.Key == "loss.north");
    }

    private static async Task<List<string>> AnnunciatedAsync(Rig rig) =>
        [.. (await rig.ItemsAsync("alarms")).Where(IsAnnunciated).Select(alarm => alarm.Text("key"))];

    private static bool IsAnnunciated(JsonElement alarm) => alarm.Flag("active") && !alarm.Flag("suppressed");
}
