namespace Tdrc.PowerFlow;

/// <summary>
/// L·D·Lᵀ of a symmetric matrix of whole numbers modulo a prime. Nothing is rounded, so a pivot is zero or it is not, however large the
/// matrix. The unknown of a zero pivot is free, and a solution leaves it at 0.
/// </summary>
internal sealed class ModularCholesky(SymmetricPattern pattern)
{
    public const long Prime = int.MaxValue;

    private readonly int[] _order = pattern.Elimination.Order;

    /// <summary>The matrix, and after <see cref="Factorise"/> L and the inverse of D. Each is nearer to 0 than the prime is.</summary>
    public long[] Values { get; } = new long[pattern.SlotCount];

    public bool IsFree(int bus) => Values[bus] == 0;

    public void Factorise()
    {
        var original = new long[pattern.Size];
        var update = 0;
        for (var step = 0; step < _order.Length; step++)
        {
            var inverse = Values[_order[step]] = InverseOf(Values[_order[step]]);
            var column = Values.AsSpan(pattern.ColumnOf(step));
            for (var row = 0; row < column.Length; row++)
            {
                original[row] = column[row];
                column[row] = column[row] * inverse % Prime;
                foreach (var right in original.AsSpan(0, row + 1))
                {
                    ref var value = ref Values[pattern.UpdateSlots[update++]];
                    value = (value - (column[row] * right)) % Prime;
                }
            }
        }
    }

    /// <summary>Replaces a right-hand side by a solution.</summary>
    public void Solve(long[] vector)
    {
        for (var step = 0; step < _order.Length; step++)
        {
            var column = Values.AsSpan(pattern.ColumnOf(step));
            var buses = pattern.BusesOf(step);
            for (var row = 0; row < buses.Length; row++)
            {
                vector[buses[row]] = (vector[buses[row]] - (column[row] * vector[_order[step]])) % Prime;
            }
        }

        for (var step = _order.Length - 1; step >= 0; step--)
        {
            var rest = Values[_order[step]] * vector[_order[step]] % Prime;
            var column = Values.AsSpan(pattern.ColumnOf(step));
            var buses = pattern.BusesOf(step);
            for (var row = 0; row < buses.Length; row++)
            {
                rest = (rest - (column[row] * vector[buses[row]])) % Prime;
            }

            vector[_order[step]] = rest;
        }
    }

    // By Fermat's little theorem it is the power Prime - 2, which leaves 0 at 0.
    private static long InverseOf(long value)
    {
        var inverse = 1L;
        for (var exponent = Prime - 2; exponent > 0; exponent /= 2)
        {
            inverse = long.IsOddInteger(exponent) ? inverse * value % Prime : inverse;
            value = value * value % Prime;
        }

        return inverse;
    }
}
