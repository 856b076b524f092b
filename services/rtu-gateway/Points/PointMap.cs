using Tdrc.Cases;
using Tdrc.Iec104;
using Tdrc.Simulation;
using Tdrc.V1;

namespace Tdrc.Gateway.Points;

/// <summary>
/// Every point of a case. An address is its quantity's block times 100,000, plus the element's row in the case, so it does not
/// depend on the number of RTUs.
/// </summary>
internal static class PointMap
{
    public const int ScanAddress = 1;
    public const int LostAddress = 2;

    private const int BlockSize = 100_000;
    private const int BreakerBlock = 22;
    private const int UnitStateBlock = 32;
    private const int StoreStateBlock = 52;

    /// <summary>A unit that has run for as long as anyone knows reports this many hours.</summary>
    private const double LongestHours = 100_000;

    // Wide enough that measurement noise alone seldom passes them.
    private static readonly DeadBand Total = new(1, 0.001);
    private static readonly DeadBand Output = new(0.1, 0.005);
    private static readonly DeadBand Flow = new(0.5, 0.01);
    private static readonly DeadBand Reactive = new(1, 0.02);
    private static readonly DeadBand Exact = new(0);

    public static IReadOnlyList<GridPoint> Of(GridCase grid)
    {
        var network = grid.Network;
        if (new[] { network.Buses.Count, network.Branches.Count, grid.Units.Count, grid.Farms.Count }.Max() >= BlockSize)
        {
            throw new InputException(grid.Name, "", $"the gateway has addresses for {BlockSize - 1} elements of each kind");
        }

        return
        [
            .. OfSystem(hasStores: grid.Stores.Count > 0),
            .. network.Buses.SelectMany((bus, index) => OfBus(new Row(Element.Bus, index, index), bus.Id)),
            .. network.Branches.SelectMany((branch, index) => OfBranch(new Row(Element.Branch, index, network.IndexOf(branch.FromBus)))),
            .. grid.Units.SelectMany((unit, index) => OfUnit(new Row(Element.Unit, index, network.IndexOf(unit.Bus)), unit.Id)),
            .. grid.Farms.SelectMany((farm, index) => OfFarm(new Row(Element.Farm, index, network.IndexOf(farm.Bus)), farm.Id)),
            .. grid.Stores.SelectMany((store, index) => OfStore(new Row(Element.Store, index, network.IndexOf(store.Bus)), store)),
        ];
    }

    /// <summary>The status point that an event changes, with its new value on the wire.</summary>
    public static (int Address, double Value)? StatusOf(GridEvent happening) => happening.Kind switch
    {
        GridEventKind.Breaker => (AddressOf(BreakerBlock, happening.Index), happening.Value + 1),
        GridEventKind.UnitState => (AddressOf(UnitStateBlock, happening.Index), happening.Value),
        GridEventKind.StoreState => (AddressOf(StoreStateBlock, happening.Index), happening.Value),
        _ => null,
    };

    private static int AddressOf(int block, int index) => (block * BlockSize) + index + 1;

    private static GridPoint[] OfSystem(bool hasStores)
    {
        var row = new Row(Element.System, 0, 0);
        return
        [
            row.Analog(1, Tags.FrequencyHz, "Hz", new DeadBand(0.002), grid => grid.FrequencyHz),
            row.Analog(2, Tags.LoadMw, "MW", Total, grid => grid.LoadMw),
            row.Analog(3, Tags.ShedMw, "MW", Output, grid => grid.ShedMw),
            row.Analog(4, Tags.GenerationMw, "MW", Total, grid => grid.GenerationMw),
            row.Analog(5, Tags.WindMw, "MW", Total, grid => grid.WindMw),
            row.Analog(6, Tags.WindAvailableMw, "MW", Total, grid => grid.WindAvailableMw),
            .. hasStores ? [row.Analog(7, Tags.StorageMw, "MW", Total, grid => grid.StorageMw)] : Array.Empty<GridPoint>(),
        ];
    }

    private static GridPoint[] OfBus(Row row, int id) =>
    [
        row.Analog(10, Tags.BusVoltagePu(id), "pu", new DeadBand(0.002), grid => grid.Buses[row.Index].VoltagePu),
        row.Analog(11, Tags.BusLoadMw(id), "MW", Flow with { Absolute = 0.1 }, grid => grid.Buses[row.Index].LoadMw),
        row.Analog(12, Tags.BusLoadMvar(id), "Mvar", Reactive, grid => grid.Buses[row.Index].LoadMvar),
        row.Analog(13, Tags.BusShedMw(id), "MW", Output, grid => grid.Buses[row.Index].ShedMw),
        row.Control(19, Tags.BusShedSetPointMw(id), TypeId.TimedShortFloatSetPoint, ControlKind.BusShed),
    ];

    private static GridPoint[] OfBranch(Row row) =>
    [
        row.Analog(20, Tags.BranchMw(row.Index + 1), "MW", Flow, grid => grid.Branches[row.Index].Mw),
        row.Analog(21, Tags.BranchMvar(row.Index + 1), "Mvar", Reactive, grid => grid.Branches[row.Index].Mvar),
        row.Status(
            BreakerBlock, Tags.BranchBreaker(row.Index + 1), TypeId.TimedDoublePoint, grid => grid.Branches[row.Index].Closed ? 2 : 1),
        row.Control(29, Tags.BranchClose(row.Index + 1), TypeId.TimedDoubleCommand, ControlKind.BranchClose),
    ];

    private static GridPoint[] OfUnit(Row row, string id) =>
    [
        row.Analog(30, Tags.UnitMw(id), "MW", Output, grid => grid.Units[row.Index].Mw),
        row.Analog(31, Tags.UnitMvar(id), "Mvar", Reactive, grid => grid.Units[row.Index].Mvar),
        row.Status(UnitStateBlock, Tags.UnitState(id), TypeId.TimedStepPosition, grid => (int)grid.Units[row.Index].State),
        row.Analog(33, Tags.UnitStateHours(id), "h", new DeadBand(0.015), grid =>
            Math.Clamp(grid.Units[row.Index].StateHours, -LongestHours, LongestHours)),
        row.Analog(34, Tags.UnitTargetMw(id), "MW", Exact, grid => grid.Units[row.Index].TargetMw),
        row.Analog(35, Tags.UnitVoltageTargetPu(id), "pu", Exact, grid => grid.UnitRegulators[row.Index].VoltageTargetPu),
        row.Status(36, Tags.UnitAgcState(id), TypeId.TimedSinglePoint, grid => grid.UnitRegulators[row.Index].IsOnAgc ? 1 : 0),
        row.Control(37, Tags.UnitVoltageSetPointPu(id), TypeId.TimedShortFloatSetPoint, ControlKind.UnitVoltageSetPoint),
        row.Control(38, Tags.UnitRun(id), TypeId.TimedSingleCommand, ControlKind.UnitRun),
        row.Control(39, Tags.UnitSetPointMw(id), TypeId.TimedShortFloatSetPoint, ControlKind.UnitSetPoint),
        row.Control(136, Tags.UnitAgc(id), TypeId.TimedSingleCommand, ControlKind.UnitAgc),
    ];

    private static GridPoint[] OfFarm(Row row, string id) =>
    [
        row.Analog(40, Tags.FarmMw(id), "MW", Output, grid => grid.Farms[row.Index].Mw),
        row.Analog(41, Tags.FarmAvailableMw(id), "MW", Output, grid => grid.Farms[row.Index].AvailableMw),
        row.Analog(42, Tags.FarmLimitMw(id), "MW", Exact, grid => grid.Farms[row.Index].LimitMw),
        row.Analog(45, Tags.FarmVoltageTargetPu(id), "pu", Exact, grid => grid.FarmRegulators[row.Index].VoltageTargetPu),
        row.Control(47, Tags.FarmVoltageSetPointPu(id), TypeId.TimedShortFloatSetPoint, ControlKind.FarmVoltageSetPoint),
        row.Control(49, Tags.FarmCapMw(id), TypeId.TimedShortFloatSetPoint, ControlKind.FarmCap),
    ];

    private static GridPoint[] OfStore(Row row, Store store) =>
    [
        row.Analog(50, Tags.StoreMw(store.Id), "MW", Output, grid => grid.Stores[row.Index].Mw),
        row.Analog(51, Tags.StoreMvar(store.Id), "Mvar", Reactive, grid => grid.Stores[row.Index].Mvar),
        row.Status(StoreStateBlock, Tags.StoreState(store.Id), TypeId.TimedStepPosition, grid => (int)grid.Stores[row.Index].State),
        row.Analog(53, Tags.StoreEnergyMwh(store.Id), "MWh", new(store.EnergyMwh / 2000), grid => grid.Stores[row.Index].EnergyMwh),
        row.Analog(54, Tags.StoreTargetMw(store.Id), "MW", Exact, grid => grid.Stores[row.Index].TargetMw),
        row.Analog(55, Tags.StoreVoltageTargetPu(store.Id), "pu", Exact, grid => grid.Stores[row.Index].VoltageTargetPu),
        row.Status(56, Tags.StoreAgcState(store.Id), TypeId.TimedSinglePoint, grid => grid.Stores[row.Index].IsOnAgc ? 1 : 0),
        row.Control(57, Tags.StoreVoltageSetPointPu(store.Id), TypeId.TimedShortFloatSetPoint, ControlKind.StoreVoltageSetPoint),
        row.Control(58, Tags.StoreAgc(store.Id), TypeId.TimedSingleCommand, ControlKind.StoreAgc),
        row.Control(59, Tags.StoreSetPointMw(store.Id), TypeId.TimedShortFloatSetPoint, ControlKind.StoreSetPoint),
    ];

    private sealed record Row(Element Element, int Index, int Bus)
    {
        public Measurement Analog(int block, string tag, string unit, DeadBand band, Func<GridReading, double> read) =>
            new(tag, unit, TypeId.TimedShortFloat, AddressOf(block, Index), Bus, Element, read) { Band = band };

        public Measurement Status(int block, string tag, TypeId type, Func<GridReading, double> read) =>
            new(tag, "", type, AddressOf(block, Index), Bus, Element, read);

        public Control Control(int block, string tag, TypeId type, ControlKind kind)
        {
            var unit = tag.EndsWith("_pu", StringComparison.Ordinal) ? "pu" : type == TypeId.TimedShortFloatSetPoint ? "MW" : "";
            return new Control(tag, unit, type, AddressOf(block, Index), Bus, kind, Index);
        }
    }
}
