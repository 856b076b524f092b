namespace Tdrc.Cases;

/// <summary>A network in any format that is read, known by the file's extension.</summary>
public static class NetworkFile
{
    /// <summary>For a power flow. Costs are left out, so a fault in them stops nothing.</summary>
    /// <param name="report">Gets the notes on what was ignored or converted.</param>
    public static Network Read(string path, InputReport? report = null) => Read(path, withCosts: false, report ?? new InputReport());

    /// <summary>With <see cref="Generator.Cost"/> for each generator that the file prices.</summary>
    /// <param name="report">Gets the notes on what was ignored or converted.</param>
    public static Network ReadWithCosts(string path, InputReport? report = null) =>
        Read(path, withCosts: true, report ?? new InputReport());

    /// <returns>Sound only if no problem was reported.</returns>
    internal static Network? TryRead(string path, bool withCosts, InputReport report) =>
        report.Try(() => MatpowerFile.Read(path, withCosts, report));

    private static Network Read(string path, bool withCosts, InputReport report)
    {
        var network = TryRead(path, withCosts, report);
        report.ThrowIfAny();
        return network!;
    }
}
