using System.Diagnostics;
using System.Text.Json;
using Microsoft.Playwright;
using Tdrc.Cases;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>The first drawing of 1,354 buses in Chromium, layout included, from a platform that has just started.</summary>
internal static class DiagramBenchmark
{
    private const double TargetSeconds = 5;

    public static async Task<bool> RunAsync(TextWriter output)
    {
        using var folder = new TempFolder();
        var grid = MatpowerImport.Read(ReferenceData.PathOf("networks/pglib_opf_case1354_pegase.m"), farmCount: 0).Grid;
        CaseFolder.Write(grid, folder.Combine("case"));
        using var driver = await Playwright.CreateAsync();
        await using var browser = await driver.Chromium.LaunchAsync(new() { ExecutablePath = Peer.Require("chromium") });
        var page = await browser.NewPageAsync();
        page.SetDefaultTimeout((float)Wait.Patience.TotalMilliseconds);
        await using var up = new ChildProcess(new ProcessStartInfo("dotnet",
        [
            Path.Combine(AppContext.BaseDirectory, "tdrc.dll"), "up", folder.Combine("case"), "--data", folder.Combine("data"),
            "--port", "0", "--http-port", "0", "--json",
        ]));
        await up.UntilAsync(() => Task.FromResult(up.Output.EndsWith("\n}\n", StringComparison.Ordinal)));
        await page.GotoAsync($"{JsonElement.Parse(up.Output).GetProperty("sign_in_url")}");
        var link = page.GetByRole(AriaRole.Link, new() { Name = "Grid", Exact = true });
        await link.WaitForAsync();

        var watch = Stopwatch.StartNew();
        await link.ClickAsync();
        await page.WaitForFunctionAsync("count => document.querySelectorAll('.one-line .bus').length === count", grid.Network.Buses.Count);
        await page.EvaluateAsync("() => new Promise(painted => requestAnimationFrame(() => requestAnimationFrame(painted)))");
        var seconds = watch.Elapsed.TotalSeconds;

        output.WriteLine(
            Invariant($"{grid.Network.Buses.Count:N0} buses drawn {seconds:F1} s after the click (target: {TargetSeconds} s)"));
        return seconds <= TargetSeconds;
    }
}
