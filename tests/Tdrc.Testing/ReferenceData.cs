using Xunit;

namespace Tdrc.Testing;

/// <summary>Third parties' data, which is read in place and never committed.</summary>
public static class ReferenceData
{
    public const string Variable = "TDRC_REFERENCE_DATA";

    /// <summary>The full path of a file or folder in the reference data; skips the test where there is none.</summary>
    public static string PathOf(string relativePath)
    {
        var root = Environment.GetEnvironmentVariable(Variable);
        Assert.SkipWhen(string.IsNullOrEmpty(root), $"Needs the reference data: set {Variable} to its folder.");
        return Path.GetFullPath(Path.Combine(root, relativePath));
    }
}
