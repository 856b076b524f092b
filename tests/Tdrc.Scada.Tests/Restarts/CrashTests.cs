using Tdrc.Scada.Alarms;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Restarts;

/// <summary>After a crash the field sends much again, and SCADA runs for a while without a clock.</summary>
public sealed class CrashTests(Peers peers)
{
    private static readonly string Breaker = Tags.BranchBreaker(1);
    private static readonly string Open = $"point.{Breaker}.open";

    [Theory]
    [InlineData(600)]
    [InlineData(30)]
    public async Task The_time_between_a_backlog_and_the_new_connection_is_a_gap(int resumesAt)
    {
        await using var rig = await StartAsync(peers);
        rig.SetClock(resumesAt + 10);
        rig.Feed(At(0, Tags.LoadMw, 1));
        await rig.StartScadaAsync();
        rig.Feed(At(10, Tags.LoadMw, 2));
        var backlogEnd = rig.Fep.Batch();
        rig.Get<Ingest>().Take(
            new LinkStatus { Link = FakeFep.Link, Up = true, SinceMs = Ms(resumesAt), FreshFromSequence = backlogEnd.Sequence + 1 });
        var whileBehind = await CoveredSecondsAsync();

        rig.Get<Ingest>().Take(new SampleBatch(rig.Fep.Batch(At(15, Breaker, 0, isEvent: true))) { FollowsBreak = true });
        rig.Feed(At(resumesAt, Tags.LoadMw, 3));

        Assert.Equal(10, whileBehind, 0.01);
        Assert.Equal(20, await CoveredSecondsAsync(), 0.01);

        async Task<double> CoveredSecondsAsync()
        {
            await rig.Handle.WaitUntilStoredAsync(Stop);
            var trend = await rig.GetAsync($"trend?tag={Tags.LoadMw}&from={Iso(0)}&to={Iso(resumesAt + 10)}&steps=1");
            return trend.GetProperty("steps")[0].GetProperty("coverage").GetDouble() * (resumesAt + 10);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Reports_that_come_again_raise_no_alarm_again(bool scadaRestarts)
    {
        await using var rig = await StartAsync(peers);
        Sample[] trip = [At(5, Breaker, 1), At(10, Breaker, 0, isEvent: true), At(20, Breaker, 1, isEvent: true)];
        rig.Feed(trip);
        rig.SetClock(30);
        if (scadaRestarts)
        {
            await rig.StartScadaAsync();
        }

        rig.Feed(trip[..2]);
        rig.Get<LimitAlarms>().Check();
        rig.Feed(trip[2], At(25, Breaker, 0, isEvent: true));

        Assert.Equal([("raised", Ms(10)), ("returned", Ms(20)), ("raised", Ms(25))], await LogAsync(rig, Open));
    }

    [Fact]
    public async Task A_batch_that_overtakes_a_lost_one_waits_for_it_so_that_no_alarm_is_missed()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(At(5, Breaker, 1));
        rig.SetClock(30);
        var trip = rig.Fep.Batch(At(10, Breaker, 0, isEvent: true));
        var reclosing = new SampleBatch(rig.Fep.Batch(At(20, Breaker, 1, isEvent: true))) { PreviousSequence = trip.Sequence };

        rig.Get<Ingest>().Take(reclosing);
        rig.Get<Ingest>().Take(trip);
        rig.Get<Ingest>().Take(reclosing);

        Assert.Equal([("raised", Ms(10)), ("returned", Ms(20))], await LogAsync(rig, Open));
    }

    [Fact]
    public async Task A_brief_excursion_in_a_backlog_does_not_outlast_its_delay()
    {
        const string Deviation = $"point.{Tags.FrequencyHz}.deviation";
        await using var rig = await StartAsync(peers);
        rig.SetClock(600);

        rig.Feed(At(10, Tags.FrequencyHz, 49.7), At(12, Tags.RtuScan(FakeFep.Link), 1));
        rig.Get<LimitAlarms>().Check();
        Assert.Empty(await LogAsync(rig, Deviation));

        rig.Feed(At(16, Tags.RtuScan(FakeFep.Link), 2));
        rig.Get<LimitAlarms>().Check();
        Assert.Equal([("raised", Ms(16))], await LogAsync(rig, Deviation));
    }

    [Fact]
    public async Task A_device_whose_clock_was_set_back_gets_its_alarm_all_the_same()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(At(100, Breaker, 0), At(110, Breaker, 1), At(5, Breaker, 0));

        rig.Wall.Skip(Link.Timeout);
        rig.Get<LimitAlarms>().Check();

        Assert.True(rig.Get<AlarmList>().IsActive(Open));
    }

    [Fact]
    public async Task Until_the_clock_is_heard_entries_are_dated_where_the_last_run_left_off()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(At(10, Breaker, 0), At(40, Tags.RtuScan(FakeFep.Link), 1));
        rig.StartsWithClock = false;
        await rig.StartScadaAsync();

        await rig.PostAsync("alarms/acknowledge", new { key = Open });

        var log = await LogAsync(rig, Open);
        Assert.Contains(("acknowledged", Ms(40)), log);
        Assert.All(log, entry => Assert.InRange(entry.TimeMs, Ms(10), Ms(40)));
        Assert.Equal(Ms(40), (await rig.Get<Audit.Logs>().AuditAsync(null, "start", false, null, 1, Stop))[0].GridMs);
    }

    [Fact]
    public async Task A_clock_that_is_behind_the_history_has_an_alarm()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(At(7200, Tags.RtuScan(FakeFep.Link), 1));

        await rig.StartScadaAsync();

        await Wait.UntilAsync(() => rig.Get<AlarmList>().IsActive("platform.clock"));
        rig.SetClock(7200);
        await Wait.UntilAsync(() => !rig.Get<AlarmList>().IsActive("platform.clock"));
    }

    [Fact]
    public async Task A_lost_first_token_is_made_again_and_a_revoked_one_is_not()
    {
        await using var rig = await StartAsync(peers);
        var tokenFile = rig.Handle.TokenFile;
        await File.WriteAllTextAsync(tokenFile, "tdrc_cut", Stop);
        await rig.StartScadaAsync();
        var tokens = rig.Get<Scada.Access.ApiTokens>();
        foreach (var token in await rig.ItemsAsync("tokens"))
        {
            await tokens.RevokeAsync("test", token.Text("id"), Stop);
        }

        await File.WriteAllTextAsync(tokenFile, "tdrc_cut", Stop);
        await rig.StartScadaAsync();

        Assert.Empty(rig.Get<Scada.Access.ApiTokens>().All);
    }

    private static async Task<List<(string Action, long TimeMs)>> LogAsync(Rig rig, string key) =>
    [
        .. (await rig.ItemsAsync("alarms/log")).Where(entry => entry.Text("key") == key).Reverse()
            .Select(entry => (entry.Text("action"), entry.GetProperty("time").GetDateTimeOffset().ToUnixTimeMilliseconds())),
    ];
}
