using System.Globalization;

namespace Tdrc.Cases;

internal static class Figure
{
    /// <summary>The shortest text that reads back as the same number, in any culture.</summary>
    public static string Text(this double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>To six digits, for a message.</summary>
    public static string Short(this double value) => (value + 0.0).ToString("G6", CultureInfo.InvariantCulture);

    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
