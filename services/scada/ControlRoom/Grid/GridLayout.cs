using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Core.Routing;
using Microsoft.Msagl.Layout.MDS;
using Tdrc.Cases;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <summary>Where each bus, unit and farm is drawn, by its element's name.</summary>
internal sealed record Placement(Dictionary<string, Point> Centres, double Width, double Height);

/// <summary>Lays out any network, once, so that distance on the page follows distance in the graph.</summary>
internal sealed class GridLayout(GridCase grid)
{
    private const double BranchLength = 58;
    private const double Margin = 40;

    /// <summary>Screens are wide.</summary>
    private const double Aspect = 1.6;

    private readonly Lazy<Task<Placement>> _placement = new(() => Task.Run(() => Place(grid)));

    public Task<Placement> PlacementAsync(CancellationToken cancellation) => _placement.Value.WaitAsync(cancellation);

    private static Placement Place(GridCase grid)
    {
        var graph = new GeometryGraph();
        Dictionary<string, Node> nodes = [];
        foreach (var bus in grid.Network.Buses)
        {
            Add($"bus.{bus.Id}");
        }

        foreach (var (from, to) in grid.Network.Branches.Select(branch => (branch.FromBus, branch.ToBus)).Distinct().Where(ends => ends.FromBus != ends.ToBus))
        {
            graph.Edges.Add(new Edge(nodes[$"bus.{from}"], nodes[$"bus.{to}"]) { Length = BranchLength });
        }

        foreach (var (element, bus) in grid.Units.Select(unit => ($"unit.{unit.Id}", unit.Bus)).Concat(grid.Farms.Select(farm => ($"farm.{farm.Id}", farm.Bus))))
        {
            graph.Edges.Add(new Edge(Add(element), nodes[$"bus.{bus}"]) { Length = BranchLength * 0.55 });
        }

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
        return Fit(nodes.ToDictionary(node => node.Key, node => node.Value.Center));

        Node Add(string element)
        {
            graph.Nodes.Add(nodes[element] = new Node(CurveFactory.CreateRectangle(30, 26, default)));
            return nodes[element];
        }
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
        return new Placement(
            centres.ToDictionary(
                centre => centre.Key,
                centre => new Point((width / 2) + ((centre.Value.X - box.Center.X) * scaleX), (height / 2) + ((centre.Value.Y - box.Center.Y) * scaleY))),
            width,
            height);
    }
}
