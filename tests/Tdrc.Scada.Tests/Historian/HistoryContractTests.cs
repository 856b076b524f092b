using Tdrc.Scada.Historian;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Historian;

/// <summary>What the history promises, on both databases.</summary>
public sealed class HistoryContractTests(Peers peers)
{
    private const string Load = Tags.LoadMw;
    private const double Day = 86_400;

    public static TheoryData<Db> Databases => [Db.Sqlite, Db.Postgres];

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Repeated_and_late_batches_are_stored_once_in_order_and_survive_a_restart(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        rig.SetClock(2 * Day);
        var late = rig.Fep.Batch(At(10, Load, 1), At(10, "new.point", 1, isEvent: true), At(10, "new.point", 0, isEvent: true));
        var newer = rig.Fep.Batch(At(Day + 5, Load, 3), At(Day + 5, Load, 2));
        foreach (var (batch, answers) in new[] { (newer, 1), (late, 2), (newer, 3) })
        {
            await rig.Fep.PublishAsync(batch);
            await Wait.UntilAsync(() => rig.Fep.Stored.Count == answers);
        }

        rig.Feed(At(10, Load, 1), At(20, Load, 1.5), At(10, "new.point", 1, isEvent: true));
        await rig.Handle.WaitUntilStoredAsync(Stop);
        Assert.Equal(6, rig.Handle.SamplesStored);

        await rig.StartScadaAsync();
        Assert.Equal([1, 1.5, 3, 2], (await rig.ItemsAsync($"samples?tag={Load}")).Select(sample => sample.Number("value")));
        Assert.Equal([0, 1], (await rig.ItemsAsync("events?tag=new.point")).Select(sample => sample.Number("value")));
        Assert.Equal(2, (await rig.GetAsync($"points/{Load}")).Number("value"));

        var page = await rig.GetAsync($"samples?tag={Load}&limit=2");
        Assert.Equal(
            [3, 2], (await rig.ItemsAsync($"samples?tag={Load}&limit=1&after={page.Text("next")}")).Select(row => row.Number("value")));
        page = await rig.GetAsync("events?limit=1");
        Assert.Equal(1, Assert.Single(await rig.ItemsAsync($"events?after={page.Text("next")}")).Number("value"));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task The_timed_copy_of_a_change_takes_the_place_of_the_untimed_event(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        Sample Timed(double seconds, double value, double replaces) =>
            new(At(seconds, "breaker", value, isEvent: true)) { ReplacesMs = Ms(replaces) };
        rig.Feed(At(10, "breaker", 0, isEvent: true));
        await rig.Handle.WaitUntilStoredAsync(Stop);

        rig.Feed(Timed(9, 0, replaces: 10), At(20, "breaker", 1, isEvent: true), Timed(20, 1, replaces: 20));
        await rig.Handle.WaitUntilStoredAsync(Stop);

        Assert.Equal(
            [Ms(20), Ms(9)],
            (await rig.ItemsAsync("events")).Select(row => row.GetProperty("time").GetDateTimeOffset().ToUnixTimeMilliseconds()));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Trends_keep_peaks_hold_quiet_values_and_show_outages_as_gaps(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        rig.SetClock(700);
        rig.Feed(At(-50, Load, 10), At(150, Load, 900), At(151, Load, 20), At(300, Load, 20, QualityFlag.Invalid), At(400, Load, 30));
        rig.Feed(At(500, Tags.FrequencyHz, 50));
        rig.SetLink(up: false, 515);
        rig.SetLink(up: true, 600);
        rig.Feed(At(600, Load, 40));

        var steps = (await rig.GetAsync($"trend?tag={Load}&from={Iso(0)}&to={Iso(800)}&steps=8")).GetProperty("steps")
            .EnumerateArray().ToList();

        Assert.Equal([10, 900, 20, null, 30, null, 40, null], steps.Select(step => step.Number("max")));
        Assert.Equal(10, steps[1].Number("min"));
        var request = new MeansRequest { Tags = { Load, "unknown" }, FromMs = Ms(100), StepSeconds = 100, StepCount = 3 };
        var means = await new GridData.GridDataClient(rig.Channel()).GetMeansAsync(request, cancellationToken: Stop);
        Assert.Equal([((10 * 50) + 900 + (20 * 49)) / 100.0, 20, double.NaN], means.Series[0].Values);
        Assert.All(means.Series[1].Values, value => Assert.True(double.IsNaN(value)));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Expired_samples_become_rollups_that_give_the_same_trend(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        rig.SetClock(3 * Day);
        rig.Feed(At(0, Tags.WindMw, 7));
        rig.Feed(Enumerable.Range(0, 3 * 288).Select(index => At(index * 300, Load, index == 100 ? 5000 : index % 10)));
        var trend = $"trend?from={Iso(0)}&to={Iso(3 * Day)}&steps=72&tag=";
        var (load, wind) = (await StepsAsync(rig, trend + Load), await StepsAsync(rig, trend + Tags.WindMw));

        await rig.Get<Retention>().RunAsync(Ms(2.5 * Day), Ms(0), Stop);
        await rig.StartScadaAsync();

        Assert.Equal(288, (await rig.ItemsAsync($"samples?tag={Load}")).Count);
        Assert.Equal(load, await StepsAsync(rig, trend + Load));
        Assert.Equal(wind, await StepsAsync(rig, trend + Tags.WindMw));
        Assert.Equal(7, (await rig.GetAsync($"points/{Tags.WindMw}")).Number("value"));

        rig.Feed(At(1, Load, 8000));
        await rig.Handle.WaitUntilStoredAsync(Stop);
        await rig.Get<Retention>().RunAsync(Ms(2.5 * Day), Ms(0), Stop);
        Assert.Equal(load[0] with { Max = 8000 }, (await StepsAsync(rig, trend + Load))[0]);

        await rig.Get<Retention>().RunAsync(Ms(2.5 * Day), Ms(Day), Stop);
        Assert.Equal(24, (await StepsAsync(rig, trend + Load)).Count(step => step.Max is null));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Samples_that_no_database_could_hold_do_not_block_the_rest(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        rig.Feed(
            At(0, "nul\0tag", 1),
            At(0, new string('x', 9000), 1),
            At(0, Tags.WindMw, double.NaN),
            new Sample { Tag = Tags.GenerationMw, TimeMs = long.MinValue },
            At(0, "o'hara\"; DROP TABLE points; --", 5));

        await rig.Handle.WaitUntilStoredAsync(Stop);

        Assert.Equal(3, rig.Handle.SamplesStored);
        Assert.Equal("invalid", (await rig.GetAsync($"points/{Tags.WindMw}")).Text("quality"));
        Assert.Equal("invalid", (await rig.GetAsync($"points/{Tags.GenerationMw}")).Text("quality"));
    }

    private static async Task<List<Step>> StepsAsync(Rig rig, string path) =>
        [.. (await rig.GetAsync(path)).GetProperty("steps").EnumerateArray()
        .Select(step => new Step(step.Number("min"), step.Number("max"), Math.Round(step.Number("mean") ?? -1, 9)))];

    private sealed record Step(double? Min, double? Max, double Mean);
}
