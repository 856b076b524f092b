using CSparse;
using CSparse.Double;
using CSparse.Ordering;

namespace Tdrc.PowerFlow;

/// <summary>An order of elimination that keeps a matrix over buses sparse, and the entries that its factors then have.</summary>
internal sealed class Elimination
{
    public Elimination(int size, IReadOnlyList<(int From, int To)> links)
    {
        var diagonal = Enumerable.Range(0, size).Select(bus => (From: bus, To: bus));
        var pattern = SparseMatrix.OfIndexed(size, size, links.Concat(diagonal).Select(link => (link.From, link.To, 1.0)));
        Order = AMD.Generate(pattern, ColumnOrdering.MinimumDegreeAtPlusA)[..size];
        Rank = Permutation.Invert(Order);

        SortedSet<int>[] laterRanks = [.. Order.Select(_ => new SortedSet<int>())];
        foreach (var (from, to) in links.Where(link => link.From != link.To))
        {
            laterRanks[Math.Min(Rank[from], Rank[to])].Add(Math.Max(Rank[from], Rank[to]));
        }

        Start = new int[size + 1];
        foreach (var (step, ranks) in laterRanks.Index())
        {
            // Eliminating a bus links its neighbours to each other. The first of them to go passes that on to the rest.
            Start[step + 1] = Start[step] + ranks.Count;
            if (ranks.Count > 1)
            {
                laterRanks[ranks.Min].UnionWith(ranks.Skip(1));
            }
        }

        Later = [.. laterRanks.SelectMany(ranks => ranks).Select(rank => Order[rank])];
    }

    /// <summary>By step, the bus that is its pivot.</summary>
    public int[] Order { get; }

    /// <summary>By bus, its step.</summary>
    public int[] Rank { get; }

    /// <summary>By step, its first entry in <see cref="Later"/>.</summary>
    public int[] Start { get; }

    /// <summary>For each step in turn, the buses that its pivot links to, in the order in which they follow it.</summary>
    public int[] Later { get; }

    public int[] LaterThan(int step) => Later[Start[step]..Start[step + 1]];

    /// <summary>The place in <see cref="Later"/> of the link between two buses.</summary>
    public int EntryOf(int one, int other)
    {
        var (step, later) = Rank[one] < Rank[other] ? (Rank[one], other) : (Rank[other], one);
        return Array.IndexOf(Later, later, Start[step], Start[step + 1] - Start[step]);
    }
}
