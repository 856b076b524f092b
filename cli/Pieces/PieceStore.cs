using System.Collections.Concurrent;
using System.Text.Json;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary>
/// The finished pieces of a long job, each in a file named by the <see cref="Fingerprint"/> of its input. So a job resumes where it
/// stopped, and processes that share the folder need not know of each other.
/// </summary>
internal sealed class PieceStore<T>
    where T : class
{
    private const int FormatVersion = 1;

    private readonly JsonSerializerOptions _json = new(Terminal.Json) { RespectRequiredConstructorParameters = true };
    private readonly ConcurrentDictionary<string, T> _known = [];
    private readonly HashSet<string> _damaged = [];
    private readonly string? _folder;
    private readonly TextWriter _notes;

    /// <param name="output">The job's folder; null keeps the pieces in memory alone.</param>
    public PieceStore(string? output, TextWriter notes)
    {
        _notes = notes;
        if (output is not null)
        {
            OutputFolder.Create(output);
            _folder = Path.Combine(output, "pieces");
            OutputFolder.Create(_folder);
        }
    }

    /// <summary>Call it from one thread at a time.</summary>
    /// <returns>Null if the piece has not been done.</returns>
    public T? Find(string key)
    {
        if (_known.TryGetValue(key, out var known))
        {
            return known;
        }

        if (PathOf(key) is not { } path || !File.Exists(path))
        {
            return null;
        }

        if (Read(path) is { } stored)
        {
            return _known[key] = stored;
        }

        if (_damaged.Add(key))
        {
            _notes.WriteLine($"note: {path}: this piece is damaged or from a later release, so it is run again");
        }

        return null;
    }

    /// <summary>For a result that was cut short: this process finds it, and the next runs the piece again.</summary>
    public void Hold(string key, T result) => _known[key] = result;

    public void Save(string key, T result)
    {
        Hold(key, result);
        if (PathOf(key) is { } path)
        {
            var draft = $"{path}.{Path.GetRandomFileName()}.part";
            File.WriteAllText(draft, JsonSerializer.Serialize(new Stored(FormatVersion, result), _json) + "\n");
            File.Move(draft, path, overwrite: true);
        }
    }

    private string? PathOf(string key) => _folder is null ? null : Path.Combine(_folder, $"{key}.json");

    private T? Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<Stored>(File.ReadAllText(path), _json) is { FormatVersion: FormatVersion } stored
                ? stored.Result
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Stored(int FormatVersion, T Result);
}
