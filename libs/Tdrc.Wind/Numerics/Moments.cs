using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Tdrc.Wind;

/// <summary>The sums XᵀX and XᵀY of a least-squares problem. Sums of parts add up, which makes cross-validation cheap.</summary>
internal sealed class Moments(int features, int targets)
{
    private readonly double[] _lowerGram = new double[features * features];
    private readonly double[] _cross = new double[features * targets];

    public Matrix<double> Gram =>
        Matrix<double>.Build.Dense(features, features, (i, j) => _lowerGram[(Math.Max(i, j) * features) + Math.Min(i, j)]);

    /// <summary>A column for each target.</summary>
    public Matrix<double> Cross => Matrix<double>.Build.Dense(features, targets, _cross);

    public void AddFeatures(ReadOnlySpan<double> x)
    {
        for (var i = 0; i < features; i++)
        {
            Vectors.AddScaled(_lowerGram.AsSpan(i * features), x[..(i + 1)], x[i]);
        }
    }

    public void AddTarget(int target, ReadOnlySpan<double> x, double y) => Vectors.AddScaled(_cross.AsSpan(target * features), x, y);

    public void Add(Moments other)
    {
        Vectors.AddScaled(_lowerGram, other._lowerGram, 1);
        Vectors.AddScaled(_cross, other._cross, 1);
    }

    /// <summary>Ridge regression's matrix. The penalty is relative to each feature's own size; a constant zero gets no weight.</summary>
    public Cholesky<double> Factor(double penalty)
    {
        var gram = Gram;
        for (var i = 0; i < features; i++)
        {
            gram[i, i] += (penalty * gram[i, i]) + 1e-6;
        }

        return gram.Cholesky();
    }

    /// <summary>The weights, a column for each target.</summary>
    public Matrix<double> Solve(double penalty) => Factor(penalty).Solve(Cross);

    /// <summary>By target, the sum of squares that the weights remove from this data.</summary>
    public double[] Gain(Matrix<double> weights) => [.. weights.PointwiseMultiply((2 * Cross) - (Gram * weights)).ColumnSums()];
}
