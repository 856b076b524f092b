namespace Tdrc.Wind;

/// <summary>
/// A share of capacity as arcsin √share. A power curve is steep in the middle and flat at both ends, and this undoes that:
/// errors in the angle are much the same size at every level, and no angle leads outside 0 and capacity.
/// </summary>
internal static class Angle
{
    public static double Of(double share) => Math.Asin(Math.Sqrt(Math.Clamp(share, 0, 1)));

    public static double ToShare(double angle)
    {
        var sine = Math.Sin(Math.Clamp(angle, 0, Math.PI / 2));
        return sine * sine;
    }
}
