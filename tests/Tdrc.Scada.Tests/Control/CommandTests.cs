using Microsoft.EntityFrameworkCore;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Control;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Control;

public sealed class CommandTests(Peers peers)
{
    private static readonly Unit FirstUnit = Grid.Units.First(unit => unit.MinMw > 0);
    private static readonly string Element = $"unit.{FirstUnit.Id}";
    private static readonly string SetPoint = Tags.UnitSetPointMw(FirstUnit.Id);

    [Theory]
    [InlineData(Db.Sqlite)]
    [InlineData(Db.Postgres)]
    public async Task A_command_from_the_EMS_goes_out_once_and_stays_on_record(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        var ems = await rig.EmsAsync();
        var command = new Command { Id = "a", Tag = SetPoint, Value = FirstUnit.MaxMw };

        var states = await SendAsync(
            ems,
            command,
            command,
            new Command { Tag = SetPoint, Value = FirstUnit.MaxMw + 1 },
            new Command { Tag = SetPoint, Value = double.NaN },
            new Command { Tag = Tags.FrequencyHz },
            new Command { Tag = SetPoint, DeadlineMs = Ms(-1) });

        Assert.Equal(
            [CommandState.Confirmed, CommandState.Confirmed, .. Enumerable.Repeat(CommandState.Refused, 3), CommandState.Expired], states);
        Assert.Equal([CommandState.Confirmed], await SendAsync(ems, command));
        var sent = Assert.Single(rig.Fep.Commands);
        Assert.Equal(("ems-dispatch", Ms(0), Ms(10)), (sent.Issuer, sent.IssuedMs, sent.DeadlineMs));

        await rig.StartScadaAsync();
        Assert.Equal("confirmed", (await rig.GetAsync("commands/a")).Text("state"));
        Assert.Single(await rig.ItemsAsync("audit?action=command.issue"));
        Assert.Equal(4, (await rig.ItemsAsync("audit?action=command.refuse")).Count);
        await using var store = rig.Get<Database>().Open();
        Assert.Contains("append-only", (await Assert.ThrowsAnyAsync<Exception>(() => store.Audit.ExecuteDeleteAsync(Stop))).Message);
        var rewrite = () => store.Audit.ExecuteUpdateAsync(row => row.SetProperty(entry => entry.Actor, "x"), Stop);
        Assert.Contains("append-only", (await Assert.ThrowsAnyAsync<Exception>(rewrite)).Message);
    }

    [Fact]
    public async Task A_unit_obeys_either_the_EMS_or_an_operator_and_neither_when_tagged()
    {
        await using var rig = await StartAsync(peers);
        var ems = await rig.EmsAsync();
        var order = new { tag = SetPoint, value = FirstUnit.MinMw };
        Assert.Contains("switch it to manual", (await rig.PostAsync("selections", order)).Detail);

        await rig.PostAsync("restrictions/mode", new { element = Element, mode = "manual" });
        Assert.Equal([CommandState.Refused], await SendAsync(ems, new Command { Tag = SetPoint, Value = FirstUnit.MinMw }));
        var snapshot = await new GridData.GridDataClient(rig.Channel()).GetSnapshotAsync(new SnapshotRequest(), cancellationToken: Stop);
        Assert.Equal([Tags.UnitRun(FirstUnit.Id), SetPoint], snapshot.LockedTags);
        Assert.Equal(400, (await rig.PostAsync("selections", order with { value = FirstUnit.MinMw / 2 })).Status);
        Assert.Equal("confirmed", (await ExecuteAsync(rig, await rig.PostAsync("selections", order))).Body.Text("state"));

        var selected = await rig.PostAsync("selections", order);
        await rig.PostAsync("restrictions/tag", new { element = Element, note = "Crew on site" });
        Assert.Equal("refused", (await ExecuteAsync(rig, selected)).Body.Text("state"));

        await rig.StartScadaAsync();
        Assert.Contains("Crew on site", (await rig.PostAsync("selections", order)).Detail);
        await rig.PostAsync("restrictions/untag", new { element = Element });
        Assert.Equal(200, (await rig.PostAsync("selections", order)).Status);
        Assert.Single(rig.Fep.Commands);
    }

    [Fact]
    public async Task A_selection_serves_one_operator_once_for_a_short_time()
    {
        await using var rig = await StartAsync(peers);
        var other = await rig.HttpAsync(Role.Operator);
        var open = new { tag = Tags.BranchClose(1), value = 0 };
        Assert.Equal(400, (await rig.PostAsync("selections", open with { value = 2 })).Status);
        Assert.Equal(400, (await rig.PostAsync("selections", new { open.tag })).Status);

        var selected = await rig.PostAsync("selections", open);
        Assert.Equal(409, (await rig.PostAsync("selections", open, other)).Status);
        Assert.Equal(404, (await ExecuteAsync(rig, selected, other)).Status);
        Assert.Empty(rig.Fep.Commands);
        Assert.Equal(200, (await ExecuteAsync(rig, selected)).Status);
        Assert.Equal(404, (await ExecuteAsync(rig, selected)).Status);

        selected = await rig.PostAsync("selections", open);
        rig.Wall.Skip(Selections.Life);
        Assert.Contains("expired", (await ExecuteAsync(rig, selected)).Detail);
        rig.SetLink(up: false);
        Assert.Equal(503, (await rig.PostAsync("selections", open)).Status);
        Assert.Single(rig.Fep.Commands);
    }

    [Fact]
    public async Task A_command_with_no_answer_is_not_repeated_and_a_late_answer_is_recorded()
    {
        await using var rig = await StartAsync(peers);
        rig.Fep.Answer = null;
        var sending = SendAsync(await rig.EmsAsync(), new Command { Id = "slow", Tag = SetPoint, Value = 1 });
        await Wait.UntilAsync(() => !rig.Fep.Commands.IsEmpty);

        rig.Wall.Skip(CommandSender.OutcomeTimeout * 2);

        Assert.Equal([CommandState.Unanswered], await sending);
        await Wait.UntilAsync(async () => (await rig.ItemsAsync("alarms")).Any(alarm => alarm.Text("key") == "command.north"));
        await rig.Fep.PublishAsync(Topics.CommandUpdate(FakeFep.Link), new CommandUpdate { Id = "slow", State = CommandState.Terminated });
        await Wait.UntilAsync(async () => (await rig.GetAsync("commands/slow")).Text("state") == "terminated");
        Assert.Single(rig.Fep.Commands);
    }

    [Fact]
    public async Task Values_and_commands_go_on_while_the_database_is_down_and_nothing_is_lost()
    {
        await using var postgres = await PostgresServer.StartAsync(FreePort.Next());
        await using var rig = await StartAsync(peers, Task.FromResult<string?>(await postgres.CreateDatabaseAsync()));
        var ems = await rig.EmsAsync();
        await rig.Handle.WaitUntilStoredAsync(Stop);
        await postgres.KillAsync();

        await rig.Fep.PublishAsync(rig.Fep.Batch(At(0, Tags.LoadMw, 123)));
        await rig.Handle.WaitForValueAsync(Tags.LoadMw, Start, Stop);
        Assert.Equal(123, (await rig.GetAsync($"points/{Tags.LoadMw}")).Number("value"));
        Assert.Equal([CommandState.Confirmed], await SendAsync(ems, new Command { Id = "blind", Tag = SetPoint, Value = 1 }));
        await Wait.UntilAsync(async () => (await rig.ItemsAsync("alarms")).Any(alarm => alarm.Text("key") == "platform.database"));
        Assert.Equal(503, (int)(await rig.Api.GetAsync("/api/v1/audit", Stop)).StatusCode);
        Assert.Equal(503, (int)(await rig.Api.GetAsync("/health/ready", Stop)).StatusCode);
        Assert.Empty(rig.Fep.Stored);

        // The journal as a crash would leave it, with a torn last line.
        await rig.StopScadaAsync();
        await File.AppendAllTextAsync(rig.Data.Combine("scada/journal.v1.jsonl"), "\n{\"Id\":\"0", Stop);
        await postgres.RestartAsync();
        await rig.StartScadaAsync();
        Assert.Equal("confirmed", (await rig.GetAsync("commands/blind")).Text("state"));
        Assert.Single(await rig.ItemsAsync("audit?action=command.issue"));

        await postgres.KillAsync();
        await rig.Fep.PublishAsync(rig.Fep.Batch(At(0, Tags.LoadMw, 123)));
        await Wait.UntilAsync(() => rig.Get<Supervisor>().DatabaseFailure is not null);
        await postgres.RestartAsync();
        await Wait.UntilAsync(() => !rig.Fep.Stored.IsEmpty);
        Assert.Single(await rig.ItemsAsync($"samples?tag={Tags.LoadMw}"));
    }

    private static Task<Answer> ExecuteAsync(Rig rig, Answer selected, HttpClient? http = null) =>
        rig.PostAsync($"selections/{selected.Body.Text("id")}/execute", null, http);

    private static async Task<List<CommandState>> SendAsync(DispatchDesk.DispatchDeskClient ems, params Command[] commands)
    {
        var reply = await ems.SendCommandsAsync(new CommandsRequest { Instance = "ems", Commands = { commands } }, cancellationToken: Stop);
        return [.. reply.Outcomes.Select(outcome => outcome.Update.State)];
    }
}
