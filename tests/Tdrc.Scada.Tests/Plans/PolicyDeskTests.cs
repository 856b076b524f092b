using Grpc.Core;
using Tdrc.Scada.Access;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Plans;

public sealed class PolicyDeskTests(Peers peers)
{
    [Fact]
    public async Task The_lease_holders_question_reaches_the_attached_policy_and_only_its_reply_to_that_question_returns()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var id = await AttachAsync(rig, "mine");
        Assert.Equal(id, (await ems.CheckInAsync(new CheckInRequest { Instance = "ems" }, cancellationToken: Stop)).PolicyId);
        var fenced = await Assert.ThrowsAsync<RpcException>(() => AskAsync(ems, id, instance: "standby"));
        Assert.Equal(StatusCode.FailedPrecondition, fenced.StatusCode);

        var asking = AskAsync(ems, id);
        var question = (await rig.PostAsync($"policies/{id}/next")).Body;
        var number = question.GetProperty("number").GetInt64();
        var other = await rig.HttpAsync(Role.Operator);

        Assert.Equal("what now?", question.Text("message"));
        Assert.Equal(403, (await rig.PostAsync($"policies/{id}/reply", new { number, reply = "another's" }, other)).Status);
        await rig.PostAsync($"policies/{id}/reply", new { number = number - 1, reply = "late" });
        await rig.PostAsync($"policies/{id}/reply", new { number, reply = "this" });
        Assert.Equal("this", (await asking).Message);
    }

    [Fact]
    public async Task One_policy_is_attached_until_it_falls_silent_or_an_operator_detaches_it()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var first = await AttachAsync(rig, "first");
        Assert.Equal(409, (await rig.PostAsync("policies", new { name = "second" })).Status);

        rig.Wall.Skip(EmsDesk.LeaseTime * 1.1);

        Assert.False(Assert.Single(await rig.ItemsAsync("policies")).Flag("is_listening"));
        Assert.Contains("no longer listens", (await Assert.ThrowsAsync<RpcException>(() => AskAsync(ems, first))).Status.Detail);
        var second = await AttachAsync(rig, "second");
        Assert.Contains("has taken this one's place", (await rig.PostAsync($"policies/{first}/next")).Detail);

        var waiting = rig.PostAsync($"policies/{second}/next");
        (await (await rig.HttpAsync(Role.Operator)).DeleteAsync($"/api/v1/policies/{second}", Stop)).EnsureSuccessStatusCode();

        Assert.Contains("has detached", (await waiting).Detail);
        Assert.Empty(await rig.ItemsAsync("policies"));
        Assert.Equal(["second", "first"], (await rig.ItemsAsync("audit?action=policy.attach")).Select(entry => entry.Text("target")));
    }

    private static async Task<string> AttachAsync(Rig rig, string name) => (await rig.PostAsync("policies", new { name })).Body.Text("id");

    private static Task<PolicyReply> AskAsync(DispatchDesk.DispatchDeskClient ems, string id, string instance = "ems") =>
        ems.AskPolicyAsync(new PolicyRequest { Instance = instance, PolicyId = id, Message = "what now?" }, cancellationToken: Stop)
            .ResponseAsync;
}
