namespace Tdrc.Operations;

/// <summary>A point's last value, and whether it can be believed now. The default is a point that has never reported.</summary>
internal readonly record struct Meter(double? Last, bool IsGood)
{
    /// <summary>An operator has taken it out of use, so it is not good either.</summary>
    public bool IsExcluded { get; init; }

    /// <summary>Entered by hand.</summary>
    public bool IsSubstituted { get; init; }

    /// <summary>What the estimator makes of the quantity; null where there is no estimate.</summary>
    public double? Estimate { get; init; }

    public double? Good => IsGood ? Last : null;

    /// <summary>As far as it can be told without an estimate.</summary>
    public MeterStatus Status => IsGood ? MeterStatus.Used : IsExcluded ? MeterStatus.Excluded : MeterStatus.Missing;

    /// <summary>The last value, if it could be a voltage set point.</summary>
    public double? AsVoltagePu => Last is > 0.5 and < 1.5 ? Last : null;

    /// <summary>The estimate, or else the last value.</summary>
    public double? Best => Estimate ?? Last;
}

/// <param name="Phase">Numbered as <see cref="Dispatch.UnitPhase"/>.</param>
/// <param name="IsLocked">An operator has taken it over or tagged it.</param>
internal sealed record UnitTelemetry(Meter Phase, Meter StateHours, Meter Mw, Meter TargetMw, Meter VoltageTargetPu, bool IsLocked)
{
    public Meter Mvar { get; init; }
}

internal sealed record FarmTelemetry(Meter Mw, Meter AvailableMw, Meter LimitMw, Meter VoltageTargetPu, bool IsLocked)
{
    public Meter Mvar { get; init; }
}

internal sealed record BusTelemetry(Meter LoadMw, Meter ShedMw, bool IsLocked)
{
    public Meter LoadMvar { get; init; }

    public Meter VoltagePu { get; init; }
}

/// <param name="Breaker">1 closed, 0 open.</param>
internal sealed record BranchTelemetry(Meter Breaker, Meter Mw, Meter Mvar)
{
    /// <summary>Null while the contact cannot be read.</summary>
    public bool? ReportsClosed => Breaker.Good is 0 or 1 ? Breaker.Good == 1 : null;
}

/// <summary>What the grid's meters say at one instant. Lists follow the case's order.</summary>
internal sealed record Telemetry(
    DateTimeOffset Time,
    Meter FrequencyHz,
    IReadOnlyList<UnitTelemetry> Units,
    IReadOnlyList<FarmTelemetry> Farms,
    IReadOnlyList<BusTelemetry> Buses,
    IReadOnlyList<BranchTelemetry> Branches,
    IReadOnlyList<StoreTelemetry> Stores)
{
    /// <summary>The share of nominal frequency that is missing; 0 if it is not known.</summary>
    // A grid runs at 50 or 60 Hz, and never so far from it that the two could be confused.
    public double FrequencySag => FrequencyHz.Good is > 45 and var hz ? 1 - (hz / (hz < 55 ? 50 : 60)) : 0;
}
