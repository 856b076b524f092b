using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Simulation;

namespace Tdrc.Gateway.Simulation;

/// <summary>Decides from what state and time a run goes on. It changes no file.</summary>
/// <param name="now">The system's time.</param>
/// <param name="warn">Takes a line on anything that the user may not expect.</param>
internal sealed class RunStart(GridCase grid, GatewaySettings settings, PlatformSettings platform, DateTimeOffset now, Action<string> warn)
{
    private const string StartSource = "setting Gateway:Start";
    private const string Elsewhere = "use another data folder (--data; in containers, `docker compose -p NAME up`).";

    /// <summary>After a crash the other clocks have run on. Unless SCADA says how far, it was for at most this wall time.</summary>
    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromSeconds(30);

    private readonly string _folder = Path.GetFullPath(Path.Combine(platform.Data, ServiceNames.Gateway));

    private string FilePath => Path.Combine(_folder, SavedRun.FileName);

    /// <exception cref="InputException">There is a saved run, and the gateway would refuse to go on from it.</exception>
    public void Check()
    {
        if (SavedRun.Read(FilePath) is { } saved)
        {
            From(saved, reached: null);
        }
    }

    /// <param name="reached">The latest time that SCADA knows of.</param>
    /// <returns>The simulator, and the run with <see cref="SavedRun.Clock"/> at the time from which to go on.</returns>
    public (GridSimulator Simulator, SavedRun Run) From(SavedRun? saved, DateTimeOffset? reached)
    {
        if (platform.Clock == ClockSource.System)
        {
            var present = WholeSecond(now);
            return saved is null || present > saved.Clock.AddHours(1) ? Begin(present, present, saved) : Resume(saved, present);
        }

        DateTimeOffset? asked = settings.Start is { Length: > 0 } text ? WholeSecond(TimeText.Parse(text, StartSource)) : null;
        DateTimeOffset? earliest = reached is { } time ? WholeSecond(time).AddSeconds(1) : null;
        if (saved is null || asked > saved.Clock)
        {
            return earliest is { } historyEnd && !(asked >= reached)
                ? BeginAfterHistory(asked ?? historyEnd, historyEnd, saved)
                : Begin(asked ?? UsualStart(), asked ?? UsualStart(), saved);
        }

        if (asked is null && IsOutsideRecords(saved.Start) && IsOutsideRecords(saved.Clock))
        {
            throw new InputException(FilePath, "", $"the run began at {TimeText.Format(saved.Start)}, outside the case's records. "
                + $"If it ran on the system's clock, go on with --clock system; or {Elsewhere}");
        }

        if (asked is not null && asked != saved.Start)
        {
            throw new InputException(StartSource, "", $"the run in {_folder} has reached {TimeText.Format(saved.Clock)}, "
                + $"and time never runs backwards. Leave the start out to resume it, or {Elsewhere}");
        }

        var downSeconds = Math.Clamp((now - saved.SavedAt).TotalSeconds, 0, LongestCatchUp.TotalSeconds);
        var ranOn = WholeSecond(saved.Clock.AddSeconds(saved.Speed * downSeconds)).AddSeconds(1);
        return Resume(saved, earliest > ranOn ? earliest.Value : ranOn);
    }

    private static DateTimeOffset WholeSecond(DateTimeOffset time) => DateTimeOffset.FromUnixTimeSeconds(time.ToUnixTimeSeconds());

    private bool IsOutsideRecords(DateTimeOffset time) => time < grid.Load.Start || time > grid.Load.End;

    /// <param name="start">What a later start of the gateway may ask for again, to resume this run.</param>
    private (GridSimulator, SavedRun) Begin(DateTimeOffset start, DateTimeOffset time, SavedRun? earlier)
    {
        var run = new SavedRun { Start = start, Clock = time };
        return (new GridSimulator(grid, time, settings.Simulator), earlier is null ? run : run with { ReportsLost = earlier.ReportsLost });
    }

    private (GridSimulator, SavedRun) BeginAfterHistory(DateTimeOffset start, DateTimeOffset historyEnd, SavedRun? earlier)
    {
        var cause = $"no saved run reaches {TimeText.Format(historyEnd)}, where SCADA's history ends";
        if (IsOutsideRecords(historyEnd) || historyEnd >= Records().End)
        {
            throw new InputException(FilePath, "", $"{cause}, and neither do the case's records. Restore the file, or {Elsewhere}");
        }

        warn($"{FilePath}: {cause}. The simulation begins anew there.");
        return Begin(start, historyEnd, earlier);
    }

    private (GridSimulator, SavedRun) Resume(SavedRun saved, DateTimeOffset time)
    {
        try
        {
            var simulator = GridSimulator.Resume(grid, $"{saved.Simulator}", FilePath, warn);
            return (simulator, saved with { Clock = time });
        }
        catch (InputException fault) when (fault.Problems[0].Source == FilePath)
        {
            throw new InputException(FilePath, "", $"{fault.Problems[0].Cause}. To keep the history, restore the file or the case, "
                + $"or delete the file. Otherwise {Elsewhere}");
        }
    }

    // Late enough to leave the forecast a long history to learn from.
    private DateTimeOffset UsualStart()
    {
        var (first, last) = Records();
        var midnight = new DateTimeOffset((first + ((last - first) * 0.75)).UtcDateTime.Date, TimeSpan.Zero);
        return midnight > first ? midnight : first;
    }

    private (DateTimeOffset Start, DateTimeOffset End) Records()
    {
        TimeSeries[] records = grid.Farms.Count == 0 ? [grid.Load] : [grid.Load, grid.Wind];
        return (records.Max(series => series.Start), records.Min(series => series.End));
    }
}
