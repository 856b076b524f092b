using Tdrc.Hosting;
using Tdrc.Scada.Alarms;
using Tdrc.Scada.Analysis;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Control;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;
using Tdrc.Scada.Plans;

namespace Tdrc.Scada;

/// <summary>Does what follows from time passing, not from a message: silence, delays, time-outs and the end of shelving.</summary>
internal sealed class Supervisor(
    LinkTable links,
    LimitAlarms limits,
    PlatformAlarms platform,
    AlarmList alarms,
    AnalysisDesk analysis,
    EmsDesk ems,
    CommandSender commands,
    HistoryWriter history,
    Journal journal,
    MqttLink mqtt,
    Clocks clocks) : BackgroundService
{
    public string? DatabaseFailure => history.Failure ?? journal.Failure;

    private void Check()
    {
        links.Check();
        analysis.Check();
        ems.Check();
        limits.Check();
        platform.Check(mqtt.IsConnected, DatabaseFailure);
        alarms.EndExpiredShelving();
        commands.Check();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(500), clocks.Wall);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            Check();
        }
    }
}
