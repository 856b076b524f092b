using Tdrc.Cases;

namespace Tdrc.Operations;

public enum OrderKind
{
    /// <summary>MW.</summary>
    UnitSetPoint,

    /// <summary>The voltage in pu that the unit holds at its bus.</summary>
    UnitVoltage,

    /// <summary>1 starts, 0 stops.</summary>
    UnitRun,

    /// <summary>The most MW that the farm may give.</summary>
    FarmCap,

    /// <summary>The MW of load to keep disconnected.</summary>
    BusShed,

    /// <summary>MW, negative to charge.</summary>
    StoreSetPoint,

    /// <summary>As <see cref="UnitVoltage"/>.</summary>
    FarmVoltage,

    /// <summary>As <see cref="UnitVoltage"/>.</summary>
    StoreVoltage,
}

/// <param name="Index">The unit, farm, store or bus in the case's order, from 0.</param>
public sealed record Order(OrderKind Kind, int Index, double Value)
{
    private const string Bus = "bus";

    /// <summary>For each kind of order: the first and the last word of its control's tag, and its name in a sentence.</summary>
    private static readonly Dictionary<OrderKind, (string Resource, string Control, string Words)> Kinds = new()
    {
        [OrderKind.UnitSetPoint] = (Plant.Unit, Quantity.SetPointMw, "the set point of"),
        [OrderKind.UnitVoltage] = (Plant.Unit, Quantity.VoltageSetPointPu, "the voltage of"),
        [OrderKind.UnitRun] = (Plant.Unit, Quantity.Run, "the start or stop of"),
        [OrderKind.FarmCap] = (Plant.Farm, Quantity.CapMw, "the cap of"),
        [OrderKind.FarmVoltage] = (Plant.Farm, Quantity.VoltageSetPointPu, "the voltage of"),
        [OrderKind.StoreSetPoint] = (Plant.Store, Quantity.SetPointMw, "the set point of"),
        [OrderKind.StoreVoltage] = (Plant.Store, Quantity.VoltageSetPointPu, "the voltage of"),
        [OrderKind.BusShed] = (Bus, Quantity.ShedSetPointMw, "the shedding at"),
    };

    internal bool SetsVoltage => Kinds[Kind].Control == Quantity.VoltageSetPointPu;

    internal static OrderKind SetPointOf(Plant plant) => KindOf(plant, Quantity.SetPointMw);

    internal static OrderKind VoltageOf(Plant plant) => KindOf(plant, Quantity.VoltageSetPointPu);

    /// <summary>One order of value 0 for each control that a case has.</summary>
    internal static IEnumerable<Order> AllIn(GridCase grid) =>
        Kinds.Keys.SelectMany(kind => Enumerable.Range(0, CountIn(grid, kind)).Select(index => new Order(kind, index, 0)));

    internal bool ExistsIn(GridCase grid) => Kinds.ContainsKey(Kind) && Index >= 0 && Index < CountIn(grid, Kind);

    internal ResourceState ResourceIn(GridState state) => Kinds[Kind].Resource switch
    {
        Plant.Unit => state.Units[Index],
        Plant.Farm => state.Farms[Index],
        Plant.Store => state.Stores[Index],
        _ => state.Buses[Index],
    };

    /// <summary>The values that SCADA takes from the EMS, which leads a unit through its start and stop below its minimum.</summary>
    internal (double Least, double Most) RangeIn(GridCase grid) => PlantIn(grid) switch
    {
        null => (0, double.PositiveInfinity),
        _ when Kind == OrderKind.UnitRun => (0, 1),
        var plant when SetsVoltage => grid.VoltageRangePu(plant),
        var plant => (Math.Min(0, plant.LeastMw), plant.MostMw),
    };

    internal bool IsFor(Plant plant) => Index == plant.Index && Kinds[Kind].Resource == plant.Kind;

    /// <summary>The id of the bus at which it acts.</summary>
    internal int BusIn(GridCase grid) => PlantIn(grid)?.Bus ?? grid.Network.Buses[Index].Id;

    internal string TagIn(GridCase grid) => $"{Kinds[Kind].Resource}.{IdIn(grid)}.{Kinds[Kind].Control}";

    internal string Describe(GridCase grid) => Kind == OrderKind.UnitRun
        ? $"the {(Value == 1 ? "start" : "stop")} of unit {IdIn(grid)}"
        : $"{Kinds[Kind].Words} {Kinds[Kind].Resource} {IdIn(grid)}";

    private static OrderKind KindOf(Plant plant, string control) =>
        Kinds.First(kind => kind.Value.Resource == plant.Kind && kind.Value.Control == control).Key;

    private static int CountIn(GridCase grid, OrderKind kind) =>
        Kinds[kind].Resource == Bus ? grid.Network.Buses.Count : grid.CountOf(Kinds[kind].Resource);

    private Plant? PlantIn(GridCase grid) => Kinds[Kind].Resource == Bus ? null : grid.PlantAt(Kinds[Kind].Resource, Index);

    private string IdIn(GridCase grid) => PlantIn(grid)?.Id ?? FormattableString.Invariant($"{grid.Network.Buses[Index].Id}");
}
