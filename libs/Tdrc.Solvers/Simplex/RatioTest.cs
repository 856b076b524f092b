using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

/// <summary>
/// Chooses the variable that enters the basis. One that cannot close the violation by itself flips to its other bound, and the step goes
/// on past it. Among near ties the largest pivot wins, as Harris proposed.
/// </summary>
internal sealed class RatioTest(Vertex vertex, double[] lower, double[] upper)
{
    public const int None = -1;

    /// <summary>In $ for a scaled unit.</summary>
    public const double CostTolerance = 1e-6;

    private const double SmallestPivot = 1e-9;

    private readonly Candidate[] _candidates = new Candidate[lower.Length];

    /// <summary>The variables that the last choice passed.</summary>
    public List<int> Flips { get; } = [];

    /// <param name="row">The leaving variable's row of the tableau.</param>
    /// <param name="excess">How far that variable lies above its upper bound or, if negative, below its lower.</param>
    /// <returns><see cref="None"/> if all variables together cannot close the violation.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Choose(SparseVector row, double excess)
    {
        var candidates = Gather(row, Math.Sign(excess));
        var violation = Math.Abs(excess);
        Flips.Clear();
        while (candidates.Length > 0)
        {
            var longestStep = double.PositiveInfinity;
            foreach (ref var candidate in candidates)
            {
                longestStep = Math.Min(longestStep, candidate.LongestStep);
            }

            var (best, bestPivot, flipped, kept) = (None, 0.0, Flips.Count, 0);
            foreach (var candidate in candidates)
            {
                if (candidate.Step > longestStep)
                {
                    candidates[kept++] = candidate;
                    continue;
                }

                Flips.Add(candidate.Variable);
                violation -= candidate.Pivot * (upper[candidate.Variable] - lower[candidate.Variable]);
                if (candidate.Pivot > bestPivot)
                {
                    (best, bestPivot) = (candidate.Variable, candidate.Pivot);
                }
            }

            if (violation <= DualSimplex.Tolerance)
            {
                Flips.RemoveRange(flipped, Flips.Count - flipped);
                return best;
            }

            candidates = candidates[..kept];
        }

        return None;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Candidate> Gather(SparseVector row, int sign)
    {
        var (values, reducedCosts, positions) = (vertex.Values, vertex.ReducedCosts, vertex.Positions);
        var count = 0;
        for (var j = row.After(SparseVector.End); j != SparseVector.End; j = row.After(j))
        {
            var pivot = sign * row[j];
            var helps = pivot > SmallestPivot ? values[j] < upper[j] : pivot < -SmallestPivot && values[j] > lower[j];
            if (helps && positions[j] == Vertex.Nonbasic)
            {
                var (size, step) = (Math.Abs(pivot), reducedCosts[j] / pivot);
                _candidates[count++] = new Candidate(j, size, step, Math.Max(0, step + (CostTolerance / size)));
            }
        }

        return _candidates.AsSpan(0, count);
    }

    /// <param name="Step">The dual step at which its reduced cost changes sign.</param>
    /// <param name="LongestStep">The same, with the tolerance.</param>
    private readonly record struct Candidate(int Variable, double Pivot, double Step, double LongestStep);
}
