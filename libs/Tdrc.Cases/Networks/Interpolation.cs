namespace Tdrc.Cases;

internal static class Interpolation
{
    /// <summary>On straight lines between the points, and level beyond both ends.</summary>
    /// <param name="points">At least one, in rising order of X.</param>
    public static double At(IReadOnlyList<(double X, double Y)> points, double x)
    {
        if (x <= points[0].X)
        {
            return points[0].Y;
        }

        foreach (var (left, right) in points.Zip(points.Skip(1)))
        {
            if (x <= right.X)
            {
                return double.Lerp(left.Y, right.Y, (x - left.X) / (right.X - left.X));
            }
        }

        return points[^1].Y;
    }
}
