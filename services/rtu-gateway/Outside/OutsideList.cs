using Tdrc.Cases;
using Tdrc.Gateway.Points;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Gateway.Outside;

/// <summary>What the point list of outside equipment means for the simulation. Its addresses are the FEP's business.</summary>
internal sealed class OutsideList
{
    private enum Role
    {
        Measurement,
        Control,
        Feed,
    }

    /// <summary>The tags that outside equipment has, each with its line in the list.</summary>
    private readonly Dictionary<string, int> _taken = [];
    private readonly List<Measurement> _feeds = [];

    public OutsideList(GridCase grid, PlatformSettings platform)
    {
        var points = PointMap.Of(grid);
        if (platform.OutsidePoints is { Length: > 0 } path)
        {
            Read(path, points.ToDictionary(point => point.Tag));
            Notes = NotesOn(path, grid, points);
        }

        Controls = [.. points.OfType<Control>().Where(point => _taken.ContainsKey(point.Tag))];
        Externals = [.. Candidates(grid).Where(external => _taken.ContainsKey(external.MwTag))];

        // Equipment that gives Mvar of its own and takes no voltage set point has none to report, and the EMS then sends it none.
        var unused = Externals.Where(external => external.Element.MeasuresMvar).Select(external => ElementOf(external.MwTag))
            .Where(element => !_taken.ContainsKey($"{element}.{Quantity.VoltageSetPointPu}"))
            .SelectMany(element => new[] { $"{element}.{Quantity.VoltageSetPointPu}", $"{element}.{Quantity.VoltageTargetPu}" })
            .ToHashSet();
        SimulatedPoints = [.. points.Where(point => !_taken.ContainsKey(point.Tag) && !unused.Contains(point.Tag))];
        var simulatedUnits = grid.Units.Where(unit => unit.MaxMw > 0 && !_taken.ContainsKey(Tags.UnitMw(unit.Id)));
        if (Externals.Count > 0 && !simulatedUnits.Any())
        {
            throw new InputException(
                platform.OutsidePoints ?? "", "", "every unit is external, so none gives the grid its frequency; leave one simulated.");
        }
    }

    /// <summary>The points that stay with the simulated RTUs.</summary>
    public IReadOnlyList<GridPoint> SimulatedPoints { get; }

    /// <summary>The controls that outside equipment has taken.</summary>
    public IReadOnlyList<Control> Controls { get; }

    public IReadOnlyList<ExternalTags> Externals { get; }

    public IReadOnlyList<Measurement> Feeds => _feeds;

    /// <summary>What to tell the user of tags that are valid, but look mistyped.</summary>
    public IReadOnlyList<string> Notes { get; } = [];

    public static string ElementOf(string tag) => tag[..Math.Max(0, tag.LastIndexOf('.'))];

    private static Role RoleOf(CsvRow row) => row.OptionalChoice<Role>("role") ?? (IsIec104Control(row) ? Role.Control : Role.Measurement);

    private static bool IsIec104Control(CsvRow row) =>
        row.OptionalText("type") is [>= '0' and <= '9', ..] && ((TypeId)row.WholeNumber("type", 1, byte.MaxValue)).IsControl();

    private void Read(string path, Dictionary<string, GridPoint> points)
    {
        var table = CsvTable.Read(path, ["link", "tag"], ["role", "type"]);
        var elements = points.Keys.Select(ElementOf).ToHashSet();
        foreach (var row in table.Rows)
        {
            var tag = row.Text("tag");
            switch (RoleOf(row), points.GetValueOrDefault(tag))
            {
                case (Role.Feed, Measurement feed):
                    _feeds.Add(feed);
                    break;
                case (Role.Feed, _):
                    row.Fail("tag", $"{Spelling.Quote(tag)} is not simulated; feed a tag such as {Tags.FrequencyHz} or bus.ID.v_pu");
                    break;
                case (Role.Control, Measurement):
                    row.Fail("role", $"{tag} is a measurement; to send it to the device, give the row the role feed");
                    break;
                case (Role.Measurement, Control):
                    row.Fail("role", $"{tag} is a control, so its row needs the role control, or a type that is sent");
                    break;
                case (_, null) when tag.Split('.') is [var kind, _, _, ..] && (kind is "bus" or "branch" || Plant.Kinds.Contains(kind))
                    && IsOfNoElement(tag, elements):
                    // A mistyped id would leave the element simulated, with nothing to show for it.
                    row.Fail("tag", $"the case has no {Spelling.Quote(ElementOf(tag))}{Spelling.Suggest(ElementOf(tag), [.. elements])}");
                    break;
                default:
                    _taken.TryAdd(tag, row.Line);
                    break;
            }
        }

        table.Report.ThrowIfAny();
    }

    // A list may have tags of its own, so one that only looks wrong is not refused.
    private List<string> NotesOn(string path, GridCase grid, IReadOnlyList<GridPoint> points)
    {
        var known = points.Select(point => point.Tag).Concat(Candidates(grid).Select(external => external.MvarTag)).ToHashSet();
        var nearMisses = new NearMisses(known, _taken.Keys.ToHashSet());
        List<string> notes = [];
        foreach (var (tag, line) in _taken)
        {
            if (nearMisses.HintFor(tag) is { Length: > 0 } hint)
            {
                notes.Add($"{path}, line {line}: {Spelling.Quote(tag)} is no tag of the grid, so the simulation goes on without it{hint}");
            }
        }

        return notes;
    }

    private static bool IsOfNoElement(string tag, HashSet<string> elements) =>
        !elements.Any(element => tag.StartsWith(element + '.', StringComparison.Ordinal));

    private IEnumerable<ExternalTags> Candidates(GridCase grid)
    {
        ExternalTags Of(ExternalKind kind, int index, string name, double sizeMw, string mwTag, string mvarTag) =>
            new(new ExternalElement(kind, index, _taken.ContainsKey(mvarTag)), name, sizeMw, mwTag, mvarTag);

        var fleetMw = grid.Units.Sum(unit => unit.MaxMw);
        return
        [
            .. grid.Plants.Select(plant => Of(
                Enum.Parse<ExternalKind>(plant.Kind, ignoreCase: true), plant.Index, $"{plant.Kind} {plant.Id}",
                Math.Max(plant.MostMw, -plant.LeastMw), $"{plant.Element}.{Quantity.Mw}", $"{plant.Element}.{Quantity.Mvar}") with
            {
                AvailableTag = plant.Kind == Plant.Farm ? Tags.FarmAvailableMw(plant.Id) : null,
            }),
            .. grid.Network.Buses.Select((bus, index) =>
                Of(ExternalKind.Load, index, $"load at bus {bus.Id}", fleetMw, Tags.BusLoadMw(bus.Id), Tags.BusLoadMvar(bus.Id))),
        ];
    }
}

/// <summary>An external element, and the tags that carry its power.</summary>
/// <param name="SizeMw">Its rating; for a load, that of all units together.</param>
internal sealed record ExternalTags(ExternalElement Element, string Name, double SizeMw, string MwTag, string MvarTag)
{
    public string? AvailableTag { get; init; }
}
