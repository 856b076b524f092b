using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Simulation;

namespace Tdrc.Gateway.Simulation;

/// <summary>Opens the run at a start, and saves it.</summary>
internal sealed partial class SavedRuns(
    GridCase grid,
    GatewaySettings settings,
    PlatformSettings platform,
    DataFolder data,
    ScadaTime scada,
    TimeProvider wall,
    ILogger<SavedRuns> log)
{
    public (GridSimulator Simulator, SavedRun Run) Open()
    {
        var saved = SavedRun.Read(data.PathOf(SavedRun.FileName));
        var longestWait = TimeSpan.FromSeconds(saved is null ? settings.ScadaWaitSeconds : 0);
        var reached = platform.Clock == ClockSource.System ? null : scada.Ask(longestWait);
        return new RunStart(grid, settings, platform, wall.GetUtcNow(), LogNote).From(saved, reached);
    }

    public void Save(SavedRun run) => run.Write(data);

    [LoggerMessage(LogLevel.Warning, "{Note}")]
    private partial void LogNote(string note);
}
