namespace Tdrc.Wind;

/// <summary>How far errors reach on one side, given the conditions: the root of their mean square there, as exp(weights · conditions).</summary>
internal sealed class SpreadModel
{
    private const int Iterations = 12;

    private readonly double[] _weights;
    private readonly double _least;
    private readonly double _most;

    /// <param name="conditions">Standardised, with a 1 first.</param>
    /// <param name="errors">Positive on this side.</param>
    /// <param name="independentErrors">How many of the errors count as independent. With few, the conditions get little weight.</param>
    public SpreadModel(double[][] conditions, double[] errors, double independentErrors)
    {
        var squares = Array.ConvertAll(errors, error => Math.Pow(Math.Max(error, 0), Power));
        var penalty = 60 / independentErrors;
        var moments = new Moments(conditions[0].Length, 0);
        Array.ForEach(conditions, x => moments.AddFeatures(x));
        var curvature = moments.Factor(penalty);
        _weights = new double[conditions[0].Length];
        _weights[0] = Math.Log(squares.Average() + 1e-12);

        // Fisher scoring for a gamma regression with a log link, whose curvature is the same at every step.
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var slope = _weights.Select((weight, i) => i == 0 ? 0 : -penalty * errors.Length * weight).ToArray();
            for (var i = 0; i < squares.Length; i++)
            {
                // One freak error may pull only so hard.
                var ratio = squares[i] > 0 ? Math.Min(squares[i] * Math.Exp(-Vectors.Dot(conditions[i], _weights)), Cap) : 0;
                Vectors.AddScaled(slope, conditions[i], ratio - 1);
            }

            Vectors.AddScaled(_weights, curvature.Solve(MathNet.Numerics.LinearAlgebra.CreateVector.Dense(slope)).AsArray(), 0.7);
        }

        var fitted = Array.ConvertAll(conditions, x => Vectors.Dot(x, _weights));
        (_least, _most) = (fitted.Min(), fitted.Max());
    }

    private const double Power = 2;
    private const double Cap = 40;

    /// <summary>Conditions unlike any in the history give no more than the narrowest or widest spread in it.</summary>
    public double At(double[] conditions) => 1e-5 + Math.Exp(Math.Clamp(Vectors.Dot(conditions, _weights), _least, _most) / Power);
}
