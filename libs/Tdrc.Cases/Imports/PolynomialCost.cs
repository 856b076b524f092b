namespace Tdrc.Cases;

/// <summary>Turns a polynomial cost into straight pieces.</summary>
internal static class PolynomialCost
{
    /// <summary>A little under the 0.1% that is promised, since the error is only sampled.</summary>
    private const double Tolerance = 0.0009;

    /// <summary>
    /// Where the cost nears 0, the error is a share of this part of the greatest cost: else the pieces would have no end.
    /// </summary>
    private const double LeastShare = 1e-4;

    private const int MaxPieces = 200;
    private const int Samples = 16;

    /// <summary>Points on the cost from one output to another, as far apart as the tolerance allows.</summary>
    public static List<CostPoint> Points(GeneratorCost cost, double minMw, double maxMw)
    {
        CostPoint At(double mw) => new(mw, cost.PerHour(mw));

        var leastCost = LeastShare * Math.Max(Math.Abs(cost.PerHour(minMw)), Math.Abs(cost.PerHour(maxMw)));
        bool IsClose(CostPoint from, CostPoint to) => Enumerable.Range(0, Samples).All(sample =>
        {
            // Denser at the piece's start, where a cost that rises from 0 has its largest relative error.
            var share = Math.Pow((sample + 0.5) / Samples, 2);
            var exact = cost.PerHour(double.Lerp(from.Mw, to.Mw, share));
            var error = Math.Abs(double.Lerp(from.CostPerHour, to.CostPerHour, share) - exact);
            return error <= Tolerance * Math.Max(leastCost, Math.Abs(exact));
        });

        List<CostPoint> points = [At(minMw)];
        while (points.Count < MaxPieces && !IsClose(points[^1], At(maxMw)))
        {
            var (near, far) = (points[^1].Mw, maxMw);
            for (var halving = 0; halving < 24; halving++)
            {
                var middle = (near + far) / 2;
                (near, far) = IsClose(points[^1], At(middle)) ? (middle, far) : (near, middle);
            }

            // Rounded down to four digits of the piece's width, for a file that people read.
            var digit = Math.Pow(10, Math.Floor(Math.Log10(near - points[^1].Mw)) - 3);
            var endMw = Math.Round(Math.Floor(near / digit) * digit, 9);
            if (!(endMw > points[^1].Mw))
            {
                break;
            }

            points.Add(At(endMw));
        }

        return maxMw > minMw ? [.. points, At(maxMw)] : points;
    }
}
