using System.Net;
using Tdrc.Cases;
using Tdrc.Cli.Up;
using Tdrc.Ems;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Platform.Tests.Up;

public sealed class ClosedLoopTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_EMS_set_point_moves_a_unit_and_the_new_output_comes_back_through_the_API()
    {
        using var folder = new TempFolder();
        await using var platform = await StartAsync(folder);
        await platform.WaitUntilReadyAsync(Cancellation);
        using var api = new ScadaApi(platform.Scada.HttpsUrl, folder.Combine("data/secrets/scada/ca.crt"), platform.Scada.TokenFile);
        var start = platform.Get<SimulatedGrid>(ServiceNames.Gateway).Time;

        // Left alone, the unit stays where it began.
        await AdvanceAsync(platform, start.AddMinutes(15));
        Assert.InRange(await api.ValueAsync(Tags.UnitMw("Dear")), 90, 110);

        await platform.Get<Controller>(ServiceNames.Ems).SettleAsync(Cancellation);
        await platform.Scada.WaitUntilStoredAsync(Cancellation);
        var command = (await api.ListAsync($"commands?tag={Tags.UnitSetPointMw("Dear")}"))[0];
        Assert.StartsWith(ServiceNames.Ems, command.GetProperty("issuer").GetString());
        Assert.Matches("^(confirmed|terminated)$", command.GetProperty("state").GetString());
        var setPointMw = command.GetProperty("value").GetDouble();
        Assert.InRange(setPointMw, 20, 40);

        // It ramps 10 MW a minute, and in the end differs from its set point only by its share of secondary control.
        await AdvanceAsync(platform, start.AddMinutes(17));
        Assert.InRange(await api.ValueAsync(Tags.UnitMw("Dear")), 65, 95);
        await AdvanceAsync(platform, start.AddMinutes(29));
        Assert.InRange(await api.ValueAsync(Tags.UnitMw("Dear")), setPointMw - 8, setPointMw + 8);
    }

    [Fact]
    public async Task A_manual_unit_leaves_secondary_control_and_holds_the_operators_set_points()
    {
        using var folder = new TempFolder();
        await using var platform = await StartAsync(folder);
        await platform.WaitUntilReadyAsync(Cancellation);
        using var api = new ScadaApi(platform.Scada.HttpsUrl, folder.Combine("data/secrets/scada/ca.crt"), platform.Scada.TokenFile);
        var start = platform.Get<SimulatedGrid>(ServiceNames.Gateway).Time;
        await AdvanceAsync(platform, start.AddMinutes(1));

        await SetModeAsync("manual", agcState: 0);
        await CommandAsync(Tags.UnitSetPointMw("Dear"), 120);
        await CommandAsync(Tags.UnitVoltageSetPointPu("Dear"), 1.01);
        await AdvanceAsync(platform, start.AddMinutes(15));

        // Secondary control takes the 20 MW off the other unit alone.
        Assert.Equal(120, await api.ValueAsync(Tags.UnitMw("Dear")), tolerance: 1.5);
        Assert.Equal(1.01, await api.ValueAsync(Tags.BusVoltagePu(2)), tolerance: 0.005);
        Assert.Equal(HttpStatusCode.Conflict, (await SelectAsync(Tags.UnitAgc("Dear"), 1)).StatusCode);
        Assert.Contains("0.9 to 1.1 pu",
            await (await SelectAsync(Tags.UnitVoltageSetPointPu("Dear"), 1.15)).Content.ReadAsStringAsync(Cancellation));
        await SetModeAsync("ems", agcState: 1);

        async Task SetModeAsync(string mode, double agcState)
        {
            (await PostAsync("restrictions/mode", new { element = "unit.Dear", mode })).EnsureSuccessStatusCode();
            await Wait.UntilAsync(async () => await api.ValueAsync(Tags.UnitAgcState("Dear")) == agcState);
        }

        Task<HttpResponseMessage> SelectAsync(string tag, double value) => PostAsync("selections", new { tag, value });

        Task<HttpResponseMessage> PostAsync<T>(string route, T body) => api.Http.PostAsJsonAsync($"/api/v1/{route}", body, Cancellation);

        async Task CommandAsync(string tag, double value)
        {
            var selection = await (await SelectAsync(tag, value)).Content.ReadFromJsonAsync<System.Text.Json.JsonElement>(Cancellation);
            (await PostAsync($"selections/{selection.GetProperty("id")}/execute", new { })).EnsureSuccessStatusCode();
        }
    }

    [Fact]
    public async Task A_swapped_meter_and_a_lying_breaker_are_found_through_the_chain_and_the_API_shows_it()
    {
        using var folder = new TempFolder();
        await using var platform = await StartAsync(folder);
        await platform.WaitUntilReadyAsync(Cancellation);
        using var api = new ScadaApi(platform.Scada.HttpsUrl, folder.Combine("data/secrets/scada/ca.crt"), platform.Scada.TokenFile);
        var grid = platform.Get<SimulatedGrid>(ServiceNames.Gateway);
        var (start, swapped, breaker) = (grid.Time, Tags.UnitMw("Cheap"), Tags.BranchBreaker(2));
        await StepAsync(1);

        await PostAsync("simulator/disturbances", new { kind = "meter_scaled", target = swapped, size = -1 });
        await PostAsync("simulator/disturbances", new { kind = "breaker_misreport", target = "2" });
        await StepAsync(2);
        await StepAsync(3);

        var point = await GetAsync($"points/{swapped}");
        Assert.Equal("rejected", point.GetProperty("quality").GetString());
        Assert.Equal(grid.Read(simulator => simulator.Truth().Units[0].Mw), point.GetProperty("estimate").GetDouble(), tolerance: 2);
        Assert.Equal(
            [breaker, swapped], (await api.ListAsync("estimate/values?meter=rejected")).Select(value => $"{value.GetProperty("tag")}"));
        await Wait.UntilAsync(async () => (await AnnunciatedAsync()).SequenceEqual([$"ems.meter.{breaker}", $"ems.meter.{swapped}"]));
        Assert.Equal(5, (await api.ListAsync("contingencies")).Count);

        // With branch 2 taken to be open, as its contact says, opening branch 3 would cut the load off.
        var selection = await PostAsync("selections", new { tag = Tags.BranchClose(3), value = 0 });
        Assert.Contains("The most loaded would be branch 2 (1-3), at 4", selection, StringComparison.Ordinal);

        await PostAsync("overrides/exclude", new { tag = swapped, note = "wired backwards" });
        await StepAsync(4);
        Assert.Equal("excluded", (await GetAsync($"points/{swapped}")).GetProperty("quality").GetString());
        Assert.Equal([$"ems.meter.{breaker}"], await AnnunciatedAsync());

        async Task StepAsync(int minute)
        {
            await AdvanceAsync(platform, start.AddMinutes(minute));
            await platform.Get<Controller>(ServiceNames.Ems).SettleAsync(Cancellation);
        }

        Task<System.Text.Json.JsonElement> GetAsync(string route) =>
            api.Http.GetFromJsonAsync<System.Text.Json.JsonElement>($"/api/v1/{route}", Cancellation);

        async Task<string> PostAsync<T>(string route, T body) =>
            await (await api.Http.PostAsJsonAsync($"/api/v1/{route}", body, Cancellation)).EnsureSuccessStatusCode()
                .Content.ReadAsStringAsync(Cancellation);

        async Task<string[]> AnnunciatedAsync() => [.. (await api.ListAsync("alarms"))
            .Where(alarm => alarm.GetProperty("active").GetBoolean() && !alarm.GetProperty("suppressed").GetBoolean())
            .Select(alarm => $"{alarm.GetProperty("key")}").Where(key => !key.StartsWith("ems.forecast", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)];
    }

    private static Task<Cli.Up.Platform> StartAsync(TempFolder folder) => Cli.Up.Platform.StartAsync(
        new PlatformPlan(CaseFolder.Load(SmallCase.WriteTo(folder)), folder.Combine("data"))
        {
            Settings = [("Gateway:Start", SmallCase.Start), ("Gateway:Speed", "0"), ("Ems:Lockstep", "true"), ("Ems:TripReserve", "false")],
        },
        Cancellation);

    private static async Task AdvanceAsync(Cli.Up.Platform platform, DateTimeOffset time)
    {
        var grid = platform.Get<SimulatedGrid>(ServiceNames.Gateway);
        foreach (var rtu in grid.AdvanceAndScan(time, Cancellation))
        {
            await platform.Scada.WaitForValueAsync(Tags.RtuScan(rtu), time, Cancellation).WaitAsync(Wait.Patience, Cancellation);
        }

        grid.PublishClock();
        await platform.WaitForClocksAsync(time, Cancellation);
    }
}
