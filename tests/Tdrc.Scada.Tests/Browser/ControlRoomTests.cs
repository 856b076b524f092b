using Microsoft.Playwright;
using Tdrc.Scada.Access;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.ControlRoom.Shell;
using Tdrc.Scada.Plans;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Browser;

[Collection(nameof(Chromium))]
public sealed class ControlRoomTests(Peers peers, Chromium chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task On_todays_clock_the_pages_say_that_the_records_repeat()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        await rig.StartScadaAsync(("Platform:Clock", "system"));
        rig.SetClock((new DateTimeOffset(2100, 3, 5, 0, 0, 0, TimeSpan.Zero) - Start).TotalSeconds);

        await tab.Page.GotoAsync(await rig.LinkAsync(Role.Operator));

        await tab.SeeAsync("records repeated from 5 Mar 2024");
    }

    [Fact]
    public async Task An_operator_works_a_shift_on_accessible_pages_with_no_errors()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        var page = tab.Page;
        rig.SetClock(60);
        rig.Feed(At(0, Tags.FrequencyHz, 50.012), At(0, Tags.LoadMw, 2500), At(0, Tags.BranchBreaker(5), 1), At(0, Tags.BranchMw(5), 40));
        await rig.Get<Accounts>().SetPasswordAsync("admin", "correct horse battery");

        await page.GotoAsync(rig.Handle.HttpUrl!.ToString());
        await tab.AssertAccessibleAsync();
        await page.GetByLabel("Name").FillAsync("admin");
        await page.GetByLabel("Password").FillAsync("correct horse battery");
        await page.Keyboard.PressAsync("Enter");
        await tab.SeeAsync("50.012");
        rig.Feed(At(30, Tags.FrequencyHz, 49.987), At(30, Tags.BranchBreaker(9), 0, isEvent: true));
        await tab.SeeAsync("49.987");
        await tab.AssertAccessibleAsync();

        await tab.FollowAsync("Alarms");
        await tab.SeeAsync("1 not acknowledged");
        await tab.AssertAccessibleAsync();
        await page.Locator("main").GetByRole(AriaRole.Button, new() { Name = "Acknowledge", Exact = true }).ClickAsync();
        await tab.SeeAsync("Active, acknowledged by admin");

        await tab.FollowAsync("Grid");
        await page.Locator("[data-element='branch.5']").DispatchEventAsync("click");
        await tab.Button("Open").ClickAsync();
        await tab.Button("Execute").WaitForAsync();
        await tab.AssertAccessibleAsync();
        Assert.Empty(rig.Fep.Commands);
        await tab.Button("Execute").ClickAsync();
        await tab.SeeAsync("Confirmed by the RTU");
        Assert.Equal(
            [(Tags.BranchClose(5), 0.0, "admin")], rig.Fep.Commands.Select(command => (command.Tag, command.Value, command.Issuer)));
        rig.Feed(At(40, Tags.BranchBreaker(5), 0));
        await page.Locator(".branch.open[data-element='branch.5']").WaitForAsync();
        await page.GetByLabel("Reason for the do-not-operate tag").FillAsync(Markup);
        await tab.Button("Tag do-not-operate").ClickAsync();
        await tab.SeeAsync(Markup);
        Assert.True(await tab.Button("Close").IsDisabledAsync());
        await AssertZoomsAsync(page);

        await rig.Get<PlanStore>().StoreAsync(PlanOf(PlanState.InForce, staysOn: true), Stop);
        var proposed = await rig.Get<PlanStore>().StoreAsync(PlanOf(PlanState.Proposed, staysOn: false), Stop);
        await tab.FollowAsync("Dispatch");
        await page.Locator(".commitment .change").WaitForAsync();
        await tab.AssertAccessibleAsync();
        await tab.Button("Approve").ClickAsync();
        await Wait.UntilAsync(() => rig.Get<PlanStore>().InForce(PlanKind.DayAhead)?.Id == proposed);
        await rig.EmsAsync();
        await page.GetByLabel("Risk of shedding").FillAsync("0.5");
        await tab.Button("Run a day-ahead plan").ClickAsync();
        await tab.SeeAsync("The EMS has been asked");
        Assert.Equal(0.005, Assert.Single(rig.Get<EmsDesk>().CheckIn("ems", new EmsStatus()) ?? []).GammaLsl);

        await tab.Button("Light or dark").ClickAsync();
        foreach (var (link, text) in new[]
        {
            ("Trends", "Shown"), ("Wind", "25.0%"), ("Health", "north"), ("Users", "first start"), ("Simulator", "Simulation only"),
            ("Commands", "), breaker"),
        })
        {
            await tab.FollowAsync(link);
            await tab.SeeAsync(text);
            await tab.AssertAccessibleAsync();
        }

        await tab.FollowAsync("Audit log");
        await tab.SeeAsync(Markup);
        Assert.Empty(tab.Errors);
        await tab.Button("Sign out").ClickAsync();
        await tab.Button("Sign in").WaitForAsync();
    }

    [Fact]
    public async Task A_click_in_a_stalled_connection_is_never_sent_and_a_lost_one_is_said()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        var link = new UriBuilder(await rig.LinkAsync(Role.Operator));
        await using var network = new TcpRelay(link.Port);
        link.Port = network.Port;
        await tab.Page.GotoAsync(link.ToString());
        await tab.FollowAsync("Grid");
        await tab.FindAsync("line 5");
        await tab.Button("Open").ClickAsync();
        await tab.Button("Execute").WaitForAsync();

        network.Stall();
        await tab.Button("Execute").DispatchEventAsync("click");
        await tab.SeeAsync("Connection lost");
        Assert.True(await tab.Page.EvaluateAsync<bool>("document.getElementById('room').inert"));
        rig.Wall.Skip(Session.BeatTimeout * 1.1);
        network.Restore();

        await tab.SeeAsync("nothing was done");
        Assert.Empty(rig.Fep.Commands);
        await tab.Page.Locator("#offline").WaitForAsync(new() { State = WaitForSelectorState.Hidden });
        await rig.StopScadaAsync();
        await tab.SeeAsync("Connection lost");
    }

    [Fact]
    public async Task A_viewer_cannot_act_even_with_the_buttons_forced_and_is_put_out_when_removed()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        rig.Feed(At(0, Tags.BranchBreaker(9), 0));
        await tab.Page.GotoAsync(await rig.LinkAsync(Role.Viewer));
        await tab.FollowAsync("Alarms");
        Assert.True(await tab.Button("Acknowledge").IsDisabledAsync());

        await tab.Button("Acknowledge").EvaluateAsync("button => { button.disabled = false; button.click(); }");

        await tab.SeeAsync("Your role does not allow this");
        Assert.False(Assert.Single(rig.Get<AlarmList>().All).IsAcknowledged);
        await tab.Page.EvaluateAsync("Blazor.navigateTo('users')");
        await tab.SeeAsync("This page is for administrators");
        await rig.Get<Accounts>().DeleteAsync("test", "Viewer");
        await tab.Button("Sign in").WaitForAsync();
    }

    private static async Task AssertZoomsAsync(IPage page)
    {
        var diagram = page.Locator("svg.one-line");
        var width = await diagram.EvaluateAsync<double>("svg => svg.viewBox.baseVal.width");
        await diagram.PressAsync("+");
        Assert.True(await diagram.EvaluateAsync<double>("svg => svg.viewBox.baseVal.width") < width);
    }

    private static Plan PlanOf(PlanState state, bool staysOn) => new()
    {
        Kind = PlanKind.DayAhead,
        State = state,
        StartMs = Ms(0),
        PeriodMinutes = 60,
        LoadMw = { 2500, 2400 },
        TotalCost = 1000,
        Outlook = FakeForecast.Outlook(),
        WorstCaseProbabilities = { 1 },
        Units = { new UnitPlan { UnitId = Grid.Units[0].Id, On = { true, staysOn }, PMw = { 50, staysOn ? 50 : 0 } } },
    };
}
