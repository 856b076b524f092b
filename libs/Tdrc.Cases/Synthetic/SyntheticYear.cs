namespace Tdrc.Cases;

/// <summary>The calendar of generated series.</summary>
internal static class SyntheticYear
{
    public const int Days = 366;

    public static DateTimeOffset Start { get; } = new(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Much like a cosine: 1 at whole turns and -1 halfway between.</summary>
    public static double Wave(double turns)
    {
        var fromTrough = 2 * Math.Abs(turns - Math.Floor(turns) - 0.5);
        return (2 * fromTrough * fromTrough * (3 - (2 * fromTrough))) - 1;
    }
}

/// <summary>A place on a map, in kilometres east and north.</summary>
internal readonly record struct Site(double EastKm, double NorthKm)
{
    public double KmTo(Site other) =>
        Math.Sqrt(((EastKm - other.EastKm) * (EastKm - other.EastKm)) + ((NorthKm - other.NorthKm) * (NorthKm - other.NorthKm)));
}
