using Microsoft.Playwright;
using Tdrc.Cases;
using Tdrc.Scada.Access;
using Tdrc.Scada.Analysis;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Browser;

[Collection(nameof(Chromium))]
public sealed class FindingTests(Peers peers, Chromium chromium)
{
    [Fact]
    public async Task An_insecure_outage_names_its_first_violation_and_opens_to_the_rest()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        static LimitViolation Overload(int branch, double share) =>
            new() { Type = ViolationType.Overload, Index = branch, Value = share * Grid.Network.Branches[branch].RatingMw };
        var outage = new ContingencyResult { Branch = 0, SolvedInAc = true, Violations = { Overload(4, 1.47), Overload(5, 1.35) } };
        await rig.EmsAsync();
        await tab.Page.GotoAsync(await rig.LinkAsync(Role.Viewer));
        await tab.FollowAsync("Security");

        rig.Get<AnalysisDesk>().Take(new StateReport(), new SecurityReport { Contingencies = { outage } });

        await tab.SeeAsync("main tbody tr", "would carry 147% of its rating and 1 more");
        Assert.False(await tab.Page.GetByText("135% of its rating").IsVisibleAsync());
        await tab.Page.GetByText("and 1 more").ClickAsync();
        await tab.SeeAsync("135% of its rating");
        await tab.AssertAccessibleAsync();
        Assert.Empty(tab.Errors);
    }

    [Fact]
    public async Task Stores_have_a_table_that_sorts()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        rig.Case = DemoStorageGrid.Create();
        await rig.StartScadaAsync();
        var (first, last) = (rig.Case.Stores[0].Id, rig.Case.Stores[^1].Id);
        rig.Feed(At(0, Tags.StoreMw(first), -12), At(0, Tags.StoreMw(last), 34));
        await tab.Page.GotoAsync(await rig.LinkAsync(Role.Viewer));
        await tab.FollowAsync("Grid");

        await tab.FollowAsync("Stores");
        await tab.SeeAsync("main tbody tr", "−12.0");
        await tab.Page.Locator("th a:has-text('Output, MW')").ClickAsync();

        await tab.SeeAsync("main tbody tr", "34.0");
        await tab.AssertAccessibleAsync();
        Assert.Empty(tab.Errors);
    }

    [Fact]
    public async Task Elements_are_found_on_the_diagram_in_tables_and_in_trends()
    {
        await using var tab = await chromium.OpenAsync();
        await using var rig = await StartAsync(peers);
        var page = tab.Page;
        rig.Feed(
            At(0, Tags.BranchMw(171), 207), At(0, Tags.BranchMw(12), -20), At(0, Tags.BusVoltagePu(70), 1.02), At(0, Tags.LoadMw, 2500));
        rig.SetClock(7200);
        await page.GotoAsync(await rig.LinkAsync(Role.Viewer));

        await tab.FollowAsync("Grid");
        await tab.SeeAsync(".diagram .legend", "345 kV");
        await Assertions.Expect(page.Locator(".transformer")).ToHaveCountAsync(14);
        var voltage = page.Locator("[data-element='bus.70'] .detail");
        await Assertions.Expect(voltage).ToBeHiddenAsync();
        await tab.FindAsync("bus 70");
        await tab.SeeAsync(".panel h2", "Bus 70");
        await voltage.WaitForAsync();
        Assert.Equal("351.9 kV", await voltage.TextContentAsync());
        await tab.SeeAsync("svg.one-line", "207 MW");
        var (bus, diagram) = (await voltage.BoundingBoxAsync(), await page.Locator("svg.one-line").BoundingBoxAsync());
        Assert.InRange((bus!.X - diagram!.X) / diagram.Width, 0.4, 0.6);
        await tab.AssertAccessibleAsync();

        await tab.FollowAsync("Branches");
        await page.Locator("th a:has-text('Loading')").ClickAsync();
        await tab.SeeAsync("tbody tr", "171 (70–85)");
        await page.Locator("th a:has-text('Flow, MW')").ClickAsync();
        await page.Locator("th[aria-sort=descending] a:has-text('Flow, MW')").ClickAsync();
        await tab.SeeAsync("tbody tr", "−20.0");
        await tab.FollowAsync("Units");
        await page.Locator("th a:has-text('Energy')").ClickAsync();
        await tab.SeeAsync("tbody tr", Grid.Units.MaxBy(unit => unit.EnergyCostPerMwh)!.Id);
        await tab.AssertAccessibleAsync();
        await tab.FollowAsync("Buses");
        await page.Locator("th a:has-text('Voltage, pu')").ClickAsync();
        await tab.SeeAsync("tbody tr", "351.9");

        await tab.FollowAsync("Trends");
        await page.GetByLabel("Add a point").FillAsync("branch 171 active");
        await tab.Button("Add Branch 171 (70–85), active power").ClickAsync();
        await tab.SeeAsync(".legend", "Branch 171 (70–85), active power");
        await page.GetByLabel("From, UTC").FillAsync("2024-06-01T00:30");
        await page.GetByLabel("To, UTC").FillAsync("2024-06-01T00:10");
        await tab.Button("Show this range").ClickAsync();
        await tab.SeeAsync("The range must end after it begins");
        await page.GetByLabel("To, UTC").FillAsync("2024-06-01T00:45");
        await tab.Button("Show this range").ClickAsync();
        await tab.SeeAsync("1 Jun 00:30 to 1 Jun 00:45");

        Task<string?> ColourOfAsync(string name) =>
            page.Locator($".legend g:has(title:text-is('{name}'))").First.GetAttributeAsync("class");
        var inTrends = (await ColourOfAsync("Load"), await ColourOfAsync("Generation"), await ColourOfAsync("Wind"));
        await tab.FollowAsync("Overview");
        await tab.SeeAsync("Load and supply");
        Assert.Equal(inTrends, (await ColourOfAsync("Load"), await ColourOfAsync("Generation"), await ColourOfAsync("Wind")));
        Assert.Empty(tab.Errors);
    }
}
