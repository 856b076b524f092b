using System.Numerics;

namespace Tdrc.Scada.ControlRoom.Layout;

internal static class Geometry
{
    public static Vector2 Towards(float radians) => new(MathF.Cos(radians), MathF.Sin(radians));

    /// <summary>Of length 1, at a right angle to the way from one point to another.</summary>
    public static Vector2 Across(Vector2 from, Vector2 to) =>
        from == to ? Vector2.UnitY : Vector2.Normalize(new Vector2(from.Y - to.Y, to.X - from.X));

    public static float Distance(Vector2 point, Vector2 from, Vector2 to)
    {
        var (along, offset) = (to - from, point - from);
        var share = Math.Clamp(Vector2.Dot(offset, along) / Math.Max(along.LengthSquared(), 1e-6f), 0, 1);
        return (offset - (share * along)).Length();
    }
}
