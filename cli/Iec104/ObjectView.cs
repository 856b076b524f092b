using System.Globalization;
using Tdrc.Iec104;

namespace Tdrc.Cli;

/// <summary>An information object as the commands show it.</summary>
/// <param name="Value">Null for a float that is no number, and for a type without a value.</param>
/// <param name="Quality">The flags that are set; none is good.</param>
internal record ObjectView(int Ioa, double? Value, IReadOnlyList<string> Quality, DateTimeOffset? Time, int Qualifier, bool Select)
{
    private static readonly (Quality Flag, string Name)[] QualityNames =
    [
        (Iec104.Quality.Invalid, "invalid"), (Iec104.Quality.NotTopical, "not_topical"), (Iec104.Quality.Substituted, "substituted"),
        (Iec104.Quality.Blocked, "blocked"), (Iec104.Quality.Overflow, "overflow"),
    ];

    public static ObjectView Of(TypeId type, InformationObject item)
    {
        double? value = !double.IsFinite(item.Value) || type is TypeId.Read or TypeId.ClockSynchronisation ? null
            : type.Untimed() is TypeId.ShortFloat or TypeId.ShortFloatSetPoint ? ShortestDecimal((float)item.Value)
            : item.Value;
        var flags = QualityNames.Where(entry => item.Quality.HasFlag(entry.Flag)).Select(entry => entry.Name);
        return new ObjectView(
            item.Address,
            value,
            [.. item.TimeQuality.HasFlag(TimeQuality.Invalid) ? flags.Append("time_invalid") : flags],
            item.Time,
            item.Qualifier,
            item.IsSelect);
    }

    public string Remarks() => string.Join(' ', ((string?[])
    [
        .. Quality,
        Select ? "select" : null,
        Qualifier == 0 ? null : $"qualifier {Qualifier}",
        Time?.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
    ]).OfType<string>());

    public string ValueText() => Value?.ToString(CultureInfo.InvariantCulture) ?? "-";

    private static double ShortestDecimal(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
