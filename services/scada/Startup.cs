using Microsoft.EntityFrameworkCore;
using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;
using Tdrc.Scada.Simulator;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada;

/// <summary>Brings back the state of the last run before any port opens or any message is taken.</summary>
internal sealed partial class Startup(IServiceProvider services, ScadaSettings settings, Database database, ILogger<Startup> log)
    : IHostedLifecycleService
{
    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        if (database.LostFile() is { } lost)
        {
            LogLost(lost);
        }

        foreach (var key in CookieKeys.RemoveDamaged(Get<DataFolder>()))
        {
            LogDamagedKey(key);
        }

        await database.PrepareAsync(cancellationToken);
        await Get<Journal>().ReplayAsync(cancellationToken);
        await RestorePointsAsync(cancellationToken);
        await RestoreTimeAsync(cancellationToken);
        await RestoreControlAsync(cancellationToken);
        await Get<PlanStore>().RestoreAsync(cancellationToken);
        await Get<Accounts>().RestoreAsync(cancellationToken);
        await Get<ApiTokens>().RestoreAsync(cancellationToken);
        await Get<ScadaHandle>().MakeFirstAccessAsync(cancellationToken);
        Get<Journal>().Audit(ServiceNames.Scada, "start", ServiceNames.Scada);
        Get<Ingest>().Subscribe();
        Get<CommandSender>().Subscribe();
        Get<SimulatorDesk>().Subscribe();
        AddMetrics(Get<Instruments>().Meter, Get<HistoryWriter>(), Get<AlarmList>());
    }

    /// <summary>The link goes to the console and not to the log, which may be collected and read by others.</summary>
    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        var isLockedOut = !Get<Accounts>().All.Any(account => account is { Role: Role.Administrator, HasPassword: true });
        if (settings.RecoverAdministrator || (settings.PrintSignInLink && isLockedOut))
        {
            Console.WriteLine($"Sign in once with {await Get<ScadaHandle>().CreateSignInLinkAsync(cancellationToken)}");
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static void AddMetrics(System.Diagnostics.Metrics.Meter meter, HistoryWriter history, AlarmList alarms)
    {
        meter.CreateObservableCounter("tdrc.scada.samples_stored", () => history.SamplesStored);
        meter.CreateObservableGauge("tdrc.scada.samples_queued", () => history.SamplesQueued);
        meter.CreateObservableGauge(
            "tdrc.scada.alarms_unacknowledged", () => alarms.All.Count(alarm => alarm is { IsAnnunciated: true, IsAcknowledged: false }));
    }

    private async Task RestorePointsAsync(CancellationToken cancellation)
    {
        var stored = await database.History.LoadPointsAsync(cancellation);
        Get<PointTable>().Restore(stored);
        Get<ScadaHandle>().StoredUntil = DateTimeOffset.FromUnixTimeMilliseconds(stored.Max(point => point.Reading?.TimeMs) ?? 0);
        foreach (var link in stored.Where(point => point.Reading is { IsStale: false }).GroupBy(point => point.Link))
        {
            Get<LinkTable>().Get(link.Key).Restore(link.Max(point => point.Reading.GetValueOrDefault().TimeMs));
        }

        foreach (var link in stored.GroupBy(point => point.Link).Where(link => link.All(point => point.IsRetired)))
        {
            Get<LinkTable>().Get(link.Key).Retire();
        }
    }

    /// <summary>From what the grid clock itself has dated: any other sample may have its time from a device's wrong clock.</summary>
    private async Task RestoreTimeAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        var scans = Get<PointTable>().Snapshot(withRetired: true).Where(point => point.Tag == Tags.RtuScan(point.Link));
        long[] latestMs =
        [
            scans.Max(point => point.Reading?.TimeMs) ?? 0,
            await db.Audit.OrderByDescending(row => row.Id).Select(row => row.GridMs).FirstOrDefaultAsync(cancellation),
            await db.AlarmEvents.OrderByDescending(row => row.Id).Select(row => row.TimeMs).FirstOrDefaultAsync(cancellation),
        ];
        Get<Clocks>().StoredUntilMs = latestMs.Max();
    }

    private async Task RestoreControlAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        Get<Restrictions>().Restore(await db.Restrictions.ToListAsync(cancellation));
        Get<Overrides>().Restore(await db.Overrides.ToListAsync(cancellation));
        Get<AlarmList>().Restore(await db.Alarms.ToListAsync(cancellation));
        foreach (var key in Get<AlarmList>().All.Where(alarm => alarm.IsShelved).Select(alarm => alarm.Key))
        {
            var shelvings = db.Audit.Where(row => row.Action == AlarmList.ShelveAction && row.Target == key);
            if (await shelvings.OrderByDescending(row => row.Id).FirstOrDefaultAsync(cancellation) is { } latest)
            {
                Get<AlarmList>().RestoreShelving(latest);
            }
        }

        Get<LimitAlarms>().Resume(await db.AlarmEvents
            .Where(row => row.Action == AlarmAction.Raised || row.Action == AlarmAction.Returned)
            .GroupBy(row => row.Key, (key, rows) => new { Key = key, TimeMs = rows.Max(row => row.TimeMs) })
            .ToDictionaryAsync(last => last.Key, last => last.TimeMs, cancellation));
        Get<PlatformAlarms>().Resume(await db.AlarmEvents
            .Where(row => row.Action == AlarmAction.Raised && row.Key.StartsWith(PlatformAlarms.LossPrefix))
            .OrderBy(row => row.Id).AsNoTracking().ToListAsync(cancellation));
        await db.Commands.Where(row => row.State == CommandState.Issued || row.State == CommandState.Sent).ExecuteUpdateAsync(
            rows => rows
                .SetProperty(row => row.State, CommandState.Unanswered)
                .SetProperty(row => row.Detail, "SCADA stopped before the answer came."),
            cancellation);
    }

    private T Get<T>()
        where T : notnull => services.GetRequiredService<T>();

    [LoggerMessage(LogLevel.Warning, "{Path} is missing or empty, and is begun anew. To have back what it held, restore it from a backup")]
    private partial void LogLost(string path);

    [LoggerMessage(LogLevel.Warning, "{Path} was damaged and has been replaced, so users must sign in again")]
    private partial void LogDamagedKey(string path);
}
