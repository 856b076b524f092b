using System.Runtime.CompilerServices;

namespace Tdrc.Solvers;

/// <summary>
/// The rows that the simplex keeps in its basis. Most of a model's rows never bind, so a row joins only once it is violated, and leaves
/// when it has been slack for long.
/// </summary>
internal sealed class ActiveRows
{
    private const int IdleIterations = 1000;

    private readonly ScaledLp _lp;

    /// <summary>By row, the last iteration at which it was seen to bind or to be violated.</summary>
    private readonly long[] _lastNeeded;

    public ActiveRows(ScaledLp lp, ActiveRows? earlier)
    {
        _lp = lp;
        _lastNeeded = new long[lp.RowCount];
        IsActive = new bool[lp.RowCount];
        earlier?.IsActive.CopyTo(IsActive, 0);
    }

    public bool[] IsActive { get; }

    /// <summary>Whether the variable is the slack of a row that is not active.</summary>
    public bool IsLeftOut(int variable) => variable >= _lp.ColumnCount && !IsActive[variable - _lp.ColumnCount];

    public void MarkNeeded(int variable, long iteration)
    {
        if (variable >= _lp.ColumnCount)
        {
            _lastNeeded[variable - _lp.ColumnCount] = iteration;
        }
    }

    /// <summary>Puts the slack of each violated row in the basis.</summary>
    /// <returns>False if there was none.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddViolated(Vertex vertex, double[] lower, double[] upper, long iteration)
    {
        var (values, before) = (vertex.Values, vertex.Basis.Count);
        for (var row = 0; row < IsActive.Length; row++)
        {
            if (IsActive[row])
            {
                continue;
            }

            var (activity, slack) = (0.0, _lp.ColumnCount + row);
            foreach (var (column, value) in _lp.Rows[row][..^1])
            {
                activity += value * values[column];
            }

            if (activity < lower[slack] - DualSimplex.Tolerance || activity > upper[slack] + DualSimplex.Tolerance)
            {
                IsActive[row] = true;
                _lastNeeded[row] = iteration;
                vertex.Basis.Add(slack);
                vertex.Weights[slack] = 1;
            }
        }

        return vertex.Basis.Count > before;
    }

    /// <summary>Takes the slacks of idle rows out of the basis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropIdle(Vertex vertex, long iteration)
    {
        var (basis, kept) = (vertex.Basis, 0);
        for (var position = 0; position < basis.Count; position++)
        {
            var (variable, row) = (basis[position], basis[position] - _lp.ColumnCount);
            if (row >= 0 && iteration - _lastNeeded[row] > IdleIterations)
            {
                IsActive[row] = false;
            }
            else
            {
                basis[kept++] = variable;
            }
        }

        basis.RemoveRange(kept, basis.Count - kept);
    }
}
