using System.Diagnostics;
using System.Text.Json;

namespace Tdrc.Testing;

/// <summary>What deploy/Dockerfile says, for a machine that cannot build its images.</summary>
internal static class Dockerfile
{
    private static readonly string[] Lines = File.ReadAllLines(Repository.PathOf("deploy/Dockerfile"));

    public static IEnumerable<string> BaseImages =>
        Lines.Where(line => line.StartsWith("FROM ", StringComparison.Ordinal)).Select(line => line.Split(' ')[1])
            .Where(image => image.Contains('/'));

    public static string[] EntryPoint(string target) => JsonSerializer.Deserialize<string[]>(Instruction(target, "ENTRYPOINT ")) ?? [];

    /// <summary>The folder of the build stage that a target holds as /app, without its leading slash.</summary>
    public static string OutputOf(string target) => Instruction(target, "COPY --from=build /").Split(' ')[0];

    /// <summary>Runs the build stage's commands on a copy of the context, with <paramref name="root"/> for the root folder.</summary>
    public static async Task PublishAsync(string root)
    {
        var ignored = File.ReadAllLines(Repository.PathOf(".dockerignore"));
        Copy(Repository.Root, Path.Combine(root, "src"), ignored);
        foreach (var command in Lines.Where(line => line.StartsWith("RUN dotnet ", StringComparison.Ordinal)))
        {
            var arguments = command.Split(' ').Skip(2).Select(argument => argument.StartsWith('/') ? root + argument : argument);
            await ChildProcess.CheckAsync(new ProcessStartInfo("dotnet", arguments)
            {
                WorkingDirectory = Path.Combine(root, "src"),
                // The analyzers have seen this code already; a build node that lingered would hold our output pipe open.
                Environment = { ["RunAnalyzers"] = "false", ["MSBUILDDISABLENODEREUSE"] = "1" },
            });
        }
    }

    private static string Instruction(string target, string prefix) => Lines
        .SkipWhile(line => !line.EndsWith($" AS {target}", StringComparison.Ordinal)).Skip(1).TakeWhile(line => line.Length > 0)
        .Single(line => line.StartsWith(prefix, StringComparison.Ordinal))[prefix.Length..];

    private static void Copy(string from, string to, string[] ignored)
    {
        Directory.CreateDirectory(to);
        foreach (var entry in new DirectoryInfo(from).EnumerateFileSystemInfos())
        {
            if (ignored.Contains($"**/{entry.Name}") || ignored.Contains(Path.GetRelativePath(Repository.Root, entry.FullName)))
            {
                continue;
            }

            if (entry is FileInfo file)
            {
                file.CopyTo(Path.Combine(to, file.Name));
            }
            else
            {
                Copy(entry.FullName, Path.Combine(to, entry.Name), ignored);
            }
        }
    }
}
