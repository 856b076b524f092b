using Grpc.Core;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Plans;

public sealed class PlanTests(Peers peers)
{
    [Theory]
    [InlineData(Db.Sqlite)]
    [InlineData(Db.Postgres)]
    public async Task One_plan_of_each_kind_is_in_force_and_a_proposal_waits_for_approval(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        var ems = await rig.EmsAsync();
        var first = await StoreAsync(ems, PlanKind.DayAhead, PlanState.InForce);
        await StoreAsync(ems, PlanKind.Redispatch, PlanState.InForce);
        var rejected = await StoreAsync(ems, PlanKind.DayAhead, PlanState.Proposed);
        Assert.Equal(204, (await rig.PostAsync($"plans/{rejected}/reject")).Status);
        var outdated = await StoreAsync(ems, PlanKind.DayAhead, PlanState.Proposed);
        var proposed = await StoreAsync(ems, PlanKind.DayAhead, PlanState.Proposed);
        Assert.Equal(first, (await CheckInAsync(ems, "ems")).PlanId);

        Assert.Equal(409, (await rig.PostAsync($"plans/{outdated}/approve")).Status);
        Assert.Equal(204, (await rig.PostAsync($"plans/{proposed}/approve")).Status);
        await rig.StartScadaAsync();

        ems = await rig.EmsAsync();
        Assert.Equal(proposed, (await CheckInAsync(ems, "ems")).PlanId);
        Assert.Equal(["in_force", "superseded", "rejected", "in_force", "superseded"], (await rig.ItemsAsync("plans"))
            .Select(plan => plan.Text("state")));
        var old = await ems.GetPlanAsync(new PlanRequest { Id = first }, cancellationToken: Stop);
        Assert.Equal((first, PlanState.Superseded, 1500.5), (old.Id, old.State, old.LoadMw[0]));
        Assert.Equal(old, Plan.Parser.ParseJson((await rig.GetAsync($"plans/{first}")).GetRawText()));
        Assert.Single(await rig.ItemsAsync("audit?action=plan.approve"));
    }

    [Fact]
    public async Task The_lease_runs_on_the_wall_clock_and_fences_its_last_holder()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        rig.SetClock(86_400);
        Assert.Equal(400, (await rig.PostAsync("runs", new { kind = "day_ahead", gamma_lsl = 0.7 })).Status);
        Assert.Equal(202, (await rig.PostAsync("runs", new { kind = "day_ahead", gamma_lsl = 0.01 })).Status);
        Assert.Equal(new CheckInReply(), await CheckInAsync(ems, "standby"));

        rig.Wall.Skip(EmsDesk.LeaseTime * 1.1);

        var request = Assert.Single((await CheckInAsync(ems, "standby")).Requests);
        Assert.Equal((0.01, false), (request.GammaLsl, request.HasBeta));
        var commands = new CommandsRequest { Instance = "ems", Commands = { new Command { Tag = Tags.BranchClose(1) } } };
        var fenced = await Assert.ThrowsAsync<RpcException>(() => ems.SendCommandsAsync(commands, cancellationToken: Stop).ResponseAsync);
        Assert.Equal(StatusCode.FailedPrecondition, fenced.StatusCode);
        await Assert.ThrowsAsync<RpcException>(() => StoreAsync(ems, PlanKind.DayAhead, PlanState.InForce));
        Assert.Empty(rig.Fep.Commands);

        await ems.CheckOutAsync(new CheckOutRequest { Instance = "standby" }, cancellationToken: Stop);
        Assert.True((await CheckInAsync(ems, "ems")).HoldsLease);
    }

    [Fact]
    public async Task A_request_is_repeated_until_a_receipt_names_it()
    {
        await using var rig = await StartAsync(peers);
        var desk = rig.Get<EmsDesk>();
        desk.CheckIn("ems", new EmsStatus());
        await desk.RequestRunAsync(new RunRequest { Kind = PlanKind.DayAhead, RequestedBy = "admin" }, Stop);

        var lost = Assert.Single(desk.CheckIn("ems", new EmsStatus(), new RequestReceipt())!);
        var again = Assert.Single(desk.CheckIn("ems", new EmsStatus(), new RequestReceipt())!);

        Assert.Equal(lost, again);
        Assert.Empty(desk.CheckIn("ems", new EmsStatus(), new RequestReceipt { RequestIds = { again.Id } })!);
    }

    private static async Task<CheckInReply> CheckInAsync(DispatchDesk.DispatchDeskClient ems, string instance) =>
        await ems.CheckInAsync(new CheckInRequest { Instance = instance }, cancellationToken: Stop);

    private static async Task<long> StoreAsync(DispatchDesk.DispatchDeskClient ems, PlanKind kind, PlanState state)
    {
        var plan = new Plan { Kind = kind, State = state, LoadMw = { 1500.5 } };
        return (await ems.StorePlanAsync(new StorePlanRequest { Instance = "ems", Plan = plan }, cancellationToken: Stop)).Id;
    }
}
