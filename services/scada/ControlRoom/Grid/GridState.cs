using Tdrc.Cases;
using Tdrc.Scada.Live;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <summary>A value is null while it is not known or cannot be trusted.</summary>
internal sealed record BranchState(int Number, Branch Branch, double? Mw, double? Mva, bool? IsClosed)
{
    public string Element => $"branch.{Number}";

    public string Name => $"Branch {Number} ({Branch.FromBus}–{Branch.ToBus})";

    public double? Loading => Mva / Branch.RatingMw;
}

/// <summary>The live values, read as a grid.</summary>
internal sealed class GridState(GridCase grid, PointTable points)
{
    /// <summary>The quantity that an element's trend shows, and its title.</summary>
    public (string Title, string? MainTag) Describe(string element) =>
        Elements().FirstOrDefault(each => each.Element == element) is { Element: not null } found
            ? (found.Title, found.MainTag)
            : (element, null);

    public IEnumerable<(string Element, string Title, string MainTag)> Elements() =>
    [
        .. grid.Plants.Select(plant => (plant.Element, plant.Title, $"{plant.Element}.p_mw")),
        .. grid.Network.Branches.Select((branch, index) =>
            ($"branch.{index + 1}", $"Branch {index + 1} ({branch.FromBus}–{branch.ToBus})", Tags.BranchMw(index + 1))),
        .. grid.Network.Buses.Select(bus => ($"bus.{bus.Id}", $"Bus {bus.Id}", Tags.BusVoltagePu(bus.Id))),
    ];

    public List<BranchState> Branches() => [.. grid.Network.Branches.Select((branch, index) =>
    {
        var mw = points.GoodValue(Tags.BranchMw(index + 1));
        double? mva = mw is { } known ? double.Hypot(known, points.GoodValue(Tags.BranchMvar(index + 1)) ?? 0) : null;
        return new BranchState(
            index + 1, branch, mw, mva, points.GoodValue(Tags.BranchBreaker(index + 1)) is { } closed ? closed != 0 : null);
    })];

    public UnitStateCode? StateOf(Unit unit) => (UnitStateCode?)points.GoodValue(Tags.UnitState(unit.Id));

    /// <summary>What running units and stores could add or give up within their limits; null if no unit is known.</summary>
    public (double UpMw, double DownMw)? ReserveHeld()
    {
        var running = grid.Units.Where(unit => StateOf(unit) == UnitStateCode.On)
            .Select(unit => (Unit: unit, Mw: points.GoodValue(Tags.UnitMw(unit.Id)))).Where(each => each.Mw is not null).ToList();
        var stores = grid.Stores.Select(ReserveOf).ToList();
        return running.Count == 0 ? null : (
            running.Sum(each => Math.Clamp(each.Unit.MaxMw - each.Mw.GetValueOrDefault(), 0, each.Unit.ReserveUpMaxMw))
                + stores.Sum(store => store.UpMw),
            running.Sum(each => Math.Clamp(each.Mw.GetValueOrDefault() - each.Unit.MinMw, 0, each.Unit.ReserveDownMaxMw))
                + stores.Sum(store => store.DownMw));
    }

    /// <summary>As far as its charge backs it. A store that is tripped or not known holds none.</summary>
    private (double UpMw, double DownMw) ReserveOf(Store store)
    {
        if (points.GoodValue(Tags.StoreState(store.Id)) != (int)UnitStateCode.On
            || points.GoodValue(Tags.StoreMw(store.Id)) is not { } mw
            || points.GoodValue(Tags.StoreEnergyMwh(store.Id)) is not { } energyMwh)
        {
            return (0, 0);
        }

        var hours = Math.Max(grid.Settings.StorageReserveHours, 1e-6);
        return (
            Math.Max(0, Math.Min(store.PowerMw - mw, (energyMwh - store.MinMwh) * store.DischargeEfficiency / hours)),
            Math.Max(0, Math.Min(store.ChargeMw + mw, (store.EnergyMwh - energyMwh) / store.ChargeEfficiency / hours)));
    }
}
