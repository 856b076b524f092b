using System.Text.Json;

namespace Tdrc.Cases;

public enum JsonKind
{
    PglibUc,
    UnitCommitmentJl,

    /// <summary>One of pandapower's.</summary>
    Network,
}

/// <summary>Tells apart the formats that share the extension <c>.json</c>.</summary>
public static class JsonKinds
{
    public static bool IsJsonFile(string path) => JsonFile.IsNamedLike(path) && !Directory.Exists(path);

    /// <exception cref="InputException">The file is no JSON.</exception>
    public static JsonKind Of(string path)
    {
        var root = JsonFile.Parse(path);
        bool Has(params string[] keys) => keys.Any(key => root.Member(key).ValueKind != JsonValueKind.Undefined);

        return Has("thermal_generators") ? JsonKind.PglibUc
            : Has("Parameters", "Buses", "Generators") ? JsonKind.UnitCommitmentJl
            : Has("_object", "bus") ? JsonKind.Network
            : JsonKind.PglibUc;
    }
}
