using Tdrc.Cases;
using Tdrc.Fep.Drivers;
using Tdrc.Fep.Links;

namespace Tdrc.Fep.Lists;

/// <summary>A row of the link list. Each protocol adds its own columns, and knows its points and its driver.</summary>
internal abstract record LinkDefinition
{
    public string Name { get; init; } = "";

    /// <summary>The link is laid over the simulated grid, so its values go to the simulator too.</summary>
    public bool IsOutside { get; init; }

    /// <summary>How long a command waits for the answer to the one before it.</summary>
    public TimeSpan ConfirmWait { get; init; }

    /// <summary>The shortest time between two feeds to the device; null sends each that the simulator gives.</summary>
    public TimeSpan? FeedPeriod { get; init; }

    /// <summary>The columns of the point list that each of this link's rows fills.</summary>
    public abstract IReadOnlyList<string> RequiredPointColumns { get; }

    public abstract IReadOnlyList<string> OptionalPointColumns { get; }

    /// <summary>Reads the protocol's own columns of a row of the point list.</summary>
    /// <param name="role">As the row gives it.</param>
    public abstract ListedPoint ReadPoint(CsvRow row, PointRole? role);

    public abstract IDriver CreateDriver(IReadOnlyList<ListedPoint> points, LinkContext context);
}
