using MathNet.Numerics.Distributions;
using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The weights on scenarios among which the second stage takes the worst.</summary>
internal abstract class AmbiguitySet
{
    public static AmbiguitySet Of(StudySettings settings, Scenario[] scenarios)
    {
        double[] nominal = [.. scenarios.Select(scenario => scenario.Probability)];
        var (count, samples, alpha) = (nominal.Length, settings.Samples, settings.Alpha);
        var radius = Math.Log(2 * count / (1 - alpha)) / (2.0 * samples);
        var (theta1, thetaInf) = (settings.Theta1 ?? (count * radius), settings.ThetaInf ?? radius);
        return settings.Ambiguity switch
        {
            AmbiguityKind.Robust => new WorstPeriods(),
            _ when count <= 1 => new NormBall(nominal, 0, 0),
            AmbiguityKind.Stochastic => new NormBall(nominal, 0, 0),
            AmbiguityKind.L1Linf => new NormBall(nominal, theta1, thetaInf),
            AmbiguityKind.L1 => new NormBall(nominal, theta1, 1),
            AmbiguityKind.Linf => new NormBall(nominal, 2, thetaInf),
            AmbiguityKind.Kl => new KlBall(nominal, settings.KlRadius ?? (ChiSquared.InvCDF(count - 1, alpha) / (2.0 * samples))),
            AmbiguityKind.Wasserstein => WassersteinBall.Around(scenarios, settings),
            _ => throw new ArgumentOutOfRangeException(nameof(settings)),
        };
    }

    /// <summary>The weights that make these penalties dearest. Both are by scenario, then period.</summary>
    public abstract double[][] Worst(double[][] penalties);

    /// <summary>Holds <paramref name="recourse"/> above the worst expectation, as far as linear rows can.</summary>
    /// <param name="totals">Each scenario's penalty column.</param>
    /// <param name="penalties">Their parts by scenario, then period.</param>
    public abstract void Constrain(LinearModel model, int recourse, int[] totals, int[][] penalties);
}

/// <summary>A set of distributions over whole scenarios.</summary>
internal abstract class ScenarioSet : AmbiguitySet
{
    public static void AddDistribution(LinearModel model, int recourse, int[] totals, double[] probabilities) =>
        model.AddAtLeast(0, [(recourse, 1), .. totals.Zip(probabilities, (total, probability) => new Term(total, -probability))]);

    public abstract double[] Worst(double[] totals);

    public sealed override double[][] Worst(double[][] penalties) =>
        [.. Worst(Array.ConvertAll(penalties, scenario => scenario.Sum()))
            .Select(probability => Arrays.Of(penalties[0].Length, _ => probability))];
}
