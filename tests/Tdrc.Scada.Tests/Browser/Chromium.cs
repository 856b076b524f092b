using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Tdrc.Scada.Tests.Browser;

/// <summary>The system's Chromium, started for the first test that needs it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IPlaywright? _driver;
    private IBrowser? _browser;

    internal async Task<Tab> OpenAsync(bool trustsAnyCertificate = false)
    {
        var program = Peer.Require("chromium");
        _driver ??= await Playwright.CreateAsync();
        _browser ??= await _driver.Chromium.LaunchAsync(new() { ExecutablePath = program, Timeout = Tab.PatienceMs });
        return new Tab(await _browser.NewPageAsync(new() { IgnoreHTTPSErrors = trustsAnyCertificate }));
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _driver?.Dispose();
    }
}

internal sealed class Tab : IAsyncDisposable
{
    public static readonly float PatienceMs = (float)Wait.Patience.TotalMilliseconds;

    public Tab(IPage page)
    {
        Page = page;
        page.SetDefaultTimeout(PatienceMs);
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                Errors.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Errors { get; } = [];

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public Task FollowAsync(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First.ClickAsync();

    public Task SeeAsync(string text) => Page.GetByText(text).Filter(new() { Visible = true }).First.WaitForAsync();

    /// <summary>Opens the search box's first match.</summary>
    public async Task FindAsync(string text)
    {
        await Page.GetByLabel("Find an element").FillAsync(text);
        await Page.Locator(".found button").First.WaitForAsync();
        await Page.Keyboard.PressAsync("Enter");
    }

    /// <summary>Waits until the first element that the selector finds holds the words, be they parted by spaces or by margins.</summary>
    public Task SeeAsync(string selector, string text) => Assertions.Expect(Page.Locator(selector).First)
        .ToContainTextAsync(new Regex(string.Join(@"\s*", text.Split(' ').Select(Regex.Escape))), new() { Timeout = PatienceMs });

    public async Task AssertAccessibleAsync()
    {
        var findings = (await Page.RunAxe()).Violations.Where(finding => finding.Impact is "serious" or "critical");
        Assert.True(
            !findings.Any(), $"{Page.Url}: {string.Join("; ", findings.Select(finding => $"{finding.Id} at {finding.Nodes[0].Html}"))}");
    }

    public async ValueTask DisposeAsync() => await Page.CloseAsync();
}
