using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The distributions within a Kullback-Leibler divergence of the nominal one.</summary>
internal sealed class KlBall(double[] nominal, double radius) : ScenarioSet
{
    /// <summary>The worst is the nominal distribution tilted by exp(tilt · penalty); the divergence grows with the tilt.</summary>
    public override double[] Worst(double[] totals)
    {
        var possible = totals.Where((_, s) => nominal[s] > 0).ToList();
        var (highest, spread) = (possible.Max(), possible.Max() - possible.Min());
        if (spread <= 0 || radius <= 0)
        {
            return nominal;
        }

        double[] Tilted(double logTilt)
        {
            var weights =
                Arrays.Of(totals.Length, s => nominal[s] * Math.Exp(Math.Exp(logTilt) * Math.Min(0, totals[s] - highest) / spread));
            var sum = weights.Sum();
            return Array.ConvertAll(weights, weight => weight / sum);
        }

        var (inside, outside) = (-40.0, 40.0);
        while (outside - inside > 1e-13)
        {
            var middle = (inside + outside) / 2;
            var divergence = Tilted(middle).Zip(nominal, (p, p0) => p > 0 ? p * Math.Log(p / p0) : 0).Sum();
            (inside, outside) = divergence <= radius ? (middle, outside) : (inside, middle);
        }

        return Tilted(inside);
    }

    /// <summary>The ball is round, so other distributions follow as cuts.</summary>
    public override void Constrain(LinearModel model, int recourse, int[] totals, int[][] penalties) =>
        AddDistribution(model, recourse, totals, nominal);
}
