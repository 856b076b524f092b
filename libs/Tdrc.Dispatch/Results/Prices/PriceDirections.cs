namespace Tdrc.Dispatch;

/// <summary>The independent ways in which one period's prices have been seen to differ among the optimal duals.</summary>
internal sealed class PriceDirections
{
    /// <summary>In $/MWh. Prices that differ by less are the same.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>By bus. They are orthonormal.</summary>
    private readonly List<double[]> _directions = [];

    public int Count => _directions.Count;

    public static bool Differ(double price, double other) => Math.Abs(price - other) > Tolerance + (1e-5 * Math.Abs(price));

    /// <returns>True if these prices differ in a new way.</returns>
    public bool Add(double[] prices, double[] others)
    {
        var rest = Across([.. prices.Zip(others, (price, other) => price - other)]);
        if (!prices.Where((price, bus) => Differ(price, price + rest[bus])).Any())
        {
            return false;
        }

        var length = Math.Sqrt(rest.Sum(value => value * value));
        _directions.Add(Array.ConvertAll(rest, value => value / length));
        return true;
    }

    /// <summary>The part of a vector that lies across all known directions.</summary>
    public double[] Across(double[] vector)
    {
        foreach (var direction in _directions)
        {
            var along = vector.Zip(direction, (one, other) => one * other).Sum();
            vector = [.. vector.Zip(direction, (one, other) => one - (along * other))];
        }

        return vector;
    }

    /// <summary>One bus for each group whose prices rise and fall together, so that the same duals are the highest for all.</summary>
    public IEnumerable<int> Leaders(IEnumerable<int> buses) =>
        buses.Where(bus => Length(bus) > 1e-7)
            .DistinctBy(bus => string.Join(' ', _directions.Select(direction => (int)Math.Round(1e5 * direction[bus] / Length(bus)))));

    private double Length(int bus) => Math.Sqrt(_directions.Sum(direction => direction[bus] * direction[bus]));
}
