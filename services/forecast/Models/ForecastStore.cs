using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Wind;

namespace Tdrc.Forecast;

/// <summary>What the service keeps across restarts: when it first started, and its model.</summary>
internal sealed partial class ForecastStore(DataFolder data, ILogger<ForecastStore> log)
{
    public const string StateFile = "state.json";
    public const string ModelFile = "wind.model";

    private const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The grid time of the first start, which is <paramref name="now"/> if this is it.</summary>
    public DateTimeOffset FirstStart(DateTimeOffset now)
    {
        var path = data.PathOf(StateFile);
        if (File.Exists(path) && ReadState(path).FirstStart is var stored && stored <= now)
        {
            return stored;
        }

        data.Write(StateFile, JsonSerializer.Serialize(new State(FormatVersion, now), Json));
        return now;
    }

    /// <summary>Null if there is none that can be read. Nothing is lost then: a model can be trained again.</summary>
    public WindModel? LoadModel()
    {
        var path = data.PathOf(ModelFile);
        try
        {
            using var file = File.Exists(path) ? File.OpenRead(path) : null;
            return file is null ? null : WindModel.Load(file);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            LogUnreadable(path, fault.Message);
            return null;
        }
    }

    /// <summary>A full disk costs a training at the next start, and is no reason to stop forecasting.</summary>
    public void SaveModel(WindModel model)
    {
        try
        {
            using var bytes = new MemoryStream();
            model.Save(bytes);
            data.Write(ModelFile, bytes.ToArray());
        }
        catch (IOException fault)
        {
            LogUnsaved(fault.Message);
        }
    }

    private static State ReadState(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<State>(File.ReadAllText(path), Json) is { FormatVersion: FormatVersion } state
                ? state
                : throw new InputException(path, "format_version", $"this release reads version {FormatVersion}");
        }
        catch (JsonException)
        {
            throw new InputException(path, "", "is damaged; delete it to seed the wind history from the case again");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Cannot use {Path}, so a new model is trained: {Reason}")]
    private partial void LogUnreadable(string path, string reason);

    [LoggerMessage(LogLevel.Warning, "The wind model could not be saved: {Reason}")]
    private partial void LogUnsaved(string reason);

    private sealed record State(int FormatVersion, DateTimeOffset FirstStart);
}
