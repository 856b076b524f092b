using System.Numerics;
using Tdrc.Cases;

namespace Tdrc.Scada.ControlRoom.Layout;

/// <summary>Bends each branch around the buses in its way, so that it never seems to end at one that it only passes.</summary>
internal sealed class Router(Vector2[] buses)
{
    /// <summary>From a bus's centre; a little more than to the corner of its symbol.</summary>
    public const float Clearance = 18;

    private const float Berth = GridLayout.BusGap / 2;
    private const float ParallelGap = 10;
    private const int DeepestDetour = 12;

    public List<Route> RouteAll(Network network)
    {
        Dictionary<(int, int), int> circuits = [];
        return [.. network.Branches.Select(branch =>
        {
            var (from, to) = (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus));
            var ends = (Low: Math.Min(from, to), High: Math.Max(from, to));
            var circuit = circuits[ends] = circuits.GetValueOrDefault(ends) + 1;
            var corners = Between(ends.Low, ends.High, circuit);
            return new Route(from == ends.Low ? corners : [.. Enumerable.Reverse(corners)], buses);
        })];
    }

    /// <param name="circuit">From 1. The later ones bow out to either side in turn.</param>
    private List<Vector2> Between(int from, int to, int circuit)
    {
        var (start, end) = (buses[from], buses[to]);
        if (circuit == 1)
        {
            return [start, .. Onward(start, end, DeepestDetour)];
        }

        var side = circuit % 2 == 0 ? 1 : -1;
        var bow = ClearOfBuses(((start + end) / 2) + (side * (circuit / 2) * ParallelGap * Geometry.Across(start, end)));
        return [start, .. Onward(start, bow, DeepestDetour), .. Onward(bow, end, DeepestDetour)];

        // The corners after the first. The bus that is most in the way is passed on its nearer side.
        IEnumerable<Vector2> Onward(Vector2 here, Vector2 there, int depth)
        {
            if (depth == 0 || MostInTheWay(here, there, from, to) is not { } bus)
            {
                return [there];
            }

            var across = Geometry.Across(here, there);
            var corner = bus + (Berth * (Vector2.Dot(bus - here, across) > 0 ? -across : across));
            return [.. Onward(here, corner, depth - 1), .. Onward(corner, there, depth - 1)];
        }
    }

    private Vector2? MostInTheWay(Vector2 here, Vector2 there, int from, int to)
    {
        Vector2? worst = null;
        var least = Clearance;
        for (var bus = 0; bus < buses.Length; bus++)
        {
            var distance = Geometry.Distance(buses[bus], here, there);
            if (distance < least && bus != from && bus != to)
            {
                least = distance;
                worst = buses[bus];
            }
        }

        return worst;
    }

    private Vector2 ClearOfBuses(Vector2 place)
    {
        var nearest = buses.MinBy(bus => Vector2.DistanceSquared(bus, place));
        var away = place == nearest ? Vector2.UnitY : Vector2.Normalize(place - nearest);
        return Vector2.Distance(place, nearest) < Berth ? nearest + (Berth * away) : place;
    }
}
