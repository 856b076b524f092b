using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Core.Routing;
using Microsoft.Msagl.Layout.MDS;
using Tdrc.Cases;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <summary>Where each bus and plant is drawn, by its element's name.</summary>
internal sealed record Placement(Dictionary<string, Point> Centres, double Width, double Height);

/// <summary>Lays out any network, once, so that distance on the page follows distance in the graph.</summary>
internal sealed class GridLayout(GridCase grid)
{
    private const double BranchLength = 62;
    private const double TapLength = 31;
    private const double Margin = 2 * TapLength;

    /// <summary>Screens are wide.</summary>
    private const double Aspect = 1.8;

    private readonly Lazy<Task<Placement>> _placement = new(() => Task.Run(() => Place(grid)));

    public Task<Placement> PlacementAsync(CancellationToken cancellation) => _placement.Value.WaitAsync(cancellation);

    private static Placement Place(GridCase grid)
    {
        var pairs = grid.Network.Branches.Where(branch => branch.FromBus != branch.ToBus)
            .Select(branch => (From: $"bus.{branch.FromBus}", To: $"bus.{branch.ToBus}")).Distinct().ToList();
        var placement = Fit(PlaceBuses(grid.Network, pairs));
        var centres = placement.Centres;
        var lines = pairs.ConvertAll(pair => (centres[pair.From], centres[pair.To]));
        foreach (var plant in grid.Plants)
        {
            centres[plant.Element] = ClearestBeside(centres[$"bus.{plant.Bus}"], centres.Values, lines);
        }

        return placement;
    }

    private static Dictionary<string, Point> PlaceBuses(Network network, List<(string From, string To)> pairs)
    {
        var nodes = network.Buses.ToDictionary(bus => $"bus.{bus.Id}", _ => new Node(CurveFactory.CreateRectangle(40, 36, default)));
        var graph = new GeometryGraph();
        nodes.Values.ToList().ForEach(graph.Nodes.Add);
        pairs.ForEach(pair => graph.Edges.Add(new Edge(nodes[pair.From], nodes[pair.To]) { Length = BranchLength }));
        var settings = new MdsLayoutSettings
        {
            ScaleX = 1,
            ScaleY = 1,
            NodeSeparation = 8,
            RemoveOverlaps = true,

            // Each iteration takes time and memory by the square of the size.
            IterationsWithMajorization = nodes.Count <= 2000 ? 60 : 0,
            EdgeRoutingSettings = { EdgeRoutingMode = EdgeRoutingMode.None },
        };
        new MdsGraphLayout(settings, graph).Run();
        return nodes.ToDictionary(node => node.Key, node => node.Value.Center);
    }

    /// <summary>Lays the long side across, and stretches either side towards a screen's shape.</summary>
    private static Placement Fit(Dictionary<string, Point> centres)
    {
        var box = new Rectangle(centres.Values);
        if (box.Height > box.Width)
        {
            return Fit(centres.ToDictionary(centre => centre.Key, centre => new Point(centre.Value.Y, centre.Value.X)));
        }

        var stretch = Math.Clamp(Aspect * box.Height / Math.Max(box.Width, 1), 0.75, Aspect);
        var (scaleX, scaleY) = stretch >= 1 ? (stretch, 1.0) : (1, 1 / stretch);
        var (width, height) = (Math.Max((box.Width * scaleX) + (2 * Margin), 600), Math.Max((box.Height * scaleY) + (2 * Margin), 400));
        return new Placement(centres.ToDictionary(centre => centre.Key, centre => Move(centre.Value - box.Center)), width, height);

        Point Move(Point offset) => new((width / 2) + (offset.X * scaleX), (height / 2) + (offset.Y * scaleY));
    }

    /// <summary>The place around a bus that is furthest from all else, since a symbol on a line would seem to be part of it.</summary>
    private static Point ClearestBeside(Point bus, IEnumerable<Point> symbols, List<(Point From, Point To)> lines)
    {
        const int Directions = 24;
        var nearSymbols = symbols.Where(symbol => symbol != bus && (symbol - bus).Length < 4 * TapLength).ToList();
        var nearLines = lines.FindAll(line => Distance(bus, line) < 3 * TapLength);
        return Enumerable.Range(0, 2 * Directions)
            .Select(index => bus + new Point(0, -TapLength * (index < Directions ? 1 : 1.6)).Rotate(2 * Math.PI * index / Directions))
            .MaxBy(place => nearSymbols.Select(symbol => (symbol - place).Length - 12)
                .Concat(nearLines.Select(line => Distance(place, line))).Append(24).Min() - ((place - bus).Length / 2));
    }

    private static double Distance(Point point, (Point From, Point To) line)
    {
        var (along, offset) = (line.To - line.From, point - line.From);
        var share = Math.Clamp(((offset.X * along.X) + (offset.Y * along.Y)) / Math.Max(along.Length * along.Length, 1e-9), 0, 1);
        return (offset - (share * along)).Length;
    }
}
