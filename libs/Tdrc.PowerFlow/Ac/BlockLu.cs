using CSparse;
using CSparse.Double;
using CSparse.Ordering;

namespace Tdrc.PowerFlow;

/// <summary>
/// Sparse LU on a 2 by 2 block for each bus and link. The order of elimination and the place of every update are worked out once,
/// so that each Newton step only repeats the arithmetic; a general sparse LU would search for pivots and allocate every time.
/// Pivots are the diagonal blocks, which dominate in a power-flow Jacobian.
/// </summary>
internal sealed class BlockLu
{
    private readonly int[] _order;
    private readonly int[] _rank;

    // The pivot of step k links to the buses _later[_start[k].._start[k + 1]], all eliminated after it.
    private readonly int[] _start;
    private readonly int[] _later;
    private readonly int[] _updateSlots;

    public BlockLu(int size, IReadOnlyList<(int From, int To)> links)
    {
        var diagonal = Enumerable.Range(0, size).Select(bus => (From: bus, To: bus));
        var pattern = SparseMatrix.OfIndexed(size, size, links.Concat(diagonal).Select(link => (link.From, link.To, 1.0)));
        _order = AMD.Generate(pattern, ColumnOrdering.MinimumDegreeAtPlusA)[..size];
        _rank = Permutation.Invert(_order);

        SortedSet<int>[] laterRanks = [.. _order.Select(_ => new SortedSet<int>())];
        foreach (var (from, to) in links.Where(link => link.From != link.To))
        {
            laterRanks[Math.Min(_rank[from], _rank[to])].Add(Math.Max(_rank[from], _rank[to]));
        }

        _start = new int[size + 1];
        foreach (var (step, ranks) in laterRanks.Index())
        {
            // Eliminating a bus links its neighbours to each other. The first of them to go passes that on to the rest.
            _start[step + 1] = _start[step] + ranks.Count;
            if (ranks.Count > 1)
            {
                laterRanks[ranks.Min].UnionWith(ranks.Skip(1));
            }
        }

        _later = [.. laterRanks.SelectMany(ranks => ranks).Select(rank => _order[rank])];
        _updateSlots = [.. from ranks in laterRanks from row in ranks from column in ranks select SlotOf(_order[row], _order[column])];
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

        var isUpper = _rank[row] < _rank[column];
        var (step, other) = isUpper ? (_rank[row], column) : (_rank[column], row);
        var entry = Array.IndexOf(_later, other, _start[step], _start[step + 1] - _start[step]);
        return _order.Length + entry + (isUpper ? 0 : _later.Length);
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
