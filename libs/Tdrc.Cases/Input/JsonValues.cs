using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>Reads JSON of unknown shape: what is of another kind than asked for reads as nothing.</summary>
internal static class JsonValues
{
    public static JsonElement Member(this JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out var member) ? member : default;

    public static List<JsonElement> Items(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [];

    public static string? Text(this JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    public static double? Number(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && Math.Abs(number) <= InputLimits.Magnitude ? number
            : null;
}
