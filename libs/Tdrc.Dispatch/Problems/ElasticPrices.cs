namespace Tdrc.Dispatch;

/// <summary>What it costs to break each limit. The defaults give up reserve first, then line ratings, and the balance last.</summary>
public sealed record ElasticPrices
{
    /// <summary>Load that the schedule does not serve.</summary>
    public double ShedPerMwh { get; init; } = 20_000;

    /// <summary>Output that the units cannot back away from and no load takes, in the schedule or in a scenario.</summary>
    public double SurplusPerMwh { get; init; } = 20_000;

    /// <summary>Reserve missing from the band or from a reserve requirement.</summary>
    public double ShortfallPerMwh { get; init; } = 2_000;

    /// <summary>In its place for downward reserve, whose lack only risks curtailment. Null means the same price.</summary>
    public double? DownShortfallPerMwh { get; init; }

    /// <summary>Flow over a rating, in the schedule or in a scenario.</summary>
    public double OverloadPerMwh { get; init; } = 5_000;

    /// <summary>Added to that where the schedule's flow is also past the branch's <see cref="DispatchProblem.MarginMw"/>.</summary>
    public double BeyondMarginPerMwh { get; init; } = 4_000;

    /// <summary>Energy that a store lacks at the horizon's end.</summary>
    public double FinalEnergyPerMwh { get; init; } = 1_000;

    internal double ShortfallOf(ViolationKind kind) =>
        kind is ViolationKind.BandHigh or ViolationKind.ReserveDown ? DownShortfallPerMwh ?? ShortfallPerMwh : ShortfallPerMwh;
}
