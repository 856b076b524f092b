using System.Globalization;

namespace Tdrc.Scada.ControlRoom.Charts;

/// <summary>Numbers for SVG attributes, which take no decimal comma.</summary>
internal static class Svg
{
    public static string Of(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    public static string Percent(double share) => share.ToString("0.##%", CultureInfo.InvariantCulture);
}
