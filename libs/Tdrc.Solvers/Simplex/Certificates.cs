using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

/// <summary>
/// What a sum of rows proves. It is worked out afresh from the model, so rounding in the simplex only weakens it, as long as no variable
/// without bounds lies further than <see cref="Reach"/> from its value at the vertex.
/// </summary>
internal sealed class Certificates(ScaledLp lp, Vertex vertex, double[] lower, double[] upper)
{
    /// <summary>How far a variable with no bound is taken to reach, so that rounding in its reduced cost is charged for.</summary>
    private const double Reach = 1e3;

    /// <summary>Rows sum to 0, so the true costs less any sum of rows give the same objective. This is its least within bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Bound(SparseVector row)
    {
        var (costs, bound) = (lp.Costs, lp.Offset);
        for (var j = 0; j < costs.Length; j++)
        {
            bound += Least(j, costs[j] - row[j]);
        }

        return bound;
    }

    /// <summary>Farkas's proof: within the bounds, this multiple of the row stays above 0.</summary>
    public bool RowCannotHold(SparseVector row, int sign)
    {
        var least = 0.0;
        for (var j = row.After(SparseVector.End); j != SparseVector.End; j = row.After(j))
        {
            least += Least(j, sign * row[j]);
        }

        return least > DualSimplex.Tolerance / 10;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Least(int j, double cost)
    {
        if (cost == 0)
        {
            return 0;
        }

        var value = cost > 0 ? lower[j] : upper[j];
        return double.IsFinite(value) ? cost * value : (cost * vertex.Values[j]) - (Math.Abs(cost) * Reach);
    }
}
