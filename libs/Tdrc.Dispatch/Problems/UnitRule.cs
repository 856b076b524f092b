namespace Tdrc.Dispatch;

public enum Commitment
{
    Free,
    On,
    Off,
}

/// <summary>What one unit may do in one period, on top of its own data.</summary>
public sealed record UnitRule
{
    public static UnitRule Free { get; } = new();

    /// <summary>
    /// <see cref="Commitment.Off"/> wins over the unit's minimum up time and its ramp to a stop, as an outage does.
    /// <see cref="Commitment.On"/> wins over its minimum down time.
    /// </summary>
    public Commitment Commitment { get; init; }

    /// <summary>While the unit is on, replaces its minimum output. Reserve stays within the bounds too.</summary>
    public double? MinMw { get; init; }

    /// <summary>While the unit is on, replaces its maximum output. Reserve stays within the bounds too.</summary>
    public double? MaxMw { get; init; }

    /// <summary>Added to the objective for this period if the unit is on. A negative cost keeps a unit on.</summary>
    public double OnCost { get; init; }

    /// <summary>Added to the objective for this period if the unit is off.</summary>
    public double OffCost { get; init; }

    /// <summary>Added to the objective for the unit's output in this period.</summary>
    public double OutputCostPerMwh { get; init; }
}
