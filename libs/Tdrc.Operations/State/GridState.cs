using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>Anything that takes orders.</summary>
public abstract record ResourceState
{
    /// <summary>An operator has taken it over or tagged it.</summary>
    public bool IsLocked { get; init; }

    /// <summary>It takes no orders now, being locked, unreachable or refusing. The rest is dispatched around it.</summary>
    public bool IsHeld { get; init; }
}

/// <summary>A unit, a farm or a store.</summary>
public abstract record PlantState : ResourceState
{
    /// <summary>Negative while it draws power.</summary>
    public required double OutputMw { get; init; }

    public bool TakesVoltageOrders { get; init; }
}

public sealed record UnitState : PlantState
{
    public required UnitPhase Phase { get; init; }

    /// <summary>Since the order to start or to stop, or since the trip.</summary>
    public required double HoursInState { get; init; }

    /// <summary>Null without an estimate.</summary>
    public double? OutputMvar { get; init; }

    /// <summary>The set point that the unit follows, or last reported if it is unseen; null if it is not known.</summary>
    public double? TargetMw { get; init; }

    /// <summary>The voltage set point in force, or the case's if the unit reports none.</summary>
    public required double VoltagePu { get; init; }

    /// <summary>It is held for want of telemetry, and not by an operator.</summary>
    internal bool IsUnseen { get; init; }

    /// <summary>
    /// Its telemetry is lost, but the estimate shows it running. Its governor and secondary control need no orders, and go on.
    /// </summary>
    internal bool RunsUnseen { get; init; }

    /// <summary>
    /// A locked unit that is on is on its way to the operator's set point. An unseen one returns to its last as soon as the others' set
    /// points leave nothing to secondary control.
    /// </summary>
    internal UnitStatus Status =>
        new(Phase, HoursInState, (IsLocked || RunsUnseen) && Phase == UnitPhase.On ? TargetMw ?? OutputMw : OutputMw, IsHeld);

    internal bool IsOut => IsLocked || Phase == UnitPhase.Tripped;
}

/// <summary>A farm or a store.</summary>
public abstract record InverterState : PlantState
{
    /// <summary>The voltage set point in force; null if it reports none.</summary>
    public double? VoltagePu { get; init; }
}

/// <summary>A plant that needs no start, and follows a set point at once.</summary>
public abstract record FlexibleState : InverterState
{
    /// <summary>The set point that it follows; null if it is not known.</summary>
    public double? TargetMw { get; init; }

    public bool IsTripped { get; init; }

    internal int Bus { get; init; }

    /// <summary>Its most output, which sets its reactive range.</summary>
    internal double RatingMw { get; init; }

    internal bool IsOut => IsLocked || IsTripped;

    internal InverterPoint Point => new(Bus, IsTripped ? 0 : RatingMw, OutputMw, VoltagePu);
}

public sealed record FarmState : InverterState
{
    public required double AvailableMw { get; init; }

    /// <summary>The cap last reported; null if there has been none.</summary>
    public double? LimitMw { get; init; }
}

public sealed record BusState : ResourceState
{
    public required double ServedMw { get; init; }

    /// <summary>Null without an estimate.</summary>
    public double? ServedMvar { get; init; }

    /// <summary>0 on a dead bus, and null without an estimate.</summary>
    public double? VoltagePu { get; init; }

    /// <summary>By order, by relays, or because the bus is dead.</summary>
    public double ShedMw { get; init; }

    /// <summary>The part of <see cref="ShedMw"/> that only an order brings back.</summary>
    public double OrderedShedMw { get; init; }

    /// <summary>What is to be served. Load that is shed at a held bus stays so.</summary>
    public double DemandMw => ServedMw + (IsHeld ? 0 : ShedMw);
}

public sealed record BranchState
{
    public required bool IsClosed { get; init; }

    /// <summary>At the from end; 0 if it is not known.</summary>
    public double MeasuredMva { get; init; }

    /// <summary>Into the branch at its from end; null without an estimate.</summary>
    public double? FromMw { get; init; }

    /// <inheritdoc cref="FromMw"/>
    public double? FromMvar { get; init; }
}

/// <summary>The grid as it is estimated from one snapshot. Lists follow the case's order.</summary>
public sealed record GridState
{
    public required DateTimeOffset Time { get; init; }

    public required IReadOnlyList<UnitState> Units { get; init; }

    public required IReadOnlyList<FarmState> Farms { get; init; }

    public IReadOnlyList<StoreState> Stores { get; init; } = [];

    public required IReadOnlyList<BusState> Buses { get; init; }

    public required IReadOnlyList<BranchState> Branches { get; init; }

    /// <summary>The share of nominal frequency that is missing; 0 if it is not known.</summary>
    public double FrequencySag { get; init; }

    /// <summary>The resources and breakers whose telemetry is missing, stale or invalid, by name.</summary>
    public IReadOnlyList<string> Unseen { get; init; } = [];

    /// <summary>False if the estimator is off or has failed. The figures are then the meters' own.</summary>
    public bool IsEstimated { get; init; }

    /// <summary>The tags of the meters and breaker contacts that the estimator does not believe.</summary>
    public IReadOnlyList<string> RejectedMeters { get; init; } = [];

    public double DemandMw => Buses.Sum(bus => bus.DemandMw);

    /// <summary>Too little of the fleet is seen to dispatch it.</summary>
    internal bool IsBlind { get; init; }

    /// <summary>By more than 0.1 Hz in 50.</summary>
    internal bool IsFrequencyLow => FrequencySag > 0.002;

    /// <summary>Whether load is off that the EMS could bring back.</summary>
    internal bool IsShedding => Buses.Any(bus => bus is { OrderedShedMw: > 0, IsHeld: false });

    /// <summary>What units and stores give beyond their set points, to which secondary control holds them.</summary>
    internal double RegulationMw => Units.Where(unit => !unit.IsHeld).Sum(unit => unit.Phase switch
    {
        UnitPhase.On or UnitPhase.Starting => unit.OutputMw - unit.TargetMw ?? 0,
        _ => unit.OutputMw,
    }) + Flexibles.Where(plant => !plant.IsHeld).Sum(plant => plant.OutputMw - plant.TargetMw ?? 0);

    internal Outages Outages => new(
        [.. Units.Select(unit => unit.IsOut), .. Flexibles.Select(plant => plant.IsOut)], [.. Branches.Select(branch => branch.IsClosed)]);

    internal OperatingPoint OperatingPoint => new()
    {
        UnitOn = [.. Units.Select(unit => unit.Status.IsSynchronised)],
        UnitMw = [.. Units.Select(unit => unit.OutputMw)],
        UnitVoltagePu = [.. Units.Select(unit => unit.VoltagePu)],
        FarmMw = [.. Farms.Select(farm => farm.OutputMw)],
        FarmVoltagePu = [.. Farms.Select(farm => farm.VoltagePu)],
        Inverters = [.. Flexibles.Select(plant => plant.Point)],
        BusLoadMw = [.. Buses.Select(bus => bus.ServedMw)],
        BranchClosed = [.. Branches.Select(branch => branch.IsClosed)],
    };

    /// <summary>In the order of <see cref="GridCase.Plants"/>.</summary>
    internal IEnumerable<PlantState> Plants => [.. Units, .. Farms, .. Stores];

    internal IEnumerable<FlexibleState> Flexibles => Plants.OfType<FlexibleState>();

    private IEnumerable<ResourceState> Resources => [.. Plants, .. Buses];

    /// <param name="change">It keeps the state's type, as <c>with</c> does.</param>
    internal GridState WithPlants(GridCase grid, Func<Plant, PlantState, PlantState> change)
    {
        PlantState[] plants = [.. grid.Plants.Zip(Plants, change)];
        return this with
        {
            Units = [.. plants.OfType<UnitState>()],
            Farms = [.. plants.OfType<FarmState>()],
            Stores = [.. plants.OfType<StoreState>()],
        };
    }

    /// <summary>Whether orders made for one state still fit the other: it has the same outages, and the same things are locked.</summary>
    internal bool IsLike(GridState other) =>
        Outages.Match(other.Outages) && Resources.Zip(other.Resources).All(pair => pair.First.IsLocked == pair.Second.IsLocked);
}

/// <summary>What a plan rests on, so that a change calls for a new one.</summary>
/// <param name="PlantOut">By unit, then by flexible plant: tripped or locked.</param>
internal sealed record Outages(IReadOnlyList<bool> PlantOut, IReadOnlyList<bool> BranchClosed)
{
    public bool Match(Outages other) => PlantOut.SequenceEqual(other.PlantOut) && BranchClosed.SequenceEqual(other.BranchClosed);
}
