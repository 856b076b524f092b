using static System.FormattableString;

namespace Tdrc.Cases;

public enum MeterKind
{
    BusVoltagePu,
    BusLoadMw,
    BusLoadMvar,

    /// <summary>Into the branch at its from end.</summary>
    BranchMw,
    BranchMvar,

    /// <summary>1 closed, 0 open.</summary>
    BranchBreaker,
    UnitMw,
    UnitMvar,
    FarmMw,
    FarmMvar,
    StoreMw,
    StoreMvar,
}

/// <summary>One of the meters that show the network's state. Users know it by its tag, such as <c>branch.12.p_mw</c>.</summary>
/// <param name="Index">The bus, branch, unit, farm or store in the case's order, from 0.</param>
public readonly record struct MeterId(MeterKind Kind, int Index)
{
    public static IEnumerable<MeterId> AllOf(GridCase grid) =>
        Enum.GetValues<MeterKind>().SelectMany(kind => Enumerable.Range(0, CountOf(kind, grid)).Select(index => new MeterId(kind, index)));

    /// <returns>Null if the case has no meter with this tag.</returns>
    public static MeterId? Find(GridCase grid, string tag) =>
        AllOf(grid).Where(meter => meter.TagIn(grid) == tag).Select(meter => (MeterId?)meter).FirstOrDefault();

    public string TagIn(GridCase grid) => Kind switch
    {
        MeterKind.BusVoltagePu => Invariant($"bus.{grid.Network.Buses[Index].Id}.{Quantity.VoltagePu}"),
        MeterKind.BusLoadMw => Invariant($"bus.{grid.Network.Buses[Index].Id}.{Quantity.LoadMw}"),
        MeterKind.BusLoadMvar => Invariant($"bus.{grid.Network.Buses[Index].Id}.{Quantity.LoadMvar}"),
        MeterKind.BranchMw => Invariant($"branch.{Index + 1}.{Quantity.Mw}"),
        MeterKind.BranchMvar => Invariant($"branch.{Index + 1}.{Quantity.Mvar}"),
        MeterKind.BranchBreaker => Invariant($"branch.{Index + 1}.{Quantity.Breaker}"),
        MeterKind.UnitMw => $"unit.{grid.Units[Index].Id}.{Quantity.Mw}",
        MeterKind.UnitMvar => $"unit.{grid.Units[Index].Id}.{Quantity.Mvar}",
        MeterKind.FarmMw => $"farm.{grid.Farms[Index].Id}.{Quantity.Mw}",
        MeterKind.StoreMw => $"store.{grid.Stores[Index].Id}.{Quantity.Mw}",
        MeterKind.StoreMvar => $"store.{grid.Stores[Index].Id}.{Quantity.Mvar}",
        _ => $"farm.{grid.Farms[Index].Id}.{Quantity.Mvar}",
    };

    private static int CountOf(MeterKind kind, GridCase grid) => kind switch
    {
        MeterKind.BusVoltagePu or MeterKind.BusLoadMw or MeterKind.BusLoadMvar => grid.Network.Buses.Count,
        MeterKind.BranchMw or MeterKind.BranchMvar or MeterKind.BranchBreaker => grid.Network.Branches.Count,
        MeterKind.UnitMw or MeterKind.UnitMvar => grid.Units.Count,
        MeterKind.StoreMw or MeterKind.StoreMvar => grid.Stores.Count,
        _ => grid.Farms.Count,
    };
}
