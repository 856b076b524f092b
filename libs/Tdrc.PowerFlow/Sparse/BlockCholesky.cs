namespace Tdrc.PowerFlow;

/// <summary>L·D·Lᵀ of a positive definite matrix of 2 by 2 blocks, and the entries of its inverse that lie within the pattern.</summary>
internal sealed class BlockCholesky(SymmetricPattern pattern)
{
    private readonly int[] _order = pattern.Elimination.Order;
    private readonly Block[] _column = new Block[pattern.Size];

    /// <summary>The matrix; after <see cref="Factorise"/> L and the inverse of D; after <see cref="Invert"/> the inverse.</summary>
    public Block[] Values { get; } = new Block[pattern.SlotCount];

    /// <summary>A singular matrix shows as values that are not finite in the solution.</summary>
    public void Factorise()
    {
        var values = Values.AsSpan();
        var slots = pattern.UpdateSlots;
        var update = 0;
        for (var step = 0; step < _order.Length; step++)
        {
            var inverse = values[_order[step]] = Symmetric(values[_order[step]]).Inverse();
            var column = values[pattern.ColumnOf(step)];
            for (var row = 0; row < column.Length; row++)
            {
                _column[row] = column[row].Transposed;
                var factor = column[row] *= inverse;
                foreach (ref var right in _column.AsSpan(0, row + 1))
                {
                    values[slots[update++]] -= factor * right;
                }
            }
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<Pair> vector)
    {
        for (var step = 0; step < _order.Length; step++)
        {
            var known = vector[_order[step]];
            var column = Values.AsSpan(pattern.ColumnOf(step));
            var buses = pattern.BusesOf(step);
            for (var row = 0; row < buses.Length; row++)
            {
                vector[buses[row]] -= column[row] * known;
            }
        }

        for (var step = _order.Length - 1; step >= 0; step--)
        {
            var rest = Values[_order[step]] * vector[_order[step]];
            var column = Values.AsSpan(pattern.ColumnOf(step));
            var buses = pattern.BusesOf(step);
            for (var row = 0; row < buses.Length; row++)
            {
                rest -= vector[buses[row]] * column[row];
            }

            vector[_order[step]] = rest;
        }
    }

    /// <summary>Takahashi's recurrence: each column of the inverse follows from that of L and from the inverse's later columns.</summary>
    public void Invert()
    {
        var values = Values.AsSpan();
        var slots = pattern.UpdateSlots;
        var update = slots.Length;
        for (var step = _order.Length - 1; step >= 0; step--)
        {
            var column = values[pattern.ColumnOf(step)];
            var factors = _column.AsSpan(0, column.Length);
            column.CopyTo(factors);
            column.Clear();
            for (var row = column.Length - 1; row >= 0; row--)
            {
                var sum = column[row] - (values[slots[--update]] * factors[row]);
                for (var other = row - 1; other >= 0; other--)
                {
                    var between = values[slots[--update]];
                    sum -= between * factors[other];
                    column[other] -= between.Transposed * factors[row];
                }

                column[row] = sum;
                values[_order[step]] -= factors[row].Transposed * sum;
            }

            values[_order[step]] = Symmetric(values[_order[step]]);
        }
    }

    // Rounding leaves a diagonal block a little lopsided. The other blocks are symmetric by their storage, and it would grow at each step.
    private static Block Symmetric(in Block block) => block with { B = (block.B + block.C) / 2, C = (block.B + block.C) / 2 };
}
