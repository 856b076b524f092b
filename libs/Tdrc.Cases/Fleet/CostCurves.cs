namespace Tdrc.Cases;

/// <summary>The rules for piecewise costs, whichever file they come from.</summary>
internal static class CostCurves
{
    private const double ToleranceMw = 1e-6;

    /// <summary>On straight lines between the points, which go on beyond both ends.</summary>
    public static double At(IReadOnlyList<CostPoint> curve, double mw)
    {
        var end = 1;
        while (end < curve.Count - 1 && curve[end].Mw < mw)
        {
            end++;
        }

        return curve.Count == 1 || mw == curve[end].Mw
            ? curve[Math.Min(end, curve.Count - 1)].CostPerHour
            : curve[end - 1].CostPerHour + (Slope(curve[end - 1], curve[end]) * (mw - curve[end - 1].Mw));
    }

    /// <param name="points">Sorted by output.</param>
    /// <returns>The point at fault and the cause, or null.</returns>
    public static (int Point, string Cause)? Fault(Unit unit, IReadOnlyList<CostPoint> points)
    {
        if (points.Count == 0 || points[0].Mw > unit.MinMw + ToleranceMw || points[^1].Mw < unit.MaxMw - ToleranceMw)
        {
            return (0, $"the curve must cover the unit's range, {unit.MinMw.Text()} to {unit.MaxMw.Text()} MW");
        }

        if (Enumerable.Range(1, points.Count - 1).FirstOrDefault(at => points[at].Mw <= points[at - 1].Mw) is > 0 and var repeated)
        {
            return (repeated, $"the curve has two points at {points[repeated].Mw.Text()} MW");
        }

        for (var at = 1; at < points.Count - 1; at++)
        {
            if (Bulge(points[at - 1], points[at], points[at + 1]) > RoundingOf(points[at]))
            {
                var (below, above) = (Math.Round(Slope(points[at - 1], points[at]), 3), Math.Round(Slope(points[at], points[at + 1]), 3));
                return (at, $"the curve is not convex: its cost per MWh falls from {below.Text()} to {above.Text()} here");
            }
        }

        return null;
    }

    /// <summary>The unit with a faultless curve, cut to its range, and with that curve's mean slope as its energy cost.</summary>
    public static Unit WithCurve(Unit unit, IReadOnlyList<CostPoint> points)
    {
        var (low, high) = (new CostPoint(unit.MinMw, At(points, unit.MinMw)), new CostPoint(unit.MaxMw, At(points, unit.MaxMw)));
        List<CostPoint> curve = [low];
        foreach (var point in points.Where(point => point.Mw > low.Mw + ToleranceMw && point.Mw < high.Mw - ToleranceMw).Append(high))
        {
            // Rounding can lift a point of a straight stretch a hair above it.
            while (curve.Count > 1 && Bulge(curve[^2], curve[^1], point) > 0)
            {
                curve.RemoveAt(curve.Count - 1);
            }

            curve.Add(point);
        }

        return high.Mw > low.Mw
            ? unit with { CostCurve = curve, EnergyCostPerMwh = Slope(low, high) }
            : unit with { CostCurve = [low], EnergyCostPerMwh = low.Mw > 0 ? low.CostPerHour / low.Mw : 0 };
    }

    /// <param name="steps">Sorted by time off.</param>
    /// <returns>The step at fault and the cause, or null.</returns>
    public static (int Step, string Cause)? Fault(IReadOnlyList<StartupStep> steps)
    {
        for (var at = 1; at < steps.Count; at++)
        {
            if (steps[at].HoursOff <= steps[at - 1].HoursOff)
            {
                return (at, $"there are two start-up costs for {steps[at].HoursOff.Text()} hours off");
            }

            if (steps[at].Cost < steps[at - 1].Cost)
            {
                return (at, "a start after a longer time off cannot cost less");
            }
        }

        return null;
    }

    private static double Slope(CostPoint from, CostPoint to) => (to.CostPerHour - from.CostPerHour) / (to.Mw - from.Mw);

    /// <summary>How far the middle point lies above the line between its neighbours.</summary>
    private static double Bulge(CostPoint left, CostPoint middle, CostPoint right) =>
        middle.CostPerHour - left.CostPerHour - (Slope(left, right) * (middle.Mw - left.Mw));

    private static double RoundingOf(CostPoint point) => 1e-4 * Math.Abs(point.CostPerHour);
}
