using MathNet.Numerics;
using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>The worst expectation over an ambiguity set, as the minimum of its Lagrangian dual. The engine builds the primal.</summary>
internal static class WorstCaseAudit
{
    public static double Expectation(StudySettings settings, IReadOnlyList<WindScenario> scenarios, double[] costs)
    {
        var total = scenarios.Sum(scenario => scenario.Probability);
        (double P, double Cost)[] points = [.. scenarios.Zip(costs, (scenario, cost) => (scenario.Probability / total, cost))];
        var thetaInf = Math.Log(2.0 * points.Length / (1 - settings.Alpha)) / 2 / settings.Samples;
        var theta1 = settings.Theta1 ?? (points.Length * thetaInf);
        return (costs.Max() > costs.Min() ? settings.Ambiguity : AmbiguityKind.Stochastic) switch
        {
            AmbiguityKind.L1Linf => InNorms(points, theta1, settings.ThetaInf ?? thetaInf),
            AmbiguityKind.L1 => InNorms(points, theta1, 1),
            AmbiguityKind.Linf => InNorms(points, 2, settings.ThetaInf ?? thetaInf),
            AmbiguityKind.Kl when settings.KlRadius is not 0 => InDivergence(
                [.. points.Where(point => point.P > 0)],
                settings.KlRadius
                    ?? (SpecialFunctions.GammaLowerRegularizedInv((points.Length - 1) / 2.0, settings.Alpha) / settings.Samples)),
            AmbiguityKind.Wasserstein => InTransport(settings, scenarios, points),
            _ => points.Sum(point => point.P * point.Cost),
        };
    }

    // Scenarios dearer than one level gain probability and those cheaper than another lose it; the best levels are among the costs.
    private static double InNorms((double P, double Cost)[] points, double theta1, double thetaInf)
    {
        double Dual(double low, double high) => (theta1 * (high - low) / 2) + points.Sum(point =>
            (point.P * point.Cost) + (thetaInf * Math.Max(0, point.Cost - high))
            + (Math.Min(thetaInf, point.P) * Math.Max(0, low - point.Cost)));
        return points.Min(low => points.Where(high => high.Cost >= low.Cost).Min(high => Dual(low.Cost, high.Cost)));
    }

    private static double InDivergence((double P, double Cost)[] points, double radius)
    {
        var highest = points.Max(point => point.Cost);
        return highest + Minimum(
            price => price * (radius + Math.Log(points.Sum(point => point.P * Math.Exp((point.Cost - highest) / price)))),
            (1 + highest) / Math.Min(1, Math.Sqrt(radius)));
    }

    private static double InTransport(StudySettings settings, IReadOnlyList<WindScenario> scenarios, (double P, double Cost)[] points)
    {
        double[][] flat = [.. scenarios.Select(scenario =>
            scenario.WindMw.SelectMany(farm => farm)
                .Concat(scenario.LoadErrorMw ?? new double[scenarios.Max(any => any.LoadErrorMw?.Count ?? 0)]).ToArray())];
        double[][] apart = [.. flat.Select(a => flat.Select(b => Distance.Manhattan(a, b)).ToArray())];
        double[] lengths = [.. apart.SelectMany(row => row).Where(length => length > 0).DefaultIfEmpty(1)];
        var radius = settings.WassersteinRadius ?? (lengths.Max() * Math.Sqrt(-2 * Math.Log(1 - settings.Alpha) / settings.Samples));
        return Minimum(
            price => (price * radius)
                + points.Select((from, i) => from.P * points.Select((to, j) => to.Cost - (price * apart[i][j])).Max()).Sum(),
            points.Max(point => point.Cost) / lengths.Min());
    }

    // Ternary search for the minimum of a convex function between 0 and the upper end.
    private static double Minimum(Func<double, double> convex, double upper)
    {
        var lower = 0.0;
        for (var step = 0; step < 120; step++)
        {
            var (left, right) = (double.Lerp(lower, upper, 1 / 3.0), double.Lerp(lower, upper, 2 / 3.0));
            (lower, upper) = convex(left) <= convex(right) ? (lower, right) : (left, upper);
        }

        return convex(upper);
    }
}
