namespace Tdrc.Simulation;

/// <summary>A connected part of the grid and its sums at this instant. Lists are indices in the case's order.</summary>
internal sealed class Island
{
    public required int[] Buses { get; init; }

    public required Machine[] Machines { get; init; }

    public required int[] Farms { get; init; }

    public required FlexiblePlant[] Flexibles { get; init; }

    /// <summary>A unit is on. Farms and stores follow a grid and cannot form one.</summary>
    public bool IsLive { get; set; }

    /// <summary>The summed maximum output of the units that turn with the island.</summary>
    public double SpinningMw { get; set; }

    public double DeviationHz { get; set; }

    /// <summary>Load connected, at nominal frequency.</summary>
    public double LoadMw { get; set; }

    /// <summary>Load that relays or a blackout have dropped.</summary>
    public double DroppedMw { get; set; }

    /// <summary>Within the caps, before any response to over-frequency.</summary>
    public double WindMw { get; set; }

    /// <summary>What external farms give less what external loads draw. Neither is in the sums above.</summary>
    public double ExternalMw => ExternalFarmsMw - ExternalLoadsMw;

    public double ExternalFarmsMw { get; set; }

    public double ExternalLoadsMw { get; set; }

    public double LossesMw { get; set; }
}
