namespace Tdrc.Operations;

/// <summary>What a resource can do at an instant. One that takes no orders has a range of no width.</summary>
internal readonly record struct MwRange(double LeastMw, double MostMw)
{
    public static MwRange At(double mw) => new(mw, mw);

    public double Nearest(double mw) => Math.Clamp(mw, LeastMw, MostMw);
}

/// <param name="Window">The part of its range that the rest of its schedule allows. Leaving it has a price.</param>
/// <param name="HoldsVoltage">False for a unit that is off, and for one that is stopping: it is unloaded before its breaker opens.</param>
internal sealed record UnitOffer(MwRange Range, MwRange Window, double StartMw, bool HoldsVoltage)
{
    /// <summary>Whether it takes a share of what the dispatch leaves unbalanced. One at the end of its range cannot.</summary>
    public bool Regulates { get; init; } = true;

    public static UnitOffer At(double mw, bool holdsVoltage) => new(MwRange.At(mw), MwRange.At(mw), mw, holdsVoltage);
}

/// <summary>One moment to dispatch in AC, with the commitment settled. Lists follow the case's order.</summary>
/// <param name="Wind">By farm, up to what is available.</param>
/// <param name="Shed">By bus.</param>
/// <param name="LimitMva">By branch, the flow beyond which load is shed.</param>
internal sealed record Instant(
    IReadOnlyList<UnitOffer> Units,
    IReadOnlyList<MwRange> Wind,
    IReadOnlyList<double> StartWindMw,
    IReadOnlyList<double> DemandMw,
    IReadOnlyList<MwRange> Shed,
    Func<int, double> LimitMva)
{
    public required IReadOnlyList<FlexibleOffer> Flexibles { get; init; }

    /// <summary>Null where the units' ranges must hold the whole balance.</summary>
    public Regulation? Regulation { get; init; }

    /// <summary>Voltage set points stay this close to those of the flow that the solve starts from.</summary>
    public double VoltageReachPu { get; init; } = double.PositiveInfinity;

    /// <summary>A little load may be shed for a voltage that is this close to its lower limit, or below it. Null for never.</summary>
    public double? ShedsForVoltagePu { get; init; }

    /// <summary>Whether load that is shed anyway may also free the last of a branch's rating.</summary>
    public bool ShedsForGuard { get; init; }
}
