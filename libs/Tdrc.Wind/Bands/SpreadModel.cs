using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Tdrc.Wind;

/// <summary>The size of error to expect in given conditions: its mean square is exp(weights · conditions).</summary>
internal sealed class SpreadModel
{
    private const int Iterations = 10;
    private const double Damping = 0.7;

    /// <summary>A condition earns half its weight from this many independent errors. A year has only some 700 at a day's lead.</summary>
    private const double ErrorsForHalfWeight = 300;

    /// <summary>One freak error may pull only so hard: this many times the expected square.</summary>
    private const double LargestRatio = 40;

    private readonly (double Mean, double Sigma)[] _scales;
    private readonly double[] _weights;
    private readonly double _least;
    private readonly double _most;

    /// <param name="conditions">By error; the first is the constant 1.</param>
    /// <param name="used">How many of the conditions, from the first, may get a weight.</param>
    /// <param name="independentErrors">What the errors are worth, as neighbours in time share most of theirs.</param>
    public SpreadModel(double[][] conditions, int used, double[] errors, double independentErrors)
    {
        _scales = [(0, 1), .. Enumerable.Range(1, used - 1).Select(i => Array.ConvertAll(conditions, x => x[i]).MeanStandardDeviation())];
        var standard = Array.ConvertAll(conditions, Standardise);
        var penalty = ErrorsForHalfWeight / independentErrors;
        var moments = new Moments(used, 0);
        Array.ForEach(standard, x => moments.AddFeatures(x));
        var curvature = moments.Factor(penalty);
        _weights = new double[used];
        _weights[0] = Math.Log(errors.Average(error => error * error) + 1e-12);

        // Fisher scoring for a gamma regression with a log link, whose curvature is the same at every step.
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var slope = _weights.Select((weight, i) => i == 0 ? 0 : -penalty * errors.Length * weight).ToArray();
            for (var i = 0; i < errors.Length; i++)
            {
                var ratio = errors[i] * errors[i] * Math.Exp(-Vectors.Dot(standard[i], _weights));
                Vectors.AddScaled(slope, standard[i], Math.Min(ratio, LargestRatio) - 1);
            }

            Vectors.AddScaled(_weights, curvature.Solve(CreateVector.Dense(slope)).AsArray(), Damping);
        }

        var fitted = Array.ConvertAll(standard, x => Vectors.Dot(x, _weights));
        (_least, _most) = (fitted.Min(), fitted.Max());
    }

    /// <summary>Conditions unlike any in the history give no more than the narrowest or widest spread in it.</summary>
    public double At(double[] conditions) => 1e-5 + Math.Exp(Math.Clamp(Vectors.Dot(Standardise(conditions), _weights), _least, _most) / 2);

    private double[] Standardise(double[] conditions)
    {
        var standard = new double[_scales.Length];
        for (var i = 0; i < standard.Length; i++)
        {
            standard[i] = _scales[i].Sigma > 1e-6 ? (conditions[i] - _scales[i].Mean) / _scales[i].Sigma : 0;
        }

        return standard;
    }
}
