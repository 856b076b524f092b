using System.Text.Json;
using Grpc.Core;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Analysis;

public sealed class AnalysisTests(Peers peers)
{
    private static readonly string Flow = Tags.BranchMw(1);

    [Theory]
    [InlineData(Db.Sqlite)]
    [InlineData(Db.Postgres)]
    public async Task An_exclusion_and_an_entered_value_are_audited_reach_the_ems_and_outlive_a_restart(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        var (excluded, entered, restored) = (Flow, Tags.BranchMw(2), Tags.BranchMw(3));
        rig.Feed(At(0, excluded, 10), At(0, entered, 20), At(0, restored, 30));

        Assert.Equal(204, (await rig.PostAsync("overrides/exclude", new { tag = excluded, note = "being rewired" })).Status);
        Assert.Equal(204, (await rig.PostAsync("overrides/enter", new { tag = entered, value = 25, note = "by phone" })).Status);
        Assert.Equal(204, (await rig.PostAsync("overrides/exclude", new { tag = restored, note = "a slip" })).Status);
        Assert.Equal(204, (await rig.PostAsync("overrides/restore", new { tag = restored })).Status);
        await rig.StartScadaAsync();
        rig.Feed(At(1, excluded, 11), At(1, entered, 21), At(1, restored, 31));

        var snapshot = await new GridData.GridDataClient(rig.Channel()).GetSnapshotAsync(new SnapshotRequest(), cancellationToken: Stop);
        Assert.Equal(
            [(11, QualityFlag.Excluded), (25, QualityFlag.Substituted), (31, QualityFlag.Good)],
            snapshot.Values.Select(sample => (sample.Value, (QualityFlag)sample.Quality)));
        Assert.Equal(["being rewired", "by phone"], (await rig.ItemsAsync("overrides")).Select(each => each.Text("note")));
        Assert.Equal("value 25: by phone", Assert.Single(await rig.ItemsAsync("audit?action=meter.enter")).Text("detail"));
        Assert.Equal(2, (await rig.ItemsAsync("audit?action=meter.exclude")).Count);
        Assert.Single(await rig.ItemsAsync("audit?action=meter.restore"));
        await rig.Handle.WaitUntilStoredAsync(Stop);
        Assert.Equal(
            [20, 21], (await rig.ItemsAsync($"samples?tag={entered}&from={Iso(0)}&to={Iso(9)}")).Select(sample => sample.Number("value")));
    }

    [Fact]
    public async Task Bad_requests_say_what_is_wrong()
    {
        await using var rig = await StartAsync(peers);
        var unit = Grid.Units[0].Id;
        (string Route, object Body, int Status, string Words)[] requests =
        [
            ("overrides/exclude", new { tag = "branch.0.p_mw", note = "x" }, 404, "no point"),
            ("overrides/exclude", new { tag = Tags.BranchClose(1), note = "x" }, 400, "not a measurement"),
            ("overrides/exclude", new { tag = Flow, note = " " }, 400, "a note"),
            ("overrides/enter", new { tag = Tags.BranchBreaker(1), value = 2, note = "x" }, 400, "0 for open or 1 for closed"),
            ("overrides/enter", new { tag = Tags.UnitState(unit), value = 1.5, note = "x" }, 400, "a whole number"),
            ("overrides/restore", new { tag = Flow }, 404, "neither excluded nor entered"),
            ("studies", new { }, 400, "Name a breaker"),
            ("studies", new { breakers = new object?[] { null } }, 400, "holds null"),
            ("studies", new { breakers = new[] { new { branch = 0, closed = false } } }, 400, "numbered from 1"),
            ("studies", new { units = new[] { new { unit = "nobody", p_mw = 1 } } }, 400, "no unit 'nobody'"),
            ("studies", new { units = new[] { new { unit, p_mw = -1 } } }, 400, "gives 0 to"),
            ("studies", new { units = new[] { new { unit, p_mw = 1 } } }, 503, "no EMS is running"),
        ];

        foreach (var (route, body, status, words) in requests)
        {
            var answer = await rig.PostAsync(route, body);
            Assert.Equal(status, answer.Status);
            Assert.Contains(words, answer.Detail);
        }

        var selection = await rig.PostAsync("selections", new { tag = Tags.BranchClose(1), value = 0 });
        Assert.Equal((200, JsonValueKind.Null), (selection.Status, selection.Body.GetProperty("study").ValueKind));
    }

    [Fact]
    public async Task Estimates_fill_in_for_doubtful_values_and_go_when_the_ems_does()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var (sound, overload) = (Tags.BranchMw(2), $"point.{Flow}.overload");
        rig.Feed(At(0, Flow, 9000), At(40, Flow, 9001), At(40, sound, 20));
        Assert.True(rig.Get<AlarmList>().IsActive(overload));

        EstimatedValue[] values =
        [
            new() { Tag = Flow, Value = 90, Measured = 9001, NormalisedResidual = 200, Use = MeterUse.Rejected },
            new() { Tag = sound, Value = 20.5, Measured = 20, Use = MeterUse.Used },
        ];
        await PublishAsync(ems, new StateReport { State = EstimatorState.Solved, Values = { values }, FaultyTags = { Flow } });

        Assert.Equal((9001, "rejected", 90), await PointAsync(Flow));
        Assert.Equal((20, "good", null), await PointAsync(sound));
        var listed = Assert.Single(await rig.ItemsAsync("estimate/values?meter=rejected"));
        Assert.Equal((90, "estimated", 8911), (listed.Number("value"), listed.Text("quality"), listed.Number("residual")));
        await Wait.UntilAsync(() => rig.Get<AlarmList>().All.Single(alarm => alarm.Key == overload).IsSuppressed);
        rig.SetLink(up: false);
        Assert.Equal((20, "stale", 20.5), await PointAsync(sound));

        rig.Wall.Skip(EmsDesk.LeaseTime * 1.1);
        await Wait.UntilAsync(async () => (int)(await rig.Api.GetAsync("/api/v1/estimate", Stop)).StatusCode == 503);
        Assert.Equal((9001, "stale", null), await PointAsync(Flow));

        async Task<(double?, string, double?)> PointAsync(string tag) => await rig.GetAsync($"points/{tag}") is var point
            ? (point.Number("value"), point.Text("quality"), point.Number("estimate"))
            : default;
    }

    [Fact]
    public async Task The_contingency_table_is_paged_by_rank_and_must_be_of_this_case()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var rating = Grid.Network.Branches[4].RatingMw;
        var overload = new LimitViolation { Type = ViolationType.Overload, Index = 4, Value = 1.47 * rating, Limit = rating, Key = "k" };
        ContingencyResult[] rows =
            [new() { Unit = 0, SolvedInAc = true, Violations = { overload } }, new() { Branch = 0 }, new() { Branch = 7 }];

        await PublishAsync(ems, new StateReport(), new SecurityReport { Contingencies = { rows } });
        var foreign = new SecurityReport { Contingencies = { new ContingencyResult { Branch = 100_000 } } };
        var refusal = await Assert.ThrowsAsync<RpcException>(() => PublishAsync(ems, new StateReport(), foreign));

        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
        var first = await rig.GetAsync("contingencies?limit=2");
        Assert.Equal((3, 1, "2"), (first.Number("total"), first.Number("insecure"), first.Text("next")));
        var violation = first.GetProperty("items")[0].GetProperty("violations")[0];
        Assert.Equal(("overload", "branch.5", "ems.k"), (violation.Text("kind"), violation.Text("element"), violation.Text("alarm")));
        Assert.EndsWith("would carry 147% of its rating", violation.Text("description"));
        var last = Assert.Single(await rig.ItemsAsync("contingencies?after=2"));
        Assert.Equal((3, "branch.8", "dc"), (last.Number("rank"), last.Text("element"), last.Text("model")));
    }

    [Fact]
    public async Task A_study_starts_from_the_live_breakers_and_goes_with_a_selection()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var network = Grid.Network;
        var loadShare = 0.3 * Grid.Units.Sum(unit => unit.MaxMw) / network.Buses.Sum(bus => bus.LoadMw);
        var point = new LivePoint
        {
            UnitOn = { Grid.Units.Select(_ => true) },
            UnitMw = { Grid.Units.Select(unit => 0.3 * unit.MaxMw) },
            UnitVoltagePu = { Grid.Units.Select(unit => unit.VoltageSetPu) },
            FarmMw = { Grid.Farms.Select(_ => 0.0) },
            FarmVoltagePu = { Grid.Farms.Select(_ => double.NaN) },
            BusLoadMw = { network.Buses.Select(bus => loadShare * bus.LoadMw) },
            BusLoadMvar = { network.Buses.Select(bus => loadShare * bus.LoadMvar) },
            BranchClosed = { network.Branches.Select(_ => true) },
        };
        await PublishAsync(ems, new StateReport { State = EstimatorState.Solved, Point = point });
        int[] FeedersOf(int busId) =>
            [.. network.Branches.Index().Where(each => each.Item.FromBus == busId || each.Item.ToBus == busId)
                .Select(each => each.Index + 1)];
        var bus =
            network.Buses.First(bus => bus.LoadMw > 0 && FeedersOf(bus.Id).Length == 2 && Grid.Plants.All(plant => plant.Bus != bus.Id));
        var feeders = FeedersOf(bus.Id);

        var alone = (await rig.PostAsync("studies", new { breakers = new[] { new { branch = feeders[0], closed = false } } })).Body;
        var moved =
            (await rig.PostAsync("studies", new { units = new[] { new { unit = Grid.Units[0].Id, p_mw = Grid.Units[0].MaxMw } } })).Body;
        rig.Feed(At(1, Tags.BranchBreaker(feeders[1]), 0));
        var second = (await rig.PostAsync("selections", new { tag = Tags.BranchClose(feeders[0]), value = 0 })).Body.GetProperty("study");

        Assert.Equal(0, alone.Number("lost_load_mw"));
        Assert.Equal(
            0, alone.GetProperty("branches").EnumerateArray().Single(each => each.Text("element") == $"branch.{feeders[0]}").Number("mva"));
        Assert.NotEqual(moved.GetProperty("branches")[0].Number("mva_before"), moved.GetProperty("branches")[0].Number("mva"));
        Assert.Equal((loadShare * bus.LoadMw, false), (second.Number("lost_load_mw"), second.Flag("is_safe")));
        Assert.Contains("would lose its supply", Assert.Single(await rig.ItemsAsync("audit?action=command.select")).Text("detail"));
        Assert.Empty(rig.Fep.Commands);
    }

    private static async Task PublishAsync(DispatchDesk.DispatchDeskClient ems, StateReport state, SecurityReport? security = null) =>
        await ems.PublishAnalysisAsync(
            new AnalysisRequest { Instance = "ems", State = state, Security = security }, cancellationToken: Stop);
}
