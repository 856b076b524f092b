using System.Numerics;
using Tdrc.Cases;

namespace Tdrc.Scada.ControlRoom.Layout;

/// <summary>The case's own positions, with north up and their proportions kept.</summary>
internal static class GivenLayout
{
    /// <summary>A row of buses still gets a page of some height.</summary>
    private const double Flattest = 0.1;

    private const int SettlingRounds = 50;

    /// <returns>By bus; null if the positions span nothing.</returns>
    public static Vector2[]? Of(GridCase grid, float area)
    {
        var (network, positions) = (grid.Network, grid.Positions);
        if (positions.Count == 0)
        {
            return null;
        }

        var (left, top) = (positions.Min(at => at.X), positions.Max(at => at.Y));
        var (width, height) = (positions.Max(at => at.X) - left, top - positions.Min(at => at.Y));
        var scale = Math.Sqrt(area / (Math.Max(width, Flattest * height) * Math.Max(height, Flattest * width)));
        if (!double.IsFinite(scale))
        {
            return null;
        }

        var given = positions.ToDictionary(at => at.Bus, at => new Vector2((float)(scale * (at.X - left)), (float)(scale * (top - at.Y))));
        var centre = given.Values.Aggregate(Vector2.Add) / given.Count;
        var places = network.Buses.ToDictionary(bus => bus.Id, bus => given.GetValueOrDefault(bus.Id, centre));

        // A bus with no position settles among its neighbours.
        var loose = network.Branches.SelectMany(branch => new[] { (branch.FromBus, branch.ToBus), (branch.ToBus, branch.FromBus) })
            .Where(ends => !given.ContainsKey(ends.Item1)).ToLookup(ends => ends.Item1, ends => ends.Item2);
        foreach (var neighbours in Enumerable.Repeat(loose, SettlingRounds).SelectMany(round => round))
        {
            places[neighbours.Key] = neighbours.Select(bus => places[bus]).Aggregate(Vector2.Add) / neighbours.Count();
        }

        return [.. network.Buses.Select(bus => places[bus.Id])];
    }
}
