using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Gateway.Rtus;
using Tdrc.Hosting;

namespace Tdrc.Gateway.Simulation;

/// <summary>The gateway's <c>run.json</c>.</summary>
internal sealed record SavedRun
{
    public const string FileName = "run.json";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
    };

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

    /// <summary>They have happened in the saved simulation, which will not raise them again.</summary>
    public IReadOnlyList<RaisedEvent> UnacknowledgedEvents { get; init; } = [];

    public JsonElement Simulator { get; init; }

    /// <returns>Null if there is no such file.</returns>
    public static SavedRun? Read(string path)
    {
        try
        {
            var saved = File.Exists(path) ? JsonSerializer.Deserialize<SavedRun>(File.ReadAllBytes(path), Json) : null;
            return saved is null or { Version: 1 }
                ? saved
                : throw new InputException(path, "", "a later release wrote this file; run that release, or use another data folder.");
        }
        catch (JsonException)
        {
            throw new InputException(
                path, "", "the saved run is damaged. Restore it, or delete it to begin the simulation anew where the history ends.");
        }
    }

    public void Write(DataFolder data) => data.Write(FileName, JsonSerializer.SerializeToUtf8Bytes(this, Json));
}
