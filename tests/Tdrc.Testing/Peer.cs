using Xunit;

namespace Tdrc.Testing;

/// <summary>Finds the outside programs that tests run against.</summary>
public static class Peer
{
    /// <summary>
    /// The full path of a program on PATH or in one of <paramref name="moreFolders"/>; skips the test where it is missing.
    /// </summary>
    public static string Require(string program, params IEnumerable<string> moreFolders)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Concat(moreFolders);
        var path = folders.Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {program}, which is not installed.");
        return path;
    }
}
