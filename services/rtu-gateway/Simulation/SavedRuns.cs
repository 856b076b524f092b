using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Simulation;

namespace Tdrc.Gateway.Simulation;

/// <summary>The gateway's <c>run.json</c>.</summary>
internal sealed record SavedRun
{
    public int Version { get; init; } = 1;

    /// <summary>Where the run first began.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The grid clock at <see cref="SavedAt"/>, and its speed; 0 after a clean stop.</summary>
    public required DateTimeOffset Clock { get; init; }

    public double Speed { get; init; }

    public DateTimeOffset SavedAt { get; init; }

    public string? Scenario { get; init; }

    public IReadOnlyDictionary<string, DateTimeOffset> OutageEnds { get; init; } = new Dictionary<string, DateTimeOffset>();

    public IReadOnlyDictionary<string, long> ReportsLost { get; init; } = new Dictionary<string, long>();

    public JsonElement Simulator { get; init; }
}

/// <summary>Saves the run, and decides at a start whether it goes on.</summary>
internal sealed class SavedRuns(
    GridCase grid, GatewaySettings settings, PlatformSettings platform, DataFolder data, GridClock clock, TimeProvider wall)
{
    private const string FileName = "run.json";
    private const string StartSource = "setting Gateway:Start";

    /// <summary>After a crash the other services' clocks have run on. The gateway follows them for at most this much wall time.</summary>
    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromSeconds(30);

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
    };

    private string FilePath => data.PathOf(FileName);

    /// <returns>The simulator, and the run with <see cref="SavedRun.Clock"/> at the time from which to go on.</returns>
    public (GridSimulator Simulator, SavedRun Run) Open()
    {
        var saved = Read();
        if (platform.Clock != ClockSource.System && (saved?.Start < grid.Load.Start || saved?.Start > grid.Load.End)
            && settings.Start is not { Length: > 0 })
        {
            throw new InputException(
                FilePath,
                "",
                $"the run began at {TimeText.Format(saved.Start)}, outside the case's records. "
                + "If it ran on the system's clock, go on with --clock system; or use another data folder.");
        }

        var start = platform.Clock == ClockSource.System ? WholeSecond(clock.GetUtcNow())
            : settings.Start is { Length: > 0 } text ? WholeSecond(TimeText.Parse(text, StartSource))
            : saved?.Start ?? UsualStart();
        if (saved is null || (start > saved.Clock && platform.Clock != ClockSource.System) || start > saved.Clock.AddHours(1))
        {
            var run = new SavedRun { Start = start, Clock = start };
            return (new GridSimulator(grid, start, settings.Simulator), saved is null ? run : run with { ReportsLost = saved.ReportsLost });
        }

        if (start != saved.Start && platform.Clock != ClockSource.System)
        {
            throw new InputException(
                StartSource,
                "",
                $"the run in {data.Path} has reached {TimeText.Format(saved.Clock)}, and time never runs backwards. "
                + "Leave the start out to resume it, or use another data folder.");
        }

        var downSeconds = Math.Clamp((wall.GetUtcNow() - saved.SavedAt).TotalSeconds, 0, LongestCatchUp.TotalSeconds);
        var resumed = WholeSecond(saved.Clock.AddSeconds(saved.Speed * downSeconds)).AddSeconds(1);
        var simulator = GridSimulator.Restore(grid, $"{saved.Simulator}", FilePath);
        return (simulator, saved with { Clock = platform.Clock == ClockSource.System ? start : resumed });
    }

    public void Save(SavedRun run) => data.Write(FileName, JsonSerializer.SerializeToUtf8Bytes(run, Json));

    private static DateTimeOffset WholeSecond(DateTimeOffset time) => DateTimeOffset.FromUnixTimeSeconds(time.ToUnixTimeSeconds());

    // Late enough to leave the forecast a long history to learn from.
    private DateTimeOffset UsualStart()
    {
        TimeSeries[] records = grid.Farms.Count == 0 ? [grid.Load] : [grid.Load, grid.Wind];
        var (first, last) = (records.Max(series => series.Start), records.Min(series => series.End));
        var midnight = new DateTimeOffset((first + ((last - first) * 0.75)).UtcDateTime.Date, TimeSpan.Zero);
        return midnight > first ? midnight : first;
    }

    private SavedRun? Read()
    {
        try
        {
            var saved = File.Exists(FilePath) ? JsonSerializer.Deserialize<SavedRun>(File.ReadAllBytes(FilePath), Json) : null;
            return saved is null or { Version: 1 } ? saved : throw new InputException(FilePath, "", "a later release wrote this file.");
        }
        catch (JsonException)
        {
            throw new InputException(
                FilePath, "", "the saved run is damaged. Restore it, or delete it and give a start after the history's end.");
        }
    }
}
