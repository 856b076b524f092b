namespace Tdrc.Operations;

/// <summary>A point's last value, and whether it can be believed now. The default is a point that has never reported.</summary>
internal readonly record struct Meter(double? Last, bool IsGood)
{
    public double? Good => IsGood ? Last : null;
}

/// <param name="Phase">Numbered as <see cref="Dispatch.UnitPhase"/>.</param>
/// <param name="IsLocked">An operator has taken it over or tagged it.</param>
internal sealed record UnitTelemetry(Meter Phase, Meter StateHours, Meter Mw, Meter TargetMw, Meter VoltageTargetPu, bool IsLocked);

internal sealed record FarmTelemetry(Meter Mw, Meter AvailableMw, Meter LimitMw, bool IsLocked);

internal sealed record BusTelemetry(Meter LoadMw, Meter ShedMw, bool IsLocked);

/// <param name="Breaker">1 closed, 0 open.</param>
internal sealed record BranchTelemetry(Meter Breaker, Meter Mw, Meter Mvar);

/// <summary>What the grid's meters say at one instant. Lists follow the case's order.</summary>
internal sealed record Telemetry(
    DateTimeOffset Time,
    Meter FrequencyHz,
    IReadOnlyList<UnitTelemetry> Units,
    IReadOnlyList<FarmTelemetry> Farms,
    IReadOnlyList<BusTelemetry> Buses,
    IReadOnlyList<BranchTelemetry> Branches);
