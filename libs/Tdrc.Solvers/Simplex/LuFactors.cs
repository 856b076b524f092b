using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Tdrc.Solvers;

/// <summary>
/// A basis as L times U. Slacks and singletons are pivoted first, which needs no arithmetic and leaves a small nucleus. Vectors are
/// indexed by pivot step, for rows and basic variables alike.
/// </summary>
internal sealed class LuFactors(ScaledLp lp, bool[] isActive)
{
    /// <summary>The step of a row that is left out.</summary>
    public const int Inactive = -2;

    private const int Unpivoted = -1;

    /// <summary>A pivot must be this share of its column's largest entry. Among those, the sparsest row is taken.</summary>
    private const double PivotShare = 0.1;

    private const double Negligible = 1e-13;

    private readonly SparseMatrix _lowerColumns = new();
    private readonly SparseMatrix _upperColumns = new();
    private readonly SparseMatrix _lowerRows = new();
    private readonly SparseMatrix _upperRows = new();
    private readonly double[] _pivots = new double[lp.RowCount];
    private readonly int[] _variables = new int[lp.RowCount];

    /// <summary>How many entries each column and row has in the part that is not yet pivoted. A column outside it has none.</summary>
    private readonly int[] _columnCounts = new int[lp.VariableCount];
    private readonly int[] _rowCounts = new int[lp.RowCount];
    private readonly List<int> _pending = [];
    private readonly Queue<int> _singletons = [];
    private readonly List<Entry> _eliminated = [];

    /// <summary>A column in elimination: its pivoted rows by step, and after them the others by row.</summary>
    private readonly SparseVector _work = new(2 * lp.RowCount);

    public int[] StepOfRow { get; } = new int[lp.RowCount];

    public int[] RowOfStep { get; } = new int[lp.RowCount];

    /// <param name="basis">The basic variables. They are put in the order of their steps.</param>
    /// <returns>False if the basis is singular.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(Span<int> basis)
    {
        _lowerColumns.Truncate(0);
        _upperColumns.Truncate(0);
        _pending.Clear();
        for (var row = 0; row < isActive.Length; row++)
        {
            StepOfRow[row] = isActive[row] ? Unpivoted : Inactive;
        }

        foreach (var variable in basis)
        {
            if (variable >= lp.ColumnCount)
            {
                Pivot(variable, lp.Columns[variable], variable - lp.ColumnCount);
            }
            else
            {
                _pending.Add(variable);
            }
        }

        PivotColumnSingletons();
        PivotRowSingletons();
        if (!PivotNucleus() || _upperColumns.LineCount < basis.Length)
        {
            Array.Clear(_columnCounts);
            return false;
        }

        for (var step = 0; step < basis.Length; step++)
        {
            foreach (ref var entry in _lowerColumns[step])
            {
                entry = entry with { Index = StepOfRow[entry.Index] };
            }
        }

        _lowerRows.Transpose(_lowerColumns, basis.Length);
        _upperRows.Transpose(_upperColumns, basis.Length);
        _variables.AsSpan(0, basis.Length).CopyTo(basis);
        return true;
    }

    /// <summary>Multiplies by the basis's inverse.</summary>
    public void Solve(SparseVector vector)
    {
        Forwards(vector, _lowerColumns, null);
        Backwards(vector, _upperColumns, _pivots);
    }

    /// <summary>Multiplies by the transpose of the basis's inverse.</summary>
    public void SolveTransposed(SparseVector vector)
    {
        Forwards(vector, _upperRows, _pivots);
        Backwards(vector, _lowerRows, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forwards(SparseVector vector, SparseMatrix lines, double[]? pivots)
    {
        for (var step = vector.After(SparseVector.End); step != SparseVector.End; step = vector.After(step))
        {
            Substitute(vector, lines, pivots, step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backwards(SparseVector vector, SparseMatrix lines, double[]? pivots)
    {
        for (var step = vector.Before(lines.LineCount); step != SparseVector.End; step = vector.Before(step))
        {
            Substitute(vector, lines, pivots, step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Substitute(SparseVector vector, SparseMatrix lines, double[]? pivots, int step)
    {
        var value = vector[step];
        if (Math.Abs(value) < Negligible)
        {
            vector.Remove(step);
            return;
        }

        if (pivots is not null)
        {
            vector[step] = value /= pivots[step];
        }

        vector.Add(lines[step], -value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PivotColumnSingletons()
    {
        foreach (var variable in _pending)
        {
            foreach (var entry in lp.Columns[variable])
            {
                _columnCounts[variable] += StepOfRow[entry.Index] == Unpivoted ? 1 : 0;
            }

            if (_columnCounts[variable] == 1)
            {
                _singletons.Enqueue(variable);
            }
        }

        while (_singletons.TryDequeue(out var variable))
        {
            foreach (var (row, _) in lp.Columns[variable])
            {
                if (StepOfRow[row] != Unpivoted)
                {
                    continue;
                }

                Pivot(variable, lp.Columns[variable], row);
                foreach (var (other, _) in lp.Rows[row])
                {
                    if (_columnCounts[other] > 0 && --_columnCounts[other] == 1)
                    {
                        _singletons.Enqueue(other);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PivotRowSingletons()
    {
        Array.Clear(_rowCounts);
        foreach (var variable in _pending)
        {
            foreach (var (row, _) in _columnCounts[variable] > 0 ? lp.Columns[variable] : [])
            {
                if (StepOfRow[row] == Unpivoted && ++_rowCounts[row] == 1)
                {
                    _singletons.Enqueue(row);
                }
            }
        }

        while (_singletons.TryDequeue(out var row))
        {
            foreach (var (variable, _) in _rowCounts[row] == 1 ? lp.Rows[row] : [])
            {
                if (_columnCounts[variable] == 0)
                {
                    continue;
                }

                Pivot(variable, lp.Columns[variable], row);
                foreach (var (other, _) in lp.Columns[variable])
                {
                    if (StepOfRow[other] == Unpivoted && --_rowCounts[other] == 1)
                    {
                        _singletons.Enqueue(other);
                    }
                }

                _rowCounts[row] = 0;
            }
        }
    }

    /// <summary>The sparsest columns go first.</summary>
    private bool PivotNucleus()
    {
        _pending.RemoveAll(variable => _columnCounts[variable] == 0);
        _pending.Sort((one, other) => _columnCounts[one] != _columnCounts[other] ? _columnCounts[one] - _columnCounts[other] : one - other);
        return _pending.TrueForAll(Eliminate);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate(int variable)
    {
        void Add(ReadOnlySpan<Entry> byRow, double factor)
        {
            foreach (var (row, value) in byRow)
            {
                if (StepOfRow[row] is var step and not Inactive)
                {
                    _work[step == Unpivoted ? lp.RowCount + row : step] += factor * value;
                }
            }
        }

        Add(lp.Columns[variable], 1);
        _eliminated.Clear();
        var largest = 0.0;
        for (var index = _work.After(SparseVector.End); index != SparseVector.End; index = _work.After(index))
        {
            var value = _work[index];
            _work.Remove(index);
            if (Math.Abs(value) < Negligible)
            {
                continue;
            }

            if (index < lp.RowCount)
            {
                _eliminated.Add(new Entry(RowOfStep[index], value));
                Add(_lowerColumns[index], -value);
            }
            else
            {
                _eliminated.Add(new Entry(index - lp.RowCount, value));
                largest = Math.Max(largest, Math.Abs(value));
            }
        }

        var best = Unpivoted;
        foreach (var (row, value) in _eliminated)
        {
            if (StepOfRow[row] == Unpivoted && Math.Abs(value) >= PivotShare * largest
                && (best == Unpivoted || _rowCounts[row] < _rowCounts[best]))
            {
                best = row;
            }
        }

        if (largest < 1e-11)
        {
            return false;
        }

        Pivot(variable, CollectionsMarshal.AsSpan(_eliminated), best);
        return true;
    }

    /// <param name="column">By row, with all earlier steps applied.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pivot(int variable, ReadOnlySpan<Entry> column, int pivotRow)
    {
        var step = _upperColumns.LineCount;
        foreach (var (row, value) in column)
        {
            if (row == pivotRow)
            {
                _pivots[step] = value;
            }
        }

        foreach (var (row, value) in column)
        {
            if (StepOfRow[row] >= 0)
            {
                _upperColumns.Add(StepOfRow[row], value);
            }
            else if (StepOfRow[row] == Unpivoted && row != pivotRow)
            {
                _lowerColumns.Add(row, value / _pivots[step]);
            }
        }

        _upperColumns.EndLine();
        _lowerColumns.EndLine();
        _columnCounts[variable] = 0;
        _variables[step] = variable;
        StepOfRow[pivotRow] = step;
        RowOfStep[step] = pivotRow;
    }
}
