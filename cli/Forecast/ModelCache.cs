using Tdrc.Cases;
using Tdrc.Wind;

namespace Tdrc.Cli;

/// <summary>
/// Trained wind models, each named by all that it was learnt from. So a result never depends on what the cache holds, and a cache that
/// cannot be used costs only a note and the time to learn again.
/// </summary>
internal sealed class ModelCache(string folder, TextWriter notes)
{
    public const string Variable = "TDRC_CACHE";

    private const int MostModels = 64;
    private const string Extension = ".model";

    /// <summary>The user's own folder for caches, unless <see cref="Variable"/> names another.</summary>
    public static string Folder => Path.Combine(Setting(Variable) ?? Path.Combine(UserCache, "tdrc"), "wind-models");

    /// <summary>Whether each model is announced. Notes on a cache that cannot be used are written either way.</summary>
    public bool ShowsProgress { get; init; } = true;

    private static string UserCache => OperatingSystem.IsWindows()
        ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
        : Setting("XDG_CACHE_HOME") ?? Path.Combine(Home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache");

    private static string Home =>
        Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    /// <summary>As <see cref="WindModel.Train"/>.</summary>
    public WindModel? LoadOrTrain(IReadOnlyList<Farm> farms, TimeSeries history, TimeSeries? provider, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, KeyOf(farms, history, provider) + Extension);
        if (Load(path) is { } known)
        {
            Announce($"Using the model learnt earlier from the wind before {TimeText.Format(history.End)}");
            return known;
        }

        Announce($"Learning from the wind before {TimeText.Format(history.End)}...");
        var model = WindModel.Train(farms, history, provider, cancellation);
        if (model is not null)
        {
            Save(model, path);
        }

        return model;
    }

    private static string? Setting(string variable) => Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;

    /// <summary>Another build may learn in another way.</summary>
    private static string KeyOf(IReadOnlyList<Farm> farms, TimeSeries history, TimeSeries? provider) =>
        Fingerprint.Of(new { Build = typeof(WindModel).Module.ModuleVersionId, farms, history, provider });

    private void Announce(string progress)
    {
        if (ShowsProgress)
        {
            notes.WriteLine(progress);
        }
    }

    private WindModel? Load(string path)
    {
        try
        {
            using var file = File.Exists(path) ? File.OpenRead(path) : null;
            return file is null ? null : WindModel.Load(file);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            var cause = fault is InvalidDataException ? "is damaged" : $"cannot be read ({fault.Message})";
            notes.WriteLine($"note: {path}: this cached model {cause}, so it is learnt again and replaced");
            return null;
        }
    }

    private void Save(WindModel model, string path)
    {
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

            // Other commands may be reading or writing the same model.
            var draft = Path.Combine(folder, Path.GetRandomFileName() + Extension);
            using (var file = File.Create(draft))
            {
                model.Save(file);
            }

            File.Move(draft, path, overwrite: true);
            var newestFirst = new DirectoryInfo(folder).GetFiles("*" + Extension).OrderByDescending(file => file.LastWriteTimeUtc);
            foreach (var old in newestFirst.Skip(MostModels))
            {
                old.Delete();
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            notes.WriteLine(
                $"note: {folder}: the model could not be cached ({fault.Message}); set {Variable} to a folder that can be written");
        }
    }
}
