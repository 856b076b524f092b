using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Plans;

public sealed class RunTests(Peers peers)
{
    [Fact]
    public async Task A_run_is_checked_at_once_and_can_be_followed_to_its_plan_or_its_failure()
    {
        await using var rig = await StartAsync(peers);
        var (desk, plans) = (rig.Get<EmsDesk>(), rig.Get<PlanStore>());
        desk.CheckIn("ems", new EmsStatus());
        var inForce = await plans.StoreAsync(PlanOf(PlanKind.DayAhead, PlanState.InForce), Stop);
        var proposed = await plans.StoreAsync(PlanOf(PlanKind.DayAhead, PlanState.Proposed), Stop);
        var redispatch = await plans.StoreAsync(new Plan { Kind = PlanKind.Redispatch, State = PlanState.InForce }, Stop);
        Task<Answer> AskAsync(long id) => rig.PostAsync("runs", new { kind = "day_ahead", from_plan_id = id, study = true });
        async Task<(string, double?, string)> StateAsync(string id) =>
            await rig.GetAsync($"runs/{id}") is var run ? (run.Text("state"), run.Number("plan_id"), run.Text("detail")) : default;

        Assert.Equal((404, 400), ((await AskAsync(999)).Status, (await AskAsync(redispatch)).Status));
        var (done, failed, lost) = (await AskAsync(inForce), await AskAsync(inForce), await AskAsync(inForce));
        string[] ids = [done.Body.Text("id"), failed.Body.Text("id"), lost.Body.Text("id")];
        Assert.Equal((202, ("waiting", null, "")), (done.Status, await StateAsync(ids[0])));

        desk.CheckIn("ems", new EmsStatus(), new RequestReceipt { RequestIds = { ids } });
        Assert.Equal(("running", null, ""), await StateAsync(ids[0]));
        var study = await plans.StoreAsync(new Plan(PlanOf(PlanKind.DayAhead, PlanState.Study)) { RunIds = { ids[0] } }, Stop);
        desk.CheckIn("ems", new EmsStatus { RunFailures = { new RunFailure { RunId = ids[1], Cause = "No schedule." } } });
        desk.CheckOut("ems");
        desk.Check();

        Assert.Equal(("done", study, ""), await StateAsync(ids[0]));
        Assert.Equal(("failed", null, "No schedule."), await StateAsync(ids[1]));
        Assert.StartsWith("The EMS stopped", (await StateAsync(ids[2])).Item3);
        Assert.Equal((inForce, proposed), (plans.InForce(PlanKind.DayAhead)?.Id, plans.Proposed(PlanKind.DayAhead)?.Id));
        Assert.Equal(409, (await rig.PostAsync($"plans/{study}/approve")).Status);
    }

    private static Plan PlanOf(PlanKind kind, PlanState state) =>
        new() { Kind = kind, State = state, Inputs = new PlanInputs(), Outlook = FakeForecast.Outlook() };
}
