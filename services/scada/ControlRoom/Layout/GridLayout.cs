using System.Numerics;
using Tdrc.Cases;

namespace Tdrc.Scada.ControlRoom.Layout;

/// <summary>Where all is drawn, in units that are about pixels when 126 buses fill a small screen.</summary>
/// <param name="Centres">Of each bus and plant, by its element's name.</param>
/// <param name="Routes">By branch.</param>
internal sealed record Placement(Dictionary<string, Vector2> Centres, IReadOnlyList<Route> Routes, Vector2 Size);

/// <summary>
/// Lays the network out once: at the case's positions, or else so that distance on the page follows distance in the graph.
/// </summary>
internal sealed class GridLayout(GridCase grid)
{
    /// <summary>No two buses are closer, which leaves a line room to pass between them.</summary>
    public const float BusGap = 44;

    private const float AreaPerBus = 4400;
    private const float LeastArea = 500 * 260;
    private const float TapLength = 25;
    private const float Margin = 36;

    /// <summary>Screens are wide.</summary>
    private const float Aspect = 2;

    private readonly Lazy<Task<Placement>> _placement = new(() => Task.Run(() => Place(grid)));

    public Task<Placement> PlacementAsync(CancellationToken cancellation) => _placement.Value.WaitAsync(cancellation);

    private static Placement Place(GridCase grid)
    {
        var network = grid.Network;
        var area = Math.Max(LeastArea, AreaPerBus * network.Buses.Count);
        var buses = Separate(GivenLayout.Of(grid, area) ?? Fill(StressLayout.Of(network), area));
        var corner = buses.Aggregate(Vector2.Min) - new Vector2(Margin);
        buses = [.. buses.Select(bus => bus - corner)];

        var routes = new Router(buses).RouteAll(network);
        var centres = network.Buses.Zip(buses).ToDictionary(bus => $"bus.{bus.First.Id}", bus => bus.Second);
        var lines = routes.SelectMany(route => route.Segments).ToList();
        foreach (var plant in grid.Plants)
        {
            centres[plant.Element] = ClearestBeside(buses[network.IndexOf(plant.Bus)], centres.Values, lines);
        }

        return new Placement(centres, routes, buses.Aggregate(Vector2.Max) + new Vector2(Margin));
    }

    /// <summary>
    /// Stretches to a screen's shape, and moves each bus part of the way to its rank, so that crowded parts get more room.
    /// </summary>
    private static Vector2[] Fill(Vector2[] buses, float area)
    {
        const float RankWeight = 0.6f;
        float[] Spread(Func<Vector2, float> along, float length)
        {
            var (min, max) = (buses.Min(along), buses.Max(along));
            var spread = new float[buses.Length];
            foreach (var (rank, (bus, place)) in buses.Index().OrderBy(each => along(each.Item)).Index())
            {
                var share = (along(place) - min) / Math.Max(max - min, 1e-6f);
                spread[bus] = length * float.Lerp(share, rank / Math.Max(buses.Length - 1f, 1), RankWeight);
            }

            return spread;
        }

        var height = MathF.Sqrt(area / Aspect);
        return [.. Spread(bus => bus.X, Aspect * height).Zip(Spread(bus => bus.Y, height), (x, y) => new Vector2(x, y))];
    }

    /// <summary>Each bus takes the first free place on a spiral out from where it is wanted.</summary>
    private static Vector2[] Separate(Vector2[] wanted)
    {
        const float GoldenAngle = 2.399963f;
        const float SpiralStep = 4;
        Dictionary<(int, int), List<Vector2>> taken = [];
        (int Column, int Row) CellOf(Vector2 place) => ((int)MathF.Floor(place.X / BusGap), (int)MathF.Floor(place.Y / BusGap));
        bool IsFree(Vector2 place) =>
            !taken.TryGetValue(CellOf(place), out var near) || near.TrueForAll(other => Vector2.Distance(other, place) >= BusGap);

        var placed = new Vector2[wanted.Length];
        foreach (var (bus, centre) in wanted.Index())
        {
            placed[bus] = Enumerable.InfiniteSequence(0, 1)
                .Select(turn => centre + (SpiralStep * MathF.Sqrt(turn) * Geometry.Towards(turn * GoldenAngle))).First(IsFree);

            // A bus is listed in its own cell and the eight around it.
            var (column, row) = CellOf(placed[bus]);
            foreach (var cell in Enumerable.Range(0, 9).Select(index => (column - 1 + (index % 3), row - 1 + (index / 3))))
            {
                taken.TryAdd(cell, []);
                taken[cell].Add(placed[bus]);
            }
        }

        return placed;
    }

    /// <summary>The place around a bus that is furthest from all else, since a symbol on a line would seem to be part of it.</summary>
    private static Vector2 ClearestBeside(Vector2 bus, IEnumerable<Vector2> symbols, List<(Vector2 From, Vector2 To)> lines)
    {
        const int Directions = 24;
        const float SymbolRadius = 12;
        const float Enough = 16;
        var nearSymbols = symbols.Where(symbol => symbol != bus && Vector2.Distance(symbol, bus) < 4 * TapLength).ToList();
        var nearLines = lines.FindAll(line => Geometry.Distance(bus, line.From, line.To) < 3 * TapLength);
        float Room(Vector2 place) => nearSymbols.Select(symbol => Vector2.Distance(symbol, place) - SymbolRadius)
            .Concat(nearLines.Select(line => Geometry.Distance(place, line.From, line.To))).Append(Enough).Min();

        return Enumerable.Range(0, 2 * Directions)
            .Select(index =>
                bus - (TapLength * (index < Directions ? 1 : 1.5f) * Geometry.Towards(MathF.Tau * ((index / (float)Directions) + 0.25f))))
            .MaxBy(place => Room(place) - (Vector2.Distance(place, bus) / 2));
    }
}
