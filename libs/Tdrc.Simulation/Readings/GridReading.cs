namespace Tdrc.Simulation;

/// <summary>Numbered as the state point of a unit.</summary>
public enum UnitRunState
{
    Off = 0,
    Starting = 1,
    On = 2,
    Stopping = 3,
    Tripped = 4,
}

/// <param name="StateHours">Hours since the order to start if positive, since the order to stop or the trip if negative.</param>
/// <param name="TargetMw">The set point in force. Governor and secondary control act on top of it.</param>
public readonly record struct UnitReading(UnitRunState State, double StateHours, double Mw, double Mvar, double TargetMw);

/// <param name="LimitMw">The cap that was ordered; the farm's capacity if there is none.</param>
public readonly record struct FarmReading(double Mw, double AvailableMw, double LimitMw);

/// <summary>How a unit or a farm is set to regulate.</summary>
/// <param name="VoltageTargetPu">The voltage set point in force.</param>
/// <param name="IsOnAgc">Whether secondary control moves it.</param>
public readonly record struct RegulatorReading(double VoltageTargetPu, bool IsOnAgc);

/// <param name="State">On or tripped.</param>
/// <param name="Mw">Negative while it charges.</param>
/// <param name="TargetMw">The set point in force. The response to frequency and secondary control act on top of it.</param>
public readonly record struct StoreReading(
    UnitRunState State, double Mw, double Mvar, double EnergyMwh, double TargetMw, double VoltageTargetPu, bool IsOnAgc);

/// <param name="VoltagePu">0 on a dead bus.</param>
/// <param name="LoadMw">Load served.</param>
/// <param name="ShedMw">Load not served: by order, by under-frequency relays, or because the bus is dead.</param>
public readonly record struct BusReading(double VoltagePu, double LoadMw, double LoadMvar, double ShedMw);

/// <param name="Mw">Into the branch at its from end.</param>
/// <param name="Loading">MVA at the heavier end as a share of the rating; 0 where there is no rating.</param>
public readonly record struct BranchReading(bool Closed, double Mw, double Mvar, double Loading);

/// <summary>The grid at one instant. Lists follow the case's order.</summary>
public sealed record GridReading
{
    public required DateTimeOffset Time { get; init; }

    /// <summary>Of the live island with the most load; 0 in a blackout.</summary>
    public required double FrequencyHz { get; init; }

    /// <summary>False while the AC flow has no solution. MW flows are then DC figures, and no voltage or Mvar is valid.</summary>
    public required bool VoltagesValid { get; init; }

    public required double LossesMw { get; init; }

    public required IReadOnlyList<UnitReading> Units { get; init; }

    public required IReadOnlyList<FarmReading> Farms { get; init; }

    public IReadOnlyList<RegulatorReading> UnitRegulators { get; init; } = [];

    public IReadOnlyList<RegulatorReading> FarmRegulators { get; init; } = [];

    public IReadOnlyList<StoreReading> Stores { get; init; } = [];

    public required IReadOnlyList<BusReading> Buses { get; init; }

    public required IReadOnlyList<BranchReading> Branches { get; init; }

    public double LoadMw => Buses.Sum(bus => bus.LoadMw);

    public double ShedMw => Buses.Sum(bus => bus.ShedMw);

    public double GenerationMw => Units.Sum(unit => unit.Mw);

    /// <summary>Negative while the stores charge.</summary>
    public double StorageMw => Stores.Sum(store => store.Mw);

    public double StoredMwh => Stores.Sum(store => store.EnergyMwh);

    public double WindMw => Farms.Sum(farm => farm.Mw);

    public double WindAvailableMw => Farms.Sum(farm => farm.AvailableMw);
}
