using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cli.Simulate;
using Tdrc.Cli.Up;
using Tdrc.Hosting;
using Tdrc.V1;

namespace Tdrc.Ems.Tests;

public sealed class StandbyTests
{
    [Fact]
    public async Task Of_two_services_one_commands_and_the_other_takes_over_with_its_plan()
    {
        using var folder = new TempFolder();
        var (grid, cancellation) = (SmallGrid.Create(swingMw: 50), TestContext.Current.CancellationToken);
        await using var platform = await Platform.StartAsync(
            new PlatformPlan(grid, folder.Path) { Settings = [("Gateway:Start", "2024-03-01T00:00Z"), ("Gateway:Speed", "0")] },
                cancellation);
        var first = platform.Get<Controller>(ServiceNames.Ems);
        await platform.WaitUntilReadyAsync(cancellation);
        var scada = platform.Get<IScada>(ServiceNames.Ems);
        await Wait.UntilAsync(async () => (await scada.CheckInAsync(new EmsStatus(), new RequestReceipt(), cancellation)).PlanId != 0);

        var settings = platform.Get<PlatformSettings>(ServiceNames.Ems);
        var launch = ServiceLaunch.From(
            ("Platform:Data", settings.Data), ("Platform:Mqtt", settings.Mqtt), ("Platform:ScadaUrl", $"{settings.ScadaUrl}"),
            ("Platform:ForecastUrl", $"{settings.ForecastUrl}"), ("Logging:LogLevel:Default", "Error"));
        await using var standby = EmsService.Build(launch with { Case = grid });
        var second = standby.Services.GetRequiredService<Controller>();
        ConcurrentQueue<OrderOutcome> outcomes = [];
        second.Journal.OrdersAnswered += answered => answered.ToList().ForEach(outcomes.Enqueue);
        await standby.StartAsync(cancellation);
        await Wait.UntilAsync(() => standby.Services.GetRequiredService<EmsWorker>().Problem is null);

        Assert.Equal((true, false, 0), (first.HoldsLease, second.HoldsLease, outcomes.Count));
        await Assert.ThrowsAsync<Grpc.Core.RpcException>(() => standby.Services.GetRequiredService<IScada>()
            .SendAsync([new Command { Tag = Tags.UnitSetPointMw("Base"), Value = 100 }], cancellation));

        ConcurrentQueue<Plan> plans = [];
        second.Outbox.Stored += plans.Enqueue;
        await platform.Get<EmsWorker>(ServiceNames.Ems).StopAsync(cancellation);
        await new ChainPlatform(platform).AdvanceAsync(SmallGrid.Start.AddMinutes(30), cancellation);

        await Wait.UntilAsync(() => outcomes.Any(outcome => outcome.IsConfirmed) && !plans.IsEmpty);
        Assert.All(plans, plan => Assert.Equal(PlanKind.Redispatch, plan.Kind));
        await standby.StopAsync(cancellation);
    }
}
