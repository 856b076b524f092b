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
        var plan = new PlatformPlan(CaseFolder.Load(SmallCase.WriteTo(folder)), folder.Combine("data"))
        {
            Settings = [("Gateway:Start", SmallCase.Start), ("Gateway:Speed", "0"), ("Ems:Lockstep", "true"), ("Ems:TripReserve", "false")],
        };
        await using var platform = await Cli.Up.Platform.StartAsync(plan, Cancellation);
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
