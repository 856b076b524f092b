using System.Collections.Immutable;
using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>The connected parts of a network. Buses and branches are indices in file order. Island 0 has the most buses.</summary>
public sealed class Islands
{
    /// <summary>The island of a bus that the file marks as isolated.</summary>
    public const int None = -1;

    private readonly int[] _islandOfBus;
    private readonly bool[] _isLive;
    private readonly bool[] _splits;

    public Islands(Network network)
    {
        _isLive = new bool[network.Branches.Count];
        _splits = new bool[network.Branches.Count];
        List<(int Bus, int Branch)>[] links = [.. network.Buses.Select(_ => new List<(int, int)>())];
        foreach (var (index, branch) in network.Branches.Index())
        {
            var (from, to) = (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus));
            _isLive[index] = branch.InService && network.Buses[from].Type != BusType.Isolated && network.Buses[to].Type != BusType.Isolated;
            if (_isLive[index])
            {
                links[from].Add((to, index));
                links[to].Add((from, index));
            }
        }

        var visitOrder = new int[links.Length];
        var found = new List<ImmutableArray<int>>();
        for (var bus = 0; bus < links.Length; bus++)
        {
            if (visitOrder[bus] == 0 && network.Buses[bus].Type != BusType.Isolated)
            {
                found.Add([.. Explore(bus, links, visitOrder).Order()]);
            }
        }

        Buses = [.. found.OrderByDescending(buses => buses.Length)];
        ReferenceBuses = [.. Buses.Select(buses => buses.MaxBy(bus => network.Buses[bus].Type))];
        _islandOfBus = [.. Enumerable.Repeat(None, links.Length)];
        foreach (var (island, buses) in Buses.Index())
        {
            foreach (var bus in buses)
            {
                _islandOfBus[bus] = island;
            }
        }
    }

    public int Count => Buses.Length;

    /// <summary>Each island's buses.</summary>
    public ImmutableArray<ImmutableArray<int>> Buses { get; }

    /// <summary>By island: its first reference bus, or else its first generator bus, or else its first bus.</summary>
    public ImmutableArray<int> ReferenceBuses { get; }

    public int IslandOf(int bus) => _islandOfBus[bus];

    /// <summary>In service, with neither end on an isolated bus.</summary>
    public bool IsLive(int branch) => _isLive[branch];

    /// <summary>True if the loss of this branch would split its island in two.</summary>
    public bool Splits(int branch) => _splits[branch];

    // Depth first, on a stack of our own because a long feeder would overflow the thread's. A branch splits the island
    // when nothing beyond it links back to a bus that was visited before it.
    private List<int> Explore(int root, List<(int Bus, int Branch)>[] links, int[] visitOrder)
    {
        List<int> members = [root];
        visitOrder[root] = 1;
        var path = new Stack<(int Bus, int Via, int NextLink, int Earliest)>([(root, -1, 0, 1)]);
        while (path.TryPop(out var top))
        {
            if (top.NextLink < links[top.Bus].Count)
            {
                var (neighbour, branch) = links[top.Bus][top.NextLink++];
                var isNew = visitOrder[neighbour] == 0;
                path.Push(isNew || branch == top.Via ? top : top with { Earliest = Math.Min(top.Earliest, visitOrder[neighbour]) });
                if (isNew)
                {
                    members.Add(neighbour);
                    visitOrder[neighbour] = members.Count;
                    path.Push((neighbour, branch, 0, members.Count));
                }
            }
            else if (path.TryPop(out var parent))
            {
                _splits[top.Via] = top.Earliest > visitOrder[parent.Bus];
                path.Push(parent with { Earliest = Math.Min(parent.Earliest, top.Earliest) });
            }
        }

        return members;
    }
}
