namespace Tdrc.PowerFlow;

/// <summary>
/// Sparse LU on a 2 by 2 block for each bus and link. The order of elimination and the place of every update are worked out once,
/// so that each Newton step only repeats the arithmetic; a general sparse LU would search for pivots and allocate every time.
/// Pivots are the diagonal blocks, which dominate in a power-flow Jacobian.
/// </summary>
internal sealed class BlockLu
{
    private readonly Elimination _elimination;
    private readonly int[] _order;
    private readonly int[] _start;
    private readonly int[] _later;
    private readonly int[] _updateSlots;

    public BlockLu(int size, IReadOnlyList<(int From, int To)> links)
    {
        _elimination = new Elimination(size, links);
        _order = _elimination.Order;
        _start = _elimination.Start;
        _later = _elimination.Later;
        var pivotRows = Enumerable.Range(0, size).Select(_elimination.LaterThan);
        _updateSlots = [.. from buses in pivotRows from row in buses from column in buses select SlotOf(row, column)];
        Values = new Block[size + (2 * _later.Length)];
    }

    /// <summary>The matrix before <see cref="Factorise"/>, and its factors after. A bus's diagonal block is at its own index.</summary>
    public Block[] Values { get; }

    public int SlotOf(int row, int column)
    {
        if (row == column)
        {
            return row;
        }

        var isUpper = _elimination.Rank[row] < _elimination.Rank[column];
        return _order.Length + _elimination.EntryOf(row, column) + (isUpper ? 0 : _later.Length);
    }

    /// <summary>A singular matrix shows as values that are not finite in the solution.</summary>
    public void Factorise()
    {
        var values = Values.AsSpan();
        var upper = values.Slice(_order.Length, _later.Length);
        var lower = values[(_order.Length + _later.Length)..];
        var update = 0;
        for (var step = 0; step < _order.Length; step++)
        {
            var inverse = values[_order[step]] = values[_order[step]].Inverse();
            var pivotRow = upper[_start[step].._start[step + 1]];
            foreach (ref var below in lower[_start[step].._start[step + 1]])
            {
                var factor = below *= inverse;
                foreach (ref var right in pivotRow)
                {
                    values[_updateSlots[update++]] -= factor * right;
                }
            }
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<Pair> vector)
    {
        var upper = Values.AsSpan(_order.Length, _later.Length);
        var lower = Values.AsSpan(_order.Length + _later.Length);
        for (var step = 0; step < _order.Length; step++)
        {
            var known = vector[_order[step]];
            for (var entry = _start[step]; entry < _start[step + 1]; entry++)
            {
                vector[_later[entry]] -= lower[entry] * known;
            }
        }

        for (var step = _order.Length - 1; step >= 0; step--)
        {
            var rest = vector[_order[step]];
            for (var entry = _start[step]; entry < _start[step + 1]; entry++)
            {
                rest -= upper[entry] * vector[_later[entry]];
            }

            vector[_order[step]] = Values[_order[step]] * rest;
        }
    }

    /// <summary>As <see cref="Solve"/>, for the transposed matrix.</summary>
    public void SolveTransposed(Span<Pair> vector)
    {
        var upper = Values.AsSpan(_order.Length, _later.Length);
        var lower = Values.AsSpan(_order.Length + _later.Length);
        for (var step = 0; step < _order.Length; step++)
        {
            var known = vector[_order[step]] *= Values[_order[step]];
            for (var entry = _start[step]; entry < _start[step + 1]; entry++)
            {
                vector[_later[entry]] -= known * upper[entry];
            }
        }

        for (var step = _order.Length - 1; step >= 0; step--)
        {
            for (var entry = _start[step]; entry < _start[step + 1]; entry++)
            {
                vector[_order[step]] -= vector[_later[entry]] * lower[entry];
            }
        }
    }
}
