namespace Tdrc.Dispatch;

/// <summary>What the samples lead to in one period. Each chance is a share of all the samples.</summary>
public sealed record PeriodRisk
{
    public required double ShedChance { get; init; }

    /// <summary>Load is shed although the total is not below the band: the reserve is there, and cannot be delivered.</summary>
    public required double ShedInsideBandChance { get; init; }

    /// <summary>Less than the share β of the wind is used. This is the curtailment that the model makes a promise about.</summary>
    public required double BelowBetaChance { get; init; }

    /// <summary>The same although the total is not above the band.</summary>
    public required double BelowBetaInsideBandChance { get; init; }

    /// <summary>Any wind at all is curtailed.</summary>
    public required double CurtailChance { get; init; }

    /// <summary>The total wind, less the load's error, lies below the band.</summary>
    public required double BelowBandChance { get; init; }

    public required double AboveBandChance { get; init; }

    /// <summary>No dispatch within the reserves keeps the lines' ratings and the balance, whatever is shed or curtailed.</summary>
    public required double InfeasibleChance { get; init; }

    public required double ExpectedShedMw { get; init; }

    public required double ExpectedCurtailedMw { get; init; }
}
