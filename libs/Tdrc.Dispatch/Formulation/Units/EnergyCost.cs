using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The cost of output: one price, or a convex curve whose end pieces run on beyond its points.</summary>
internal static class EnergyCost
{
    public static double PerHour(Unit unit, double mw)
    {
        var curve = unit.CostCurve;
        if (curve.Count < 2)
        {
            return curve.Count == 1 ? curve[0].CostPerHour : unit.EnergyCostPerMwh * mw;
        }

        var piece = 0;
        while (piece < curve.Count - 2 && curve[piece + 1].Mw <= mw)
        {
            piece++;
        }

        var (left, right) = (curve[piece], curve[piece + 1]);
        return double.Lerp(left.CostPerHour, right.CostPerHour, (mw - left.Mw) / (right.Mw - left.Mw));
    }

    /// <summary>The least output, the kinks of the cost, and the most output.</summary>
    public static double[] EdgesMw(UnitLimits limits, int t)
    {
        var (minMw, maxMw) = (limits.MinMw[t], limits.MaxMw[t]);
        return [minMw, .. limits.Unit.CostCurve.Select(point => point.Mw).Where(mw => mw > minMw + 1e-6 && mw < maxMw - 1e-6), maxMw];
    }

    public static void Add(LinearModel model, UnitColumns unit, double hours)
    {
        var limits = unit.Limits;
        double Cost(double mw) => PerHour(limits.Unit, mw) * hours;
        double Slope(double fromMw, double toMw) => toMw > fromMw ? (Cost(toMw) - Cost(fromMw)) / (toMw - fromMw) : 0;
        for (var t = 0; t < unit.Periods; t++)
        {
            var (minMw, maxMw) = (limits.MinMw[t], limits.MaxMw[t]);
            var edgesMw = EdgesMw(limits, t);
            var slope = edgesMw.Length == 2 ? Slope(minMw, maxMw) : 0;
            model.SetCost(unit.Output[t], slope);
            model.SetCost(unit.On[t], model.Columns[unit.On[t]].Cost + Cost(minMw) - (slope * minMw));
            if (edgesMw.Length == 2)
            {
                continue;
            }

            List<Term> sum = [(unit.Output[t], -1), (unit.On[t], minMw)];
            foreach (var (fromMw, toMw) in edgesMw.Zip(edgesMw.Skip(1)))
            {
                var piece = model.AddColumn(0, toMw - fromMw, Slope(fromMw, toMw));
                sum.Add((piece, 1));

                // A piece is open while the unit is on, but for the part above a start-up or shut-down limit.
                Term Closed(int column, double limitMw) => (column, toMw - Math.Clamp(limitMw, fromMw, toMw));
                Term[] stops = t + 1 < unit.Periods ? [Closed(unit.Stop[t + 1], limits.StopMw[t + 1])] : [];
                OutputRows.AddCap(
                    model, unit, [(piece, 1), (unit.On[t], fromMw - toMw)], [Closed(unit.Start[t], limits.StartMw[t])], stops);
            }

            // Output is the minimum plus the pieces.
            model.AddEqual(0, [.. sum]);
        }
    }
}
