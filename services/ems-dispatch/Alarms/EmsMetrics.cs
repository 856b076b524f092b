using Tdrc.Hosting;

namespace Tdrc.Ems;

internal sealed class EmsMetrics(Controller controller, Instruments instruments) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        var meter = instruments.Meter;
        var solves = meter.CreateHistogram<double>("tdrc.ems.solve.duration", "s", "Wall time of a plan's solves.");
        var redispatches = meter.CreateHistogram<double>("tdrc.ems.redispatch.duration", "s", "Wall time from a snapshot to its orders.");
        var commands = meter.CreateCounter<long>("tdrc.ems.commands", description: "Commands by what became of them.");
        meter.CreateObservableGauge("tdrc.ems.lease", () => controller.HoldsLease ? 1 : 0, description: "1 while this instance commands.");
        controller.Outbox.Stored += plan => solves.Record(plan.Seconds, KeyValuePair.Create<string, object?>("kind", $"{plan.Kind}"));
        controller.Journal.Decided += decision => redispatches.Record(decision.Took.TotalSeconds);
        controller.Journal.OrdersAnswered += outcomes =>
        {
            foreach (var (state, count) in outcomes.CountBy(outcome => outcome.State))
            {
                commands.Add(count, KeyValuePair.Create<string, object?>("state", state));
            }
        };
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
