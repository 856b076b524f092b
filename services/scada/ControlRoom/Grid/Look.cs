namespace Tdrc.Scada.ControlRoom.Grid;

/// <summary>How the diagram shows one element.</summary>
/// <param name="Style">Classes of the style sheet.</param>
/// <param name="Label">Always shown: in a bus's box, or beside a branch or a plant.</param>
/// <param name="Detail">Shown when zoomed in.</param>
internal readonly record struct Look(string Style, string Label, string Detail, string Tooltip)
{
    /// <summary>Of a branch: its thickness, as a share of that of a full one.</summary>
    public double Weight { get; init; }

    /// <summary>Of a branch: 1 for a flow from its from-bus, −1 for one towards it, 0 for no arrow.</summary>
    public int Direction { get; init; }
}

/// <summary>A small sign beside an element, such as its alarm's priority.</summary>
internal readonly record struct Flag(string Element, string Sign, string Style);

/// <summary>What a diagram shows: the grid as it is, or an hour of a plan.</summary>
internal interface ILooks
{
    IEnumerable<Flag> Flags { get; }

    Look OfBranch(int number);

    Look OfBus(Cases.Bus bus);

    Look OfPlant(Cases.Plant plant);
}
