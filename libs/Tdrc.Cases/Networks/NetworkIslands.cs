namespace Tdrc.Cases;

internal static class NetworkIslands
{
    /// <summary>The groups of buses that branches in service join, without the buses marked isolated.</summary>
    public static List<List<Bus>> Find(Network network)
    {
        var neighbours = network.Branches.Where(branch => branch.InService)
            .SelectMany(branch => new[] { (Near: branch.FromBus, Far: branch.ToBus), (Near: branch.ToBus, Far: branch.FromBus) })
            .ToLookup(end => end.Near, end => network.Buses[network.IndexOf(end.Far)]);
        var seen = network.Buses.Where(bus => bus.Type == BusType.Isolated).Select(bus => bus.Id).ToHashSet();
        var islands = new List<List<Bus>>();
        foreach (var first in network.Buses.Where(bus => seen.Add(bus.Id)))
        {
            List<Bus> island = [first];
            for (var at = 0; at < island.Count; at++)
            {
                island.AddRange(neighbours[island[at].Id].Where(bus => seen.Add(bus.Id)));
            }

            islands.Add(island);
        }

        return islands;
    }
}
