using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>A unit of power or energy that a column's header states.</summary>
/// <param name="MwFactor">What turns a value into MW, or into MWh if <paramref name="IsEnergy"/>.</param>
internal sealed partial record ColumnUnit(string Symbol, double MwFactor, bool IsEnergy)
{
    public static ColumnUnit Mw { get; } = new("MW", 1, IsEnergy: false);

    /// <summary>What is done to a value, in words.</summary>
    public string Conversion
    {
        get
        {
            var scaled = MwFactor < 1 ? $"divided by {(1 / MwFactor).Short()}" : $"multiplied by {MwFactor.Short()}";
            return !IsEnergy ? scaled : MwFactor == 1 ? "spread over each row's hours" : $"{scaled} and spread over each row's hours";
        }
    }

    /// <returns>Null if the name states none.</returns>
    public static ColumnUnit? In(string name)
    {
        if (PowerOrEnergy().Match(name) is not { Success: true } match)
        {
            return null;
        }

        var (prefix, factor) = match.Groups["prefix"].Value.ToUpperInvariant() switch
        {
            "K" => ("k", 1e-3),
            "M" => ("M", 1),
            "G" => ("G", 1e3),
            _ => ("", 1e-6),
        };
        var isEnergy = match.Groups["hours"].Success && !match.Groups["rate"].Success;
        return new ColumnUnit($"{prefix}W{(isEnergy ? "h" : "")}", factor, isEnergy);
    }

    /// <summary>The name with no unit of power or energy, and no brackets that held one.</summary>
    public static string Without(string name) => PowerOrEnergy().Replace(name, " ", count: 1).Trim(' ', '_', '-', ',');

    /// <summary>Whether the name says that the column holds something else than power, such as a price or a wind speed.</summary>
    public static bool NamesAnotherQuantity(string name) => In(name) is null && AnotherQuantity().IsMatch(name);

    [GeneratedRegex(
        """
        [(\[]\s*(in\s)?((?<prefix>[kmg])\s?)?w(?<hours>h(?<rate>/h)?)?\s*[)\]]
        | (\bin\s)?(?<![a-z/])(?<prefix>[kmg])w(?<hours>h(?<rate>/h)?)?(?![a-z0-9/])
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex PowerOrEnergy();

    [GeneratedRegex(
        @"[%°$€£]|m/s|/[km]wh?|(?<![a-z])(price|speed|temperature|percent|[km]var?|kv|pu)(?![a-z])",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex AnotherQuantity();
}
