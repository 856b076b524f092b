using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;
using Tdrc.Scada.Storage;

namespace Tdrc.Scada.Historian;

internal sealed partial class RetentionWorker(
    Retention retention, PlanStore plans, LinkTable links, ScadaSettings settings, Clocks clocks, ILogger<RetentionWorker> logger)
    : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(10), clocks.Wall);
        var lastRunAt = clocks.Wall.GetTimestamp();
        long? lastDay = null;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            // Age counts from the newest data too, so a clock that is wrong or not yet known expires nothing.
            var nowMs = Math.Min(clocks.GridMs, links.States.Max(link => link.LastSampleMs) ?? 0);
            var day = nowMs / HistoryStore.DayMs;
            lastDay ??= day;

            // A fast clock passes many days in one period.
            if (day == lastDay && clocks.Wall.GetElapsedTime(lastRunAt) < Period)
            {
                continue;
            }

            lastDay = day;
            lastRunAt = clocks.Wall.GetTimestamp();
            var samplesFromMs = nowMs - (settings.SampleDays * HistoryStore.DayMs);
            try
            {
                await retention.RunAsync(samplesFromMs, nowMs - (settings.RollupDays * HistoryStore.DayMs), stoppingToken);
                await plans.DropRedispatchesBeforeAsync(samplesFromMs, stoppingToken);
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                LogPostponed(error.GetBaseException().Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Old history will be rolled up later: {Cause}")]
    private partial void LogPostponed(string cause);
}
