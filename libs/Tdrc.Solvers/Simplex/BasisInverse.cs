using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>The inverse of a basis in product form: LU factors, and one update for each exchange since.</summary>
internal sealed class BasisInverse(ScaledLp lp, bool[] isActive)
{
    private const int MostUpdates = 200;

    /// <summary>Factoring costs about as much as this many entries of updates for each row.</summary>
    private const int FactorWorkPerRow = 40;

    private readonly LuFactors _factors = new(lp, isActive);
    private readonly SparseMatrix _updates = new();
    private readonly List<Entry> _pivots = [];
    private long _updateWork;

    public int UpdateCount => _pivots.Count;

    /// <summary>Whether the updates have by now cost as much as new factors would.</summary>
    public bool IsStale => UpdateCount >= MostUpdates || _updateWork > (long)FactorWorkPerRow * lp.RowCount;

    /// <inheritdoc cref="LuFactors.Factor"/>
    public bool Factor(List<int> basis)
    {
        Undo(0);
        _updateWork = 0;
        return _factors.Factor(CollectionsMarshal.AsSpan(basis));
    }

    /// <summary>Goes back to an earlier basis since the last factors.</summary>
    public void Undo(int updateCount)
    {
        _updates.Truncate(updateCount);
        CollectionsMarshal.SetCount(_pivots, updateCount);
    }

    /// <summary>Adds a variable's column to a vector that is to be solved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddColumn(SparseVector vector, int variable, double factor)
    {
        foreach (var (row, value) in lp.Columns[variable])
        {
            if (_factors.StepOfRow[row] is var step and not LuFactors.Inactive)
            {
                vector[step] += factor * value;
            }
        }
    }

    /// <summary>Turns a sum of columns into the basic variables that make it up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(SparseVector vector)
    {
        _factors.Solve(vector);
        for (var update = 0; update < _pivots.Count; update++)
        {
            var (position, pivot) = _pivots[update];
            if (Math.Abs(vector[position]) > 1e-13)
            {
                vector[position] /= pivot;
                vector.Add(_updates[update], -vector[position]);
            }
        }
    }

    /// <summary>Turns weights on the basic variables into those on the rows which give them, and sums the rows so weighted.</summary>
    /// <param name="sum">By variable.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CombineRows(SparseVector weights, SparseVector sum)
    {
        for (var update = _pivots.Count - 1; update >= 0; update--)
        {
            var (position, pivot) = _pivots[update];
            var rest = weights[position];
            foreach (var (index, value) in _updates[update])
            {
                rest -= value * weights[index];
            }

            if (rest != 0 || weights[position] != 0)
            {
                weights[position] = rest / pivot;
            }
        }

        _updateWork += _updates.EntryCount;
        _factors.SolveTransposed(weights);
        sum.Clear();
        for (var step = weights.After(SparseVector.End); step != SparseVector.End; step = weights.After(step))
        {
            sum.Add(lp.Rows[_factors.RowOfStep[step]], weights[step]);
        }
    }

    /// <param name="column">The entering variable's, solved.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Exchange(int position, SparseVector column)
    {
        for (var index = column.After(SparseVector.End); index != SparseVector.End; index = column.After(index))
        {
            if (index != position && Math.Abs(column[index]) > 1e-13)
            {
                _updates.Add(index, column[index]);
            }
        }

        _updates.EndLine();
        _pivots.Add(new Entry(position, column[position]));
    }
}
