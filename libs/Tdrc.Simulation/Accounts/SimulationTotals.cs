namespace Tdrc.Simulation;

public readonly record struct FrequencyRange(double MinHz, double MaxHz)
{
    internal FrequencyRange Including(FrequencyRange other) => new(Math.Min(MinHz, other.MinHz), Math.Max(MaxHz, other.MaxHz));
}

/// <summary>A branch's record against its rating, in MVA at the heavier end.</summary>
/// <param name="LongestSeconds">The longest unbroken spell above the rating.</param>
/// <param name="PresentSeconds">The length of the spell that is going on; 0 within the rating.</param>
public readonly record struct OverloadRecord(double TotalSeconds, double LongestSeconds, double PresentSeconds, double PeakLoading);

/// <summary>Sums and extremes of the true state since the start.</summary>
public sealed record SimulationTotals
{
    /// <summary>Energy, no-load, start-up and shut-down costs.</summary>
    public double OperatingCost { get; init; }

    /// <summary>Shed and curtailed energy at the case's prices.</summary>
    public double PenaltyCost { get; init; }

    public double Cost => OperatingCost + PenaltyCost;

    public double ServedMwh { get; init; }

    public double ShedMwh { get; init; }

    /// <summary>From the dispatchable units.</summary>
    public double GeneratedMwh { get; init; }

    public double WindMwh { get; init; }

    public double CurtailedMwh { get; init; }

    /// <summary>What the stores drew.</summary>
    public double ChargedMwh { get; init; }

    public double DischargedMwh { get; init; }

    public double LossesMwh { get; init; }

    public int Starts { get; init; }

    public int UnitTrips { get; init; }

    public int LineTrips { get; init; }

    /// <summary>Of the main island, at every step of the integration.</summary>
    public FrequencyRange Frequency { get; init; }

    public double SecondsWithoutAcSolution { get; init; }

    /// <summary>The time in which any live bus was outside its voltage limits.</summary>
    public double SecondsOutsideVoltageLimits { get; init; }

    /// <summary>The furthest that a live bus has been outside its voltage limits.</summary>
    public double WorstVoltageExcessPu { get; init; }

    /// <summary>By branch.</summary>
    public IReadOnlyList<OverloadRecord> Overloads { get; init; } = [];
}
