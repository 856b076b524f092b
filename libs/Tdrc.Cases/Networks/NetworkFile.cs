namespace Tdrc.Cases;

/// <summary>A network in any format that is read: PSS/E's <c>.raw</c>, pandapower's <c>.json</c>, and else MATPOWER's.</summary>
public static class NetworkFile
{
    /// <summary>For a power flow. Costs are left out, so a fault in them stops nothing.</summary>
    /// <param name="report">Gets the notes on what was ignored or converted.</param>
    public static Network Read(string path, InputReport? report = null) => Read(path, withCosts: false, report ?? new InputReport());

    /// <summary>With <see cref="Generator.Cost"/> for each generator that the file prices. A RAW file has no costs.</summary>
    /// <param name="report">Gets the notes on what was ignored or converted.</param>
    public static Network ReadWithCosts(string path, InputReport? report = null) =>
        Read(path, withCosts: true, report ?? new InputReport());

    /// <returns>Sound only if no problem was reported.</returns>
    internal static Network? TryRead(string path, bool withCosts, InputReport report) => report.Try(() =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".raw" => RawFile.Read(path, report),
            ".json" or ".gz" when JsonFile.IsNamedLike(path) => PandapowerFile.Read(path, JsonFile.Parse(path), withCosts, report),
            ".sav" or ".rawx" => throw new InputException(path, "", "is not read; save the case from PSS/E as RAW, version 33 or 35"),
            ".p" or ".pkl" or ".xlsx" => throw new InputException(path, "", "is not read; save a pandapower network with to_json"),
            _ => MatpowerFile.Read(path, withCosts, report),
        });

    private static Network Read(string path, bool withCosts, InputReport report)
    {
        var network = TryRead(path, withCosts, report);
        report.ThrowIfAny();
        return network!;
    }
}
