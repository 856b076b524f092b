using System.Globalization;
using Microsoft.Playwright;
using Tdrc.Scada.Tests.Browser;

namespace Tdrc.Platform.Tests.Up;

/// <summary>
/// One run of the whole platform on the demo grid, as a newcomer meets it. It runs alone, because a platform that other
/// platforms starve of processor time is right to raise alarms.
/// </summary>
[Collection(nameof(ShiftTests))]
[CollectionDefinition(nameof(ShiftTests), DisableParallelization = true)]
public sealed class ShiftTests(Chromium chromium) : IClassFixture<Chromium>
{
    [Fact]
    public async Task A_newcomer_starts_with_no_alarm_and_can_ask_why_and_what_if()
    {
        await using var tab = await chromium.OpenAsync();
        using var folder = new TempFolder();
        await using var up = await RunningUp.StartAsync("--data", folder.Path, "--http-port", "0");
        await tab.Page.GotoAsync(up.Welcome.SignInUrl.ToString());

        await SeeTheFirstMinuteAsync(tab);
        await CheckSecurityAsync(tab);

        Assert.Empty(await up.Api.ListAsync("alarms/log"));
        await AskWhyAsync(tab);
        await WeighRisksAsync(tab, up);
        await DisturbAsync(tab);
        Assert.Empty(tab.Errors);
    }

    private static async Task SeeTheFirstMinuteAsync(Tab tab)
    {
        await tab.SeeAsync(".tile:has-text('Running cost')", "Plan: $");
        await tab.SeeAsync(".tile:has-text('Price')", "by bus");
        await tab.SeeAsync(".tile:has-text('Curtailment')", "MW");
        await tab.Page.GetByRole(AriaRole.Img, new() { Name = "Planned price" }).WaitForAsync();
        await tab.SeeAsync(".risk-in-force", "Shedding 0.5%");
        await tab.AssertAccessibleAsync();
    }

    private static async Task CheckSecurityAsync(Tab tab)
    {
        await tab.FindAsync("line 169");
        await tab.Button("Open").ClickAsync();
        await tab.SeeAsync(".confirm", "Open this line? Branch 171 (70-85) would carry 1");
        await tab.Button("Cancel").ClickAsync();
        await tab.FollowAsync("Security");
        await tab.SeeAsync("single outages would break a limit");
        await tab.SeeAsync("main h2", "None of");
        await tab.AssertAccessibleAsync();
        await tab.FollowAsync("Voltages");
        await tab.SeeAsync("main tbody tr", "0.94 to 1.06");
        await tab.FollowAsync("Suspect meters");
        await tab.SeeAsync("Suspect meters: none");
    }

    private static async Task AskWhyAsync(Tab tab)
    {
        await tab.FollowAsync("Dispatch");
        await AssertAddsUpAsync(tab, ".costs");
        await tab.SeeAsync("[aria-label=Causes]", " starts: ");
        await tab.SeeAsync("p:has-text('Highest:')", "most of all through Branch");
        await tab.AssertAccessibleAsync();
        await tab.FollowAsync("Why?");
        await tab.Page.Locator(".branch.binding").First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
        Assert.Equal(126, await tab.Page.Locator(".bus.price").CountAsync());
        await tab.SeeAsync(".why .reasons", "the plan allows");
        await tab.SeeAsync(".why", "and its next costs");
        await AssertAddsUpAsync(tab, ".parts");
        await tab.AssertAccessibleAsync();

        // Only the re-dispatch knows what is ordered now, such as shedding after a trip.
        await tab.FollowAsync("Now");
        await tab.SeeAsync(".title", "Re-dispatch");
        await tab.FollowAsync("Day ahead");
        await tab.SeeAsync(".title", "Day-ahead plan");
    }

    private static async Task WeighRisksAsync(Tab tab, RunningUp up)
    {
        await tab.FollowAsync("Risk");
        await tab.Page.GetByLabel("Levels, in percent").FillAsync("0.1 10");
        await tab.Button("Compare").ClickAsync();
        await tab.SeeAsync(".frontier", "0.1% / 0.1%");
        await tab.SeeAsync(".frontier", "10% / 10%");
        var costs = await NumbersAsync(tab, ".studies tr:has-text('Total cost') td");
        Assert.True(costs[0] > costs[1], $"A lower risk cannot be cheaper: {costs[0]} against {costs[1]}.");
        Assert.Single(await up.Api.ListAsync("plans?kind=day_ahead"), plan => plan.GetProperty("state").GetString() != "study");
        await tab.AssertAccessibleAsync();

        // The page that is left has a field with much the same label.
        await tab.FollowAsync("Dispatch");
        await tab.SeeAsync("main h1", "Dispatch");
        await tab.Page.GetByLabel("Risk of shedding").FillAsync("2");
        await tab.Button("What if?").ClickAsync();
        await tab.SeeAsync("Done. The result is");
        await tab.SeeAsync("tr:has-text('Risk of shedding / curtailment')", "2% / 0.5%");
        await tab.SeeAsync(".risk-in-force", "Shedding 0.5%");
        await tab.Button("Approve").ClickAsync();
        await tab.SeeAsync(".risk-in-force", "Shedding 2%");
    }

    private static async Task DisturbAsync(Tab tab)
    {
        var page = tab.Page;
        await tab.FollowAsync("Overview");
        await tab.Button("Trip the largest unit").ClickAsync();
        await tab.SeeAsync(".alarm-list", "has tripped");
        await tab.Button("Collapse the wind").ClickAsync();
        await tab.FollowAsync("Simulator");
        await tab.SeeAsync("main h1", "Simulator");
        await page.GetByLabel("Kind").SelectOptionAsync("MeterOffset");
        await page.GetByLabel("Where").SelectOptionAsync("branch.171.p_mw");
        await tab.Button("Disturb the simulation").ClickAsync();
        await tab.SeeAsync(".disturbances", "Meter offset");
        await tab.SeeAsync(".disturbances", "has tripped");
        var collapse = page.Locator(".disturbances tr:has-text('loses 80% of its wind')");
        await collapse.GetByRole(AriaRole.Button).ClickAsync();
        await collapse.WaitForAsync(new() { State = WaitForSelectorState.Detached });
        await tab.AssertAccessibleAsync();

        await tab.FollowAsync("Security");
        await tab.FollowAsync("Suspect meters");
        await tab.SeeAsync("main tr:has-text('Branch 171 (70–85), active power')", "Rejected");
        await tab.FollowAsync("Overview");
        await tab.Button("Speed up a day").ClickAsync();
        await tab.Button("Back to real time").ClickAsync();
    }

    private static async Task AssertAddsUpAsync(Tab tab, string table)
    {
        var (parts, total) = (await NumbersAsync(tab, $"{table} tbody .number"), await NumbersAsync(tab, $"{table} tfoot .number"));
        Assert.True(parts.Count(part => part != 0) > 1);
        Assert.Equal(total.Single(), parts.Sum());
    }

    private static async Task<decimal[]> NumbersAsync(Tab tab, string cells)
    {
        await tab.Page.Locator(cells).First.WaitForAsync();
        var texts = await tab.Page.Locator(cells).AllTextContentsAsync();
        return [.. texts.Select(text => decimal.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture))];
    }
}
