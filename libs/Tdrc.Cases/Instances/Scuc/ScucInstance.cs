namespace Tdrc.Cases;

/// <summary>
/// A security-constrained unit commitment as UnitCommitment.jl states it. Lists of numbers are by period, elements name each other
/// by index, times are in periods, and costs are for one period, whatever its length.
/// </summary>
public sealed record ScucInstance
{
    public required string Name { get; init; }

    public required int PeriodCount { get; init; }

    public required TimeSpan Period { get; init; }

    /// <summary>For each MW of load that is not served.</summary>
    public required IReadOnlyList<double> ShedPenalty { get; init; }

    public required IReadOnlyList<ScucBus> Buses { get; init; }

    /// <summary>With none, all buses are one.</summary>
    public IReadOnlyList<ScucLine> Lines { get; init; } = [];

    /// <summary>The lines whose loss, one at a time, the flows must survive.</summary>
    public IReadOnlyList<int> Contingencies { get; init; } = [];

    public IReadOnlyList<ScucReserve> Reserves { get; init; } = [];

    public IReadOnlyList<ThermalUnit> ThermalUnits { get; init; } = [];

    public IReadOnlyList<ProfiledUnit> ProfiledUnits { get; init; } = [];

    public IReadOnlyList<ScucStore> Stores { get; init; } = [];

    public IReadOnlyList<PriceSensitiveLoad> PriceSensitiveLoads { get; init; } = [];
}

public sealed record ScucBus(string Name, IReadOnlyList<double> LoadMw);

/// <param name="OverflowPenalty">For each MW of the worst excess over either limit.</param>
public sealed record ScucLine(
    string Name,
    int From,
    int To,
    double Susceptance,
    IReadOnlyList<double> NormalLimitMw,
    IReadOnlyList<double> EmergencyLimitMw,
    IReadOnlyList<double> OverflowPenalty);

/// <summary>A demand for spinning reserve.</summary>
/// <param name="ShortfallPenalty">For each MW; null where the demand must be met.</param>
public sealed record ScucReserve(string Name, IReadOnlyList<double> AmountMw, double? ShortfallPenalty);

public sealed record ProfiledUnit(
    string Name, int Bus, IReadOnlyList<double> MinMw, IReadOnlyList<double> MaxMw, IReadOnlyList<double> CostPerMw);

public sealed record PriceSensitiveLoad(string Name, int Bus, IReadOnlyList<double> DemandMw, IReadOnlyList<double> RevenuePerMw);

/// <summary>What a start costs after at least this many periods off.</summary>
public sealed record StartupCategory(int Delay, double Cost);

public sealed record ThermalUnit
{
    public required string Name { get; init; }

    public required int Bus { get; init; }

    /// <summary>By period: convex, from the least output to the most.</summary>
    public required IReadOnlyList<IReadOnlyList<CostPoint>> Curves { get; init; }

    /// <summary>At least one, in order of delay. The last is always allowed.</summary>
    public required IReadOnlyList<StartupCategory> Startups { get; init; }

    public required int MinUp { get; init; }

    public required int MinDown { get; init; }

    public required double RampUpMw { get; init; }

    public required double RampDownMw { get; init; }

    public required double StartupMw { get; init; }

    public required double ShutdownMw { get; init; }

    /// <summary>Periods on before the horizon if positive, and off if negative.</summary>
    public required int InitialPeriods { get; init; }

    public required double InitialMw { get; init; }

    /// <summary>By period, whether it must be on or off; null where it is free.</summary>
    public required IReadOnlyList<bool?> FixedOn { get; init; }

    /// <summary>For each reserve that it may hold, whether it may in each period.</summary>
    public required IReadOnlyDictionary<int, IReadOnlyList<bool>> Eligibility { get; init; }

    public double MinMw(int period) => Curves[period][0].Mw;

    public double MaxMw(int period) => Curves[period][^1].Mw;
}

/// <summary>One direction of a store: while it is in use, its rate lies between the limits.</summary>
public sealed record StoreDirection(
    IReadOnlyList<double> MinMw, IReadOnlyList<double> MaxMw, IReadOnlyList<double> CostPerMw, IReadOnlyList<double> Efficiency);

public sealed record ScucStore
{
    public required string Name { get; init; }

    public required int Bus { get; init; }

    public required StoreDirection Charge { get; init; }

    public required StoreDirection Discharge { get; init; }

    public required IReadOnlyList<bool> AllowsBothAtOnce { get; init; }

    /// <summary>At the end of each period. The last holds the file's limits on the final level too.</summary>
    public required IReadOnlyList<double> MinMwh { get; init; }

    /// <inheritdoc cref="MinMwh"/>
    public required IReadOnlyList<double> MaxMwh { get; init; }

    /// <summary>The share of its level that it loses in a period.</summary>
    public required IReadOnlyList<double> LossFactor { get; init; }

    public required double InitialMwh { get; init; }
}
