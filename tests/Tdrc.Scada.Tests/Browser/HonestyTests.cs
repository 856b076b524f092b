using Microsoft.Playwright;
using Tdrc.Scada.Access;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;
using Tdrc.Scada.Simulator;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Browser;

/// <summary>What the pages say when something is wrong.</summary>
[Collection(nameof(Chromium))]
public sealed class HonestyTests(Peers peers, Chromium chromium)
{
    [Fact]
    public async Task Figures_from_doubtful_values_stay_and_say_so_or_show_the_estimate()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        Sample[] Units(int count, QualityFlag quality) => [.. Grid.Units.Take(count).Index().SelectMany(unit => new[]
        {
            At(0, Tags.UnitState(unit.Item.Id), unit.Index < 10 ? (int)UnitStateCode.On : 0, quality),
            At(0, Tags.UnitMw(unit.Item.Id), unit.Index < 10 ? 100 : 0, quality),
        })];
        rig.Feed([.. Units(36, QualityFlag.Good), At(0, Tags.BranchMw(171), 207), At(0, Tags.BranchMw(5), 10)]);
        await tab.Page.GotoAsync(await rig.LinkAsync(Role.Viewer));
        await tab.SeeAsync(".units-on", "10 of 36 units on");
        Assert.Equal(0, await tab.Page.Locator(".units-on .chip, .most-loaded tr .chip").CountAsync());

        rig.Feed([.. Units(4, QualityFlag.Stale), At(0, Tags.BranchMw(171), 207, QualityFlag.Stale)]);

        await tab.SeeAsync(".units-on", "10 of 36 units on doubtful");
        await tab.SeeAsync(".most-loaded tr", "90% doubtful");
        await tab.SeeAsync(".tile:has-text('Reserve up')", "doubtful");
        await tab.SeeAsync(".tile:has-text('Running cost')", "doubtful");

        rig.Get<PointTable>().Annotate(
            [(Tags.BranchMw(171), 184), .. Grid.Units.Take(4).Select(unit => (Tags.UnitMw(unit.Id), 100.0))], []);

        await tab.SeeAsync(".units-on", "10 of 36 units on estimated");
        await tab.SeeAsync(".most-loaded tr", "80% estimated");
        await tab.SeeAsync(".tile:has-text('Generation')", "1,000 MW estimated");
        await tab.AssertAccessibleAsync();
        await tab.FollowAsync("171 (70–85)");
        await tab.SeeAsync(".panel", "stale estimated 184.0");
        await tab.SeeAsync("[data-element='branch.171'].unsure", "≈184 MW");
        await tab.FollowAsync("Units");
        await tab.SeeAsync("main tbody tr", "100.0 estimated");
        Assert.True(await tab.Page.Locator("main").EvaluateAsync<bool>("main => main.scrollWidth <= main.clientWidth"));
        Assert.Empty(tab.Errors);
    }

    [Fact]
    public async Task Alarms_come_in_the_right_order_once_each_and_with_their_causes()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        var (page, rows) = (tab.Page, tab.Page.Locator("main tbody tr"));
        rig.Feed(At(0, Tags.BranchBreaker(5), 1), At(0, Tags.BranchBreaker(9), 1), At(0, Tags.BranchMw(171), 260));
        var overloaded =
            new EmsStatus { Conditions = { new EmsCondition { Key = "overload.171", Message = "171 carries 113%", Urgent = true } } };
        rig.Get<EmsDesk>().CheckIn("ems", overloaded);
        rig.SetClock(60);
        rig.Feed(At(40, Tags.BranchMw(171), 260), At(50, Tags.BranchBreaker(9), 0), At(55, Tags.BranchBreaker(9), 1));
        rig.Get<EmsDesk>().CheckIn("ems", overloaded);
        await page.GotoAsync(await rig.LinkAsync(Role.Operator));
        await tab.FollowAsync("Alarms");

        // The trip is newer than the overload, and has returned.
        await tab.SeeAsync("2 listed");
        await tab.SeeAsync(".banner", "Branch 171 (70–85) is above its rating");
        await page.Locator(".banner button").ClickAsync();
        await tab.SeeAsync(".banner", "acknowledged");
        await tab.SeeAsync(".banner", "Branch 171");
        await tab.SeeAsync("main tr.returned", "has tripped");

        var selection = await rig.PostAsync("selections", new { tag = Tags.BranchClose(5), value = 0 });
        await rig.PostAsync($"selections/{selection.Body.Text("id")}/execute");
        rig.Feed(At(60, Tags.BranchBreaker(5), 0));
        await tab.SeeAsync("main tr:has-text('Branch 5')", "is open, by a command from token:");

        await page.GetByLabel("Filter by priority").SelectOptionAsync(nameof(Priority.High));
        await tab.SeeAsync("2 of 3 listed");
        await page.GetByLabel("Filter by state").SelectOptionAsync("Active");
        await tab.SeeAsync("1 of 3 listed");
        await page.GetByLabel("Filter by text").FillAsync("tripped");
        await tab.SeeAsync("No alarm passes the filters");
        await page.GetByLabel("Filter by text").FillAsync("171");
        await rows.GetByRole(AriaRole.Button, new() { Name = "Shelve…" }).ClickAsync();
        await page.GetByLabel("Reason").FillAsync("Crew on site");
        await tab.Button("Shelve").ClickAsync();
        await tab.FollowAsync("Shelved and suppressed");
        await tab.SeeAsync("main tr:has-text('Shelved by Operator')", "Crew on site");
        await tab.SeeAsync("main tr:has-text('171 carries')", "Suppressed");
        await tab.AssertAccessibleAsync();

        rig.SetClock(120);
        rig.Get<SimulatorDesk>().Hear(new SimulatorStatus { HasEnded = true });
        await tab.SeeAsync(".clock", "records ended");
        await tab.SeeAsync(".banner", "the case's records end here");
        Assert.Empty(tab.Errors);
    }

    [Fact]
    public async Task Jose_gets_in_and_is_shown_a_page_where_he_may_not_go_or_nothing_is()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        var user = await rig.PostAsync("users", new { name = "José Ñ", role = "viewer" });
        await tab.Page.GotoAsync(user.Body.Text("sign_in_link"));
        await tab.SeeAsync(".who", "José Ñ, viewer");
        Assert.Empty(tab.Errors);

        foreach (var (path, status, title) in
            new[] { ("users", 403, "Your role does not allow this page"), ("no/such", 404, "There is no such page") })
        {
            var answer = await tab.Page.GotoAsync(new Uri(rig.Handle.HttpUrl!, path).ToString());
            Assert.Equal(status, answer?.Status);
            await tab.SeeAsync("h1", title);
            await tab.AssertAccessibleAsync();
        }

        await tab.FollowAsync("Back to the control room");
        await tab.SeeAsync("h1", "Overview");
    }
}
