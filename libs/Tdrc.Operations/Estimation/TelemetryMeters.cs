using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>Telemetry by <see cref="MeterId"/>.</summary>
internal static class TelemetryMeters
{
    public static Meter Of(this Telemetry telemetry, MeterId meter) => meter.Kind switch
    {
        MeterKind.BusVoltagePu => telemetry.Buses[meter.Index].VoltagePu,
        MeterKind.BusLoadMw => telemetry.Buses[meter.Index].LoadMw,
        MeterKind.BusLoadMvar => telemetry.Buses[meter.Index].LoadMvar,
        MeterKind.BranchMw => telemetry.Branches[meter.Index].Mw,
        MeterKind.BranchMvar => telemetry.Branches[meter.Index].Mvar,
        MeterKind.BranchBreaker => telemetry.Branches[meter.Index].Breaker,
        MeterKind.UnitMw => telemetry.Units[meter.Index].Mw,
        MeterKind.UnitMvar => telemetry.Units[meter.Index].Mvar,
        MeterKind.FarmMw => telemetry.Farms[meter.Index].Mw,
        MeterKind.FarmMvar => telemetry.Farms[meter.Index].Mvar,
        MeterKind.StoreMw => telemetry.Stores[meter.Index].Mw,
        _ => telemetry.Stores[meter.Index].Mvar,
    };

    public static Telemetry WithEach(this Telemetry telemetry, Func<MeterId, Meter, Meter> change) => telemetry with
    {
        Buses = [.. telemetry.Buses.Select((bus, index) => bus with
        {
            VoltagePu = change(new(MeterKind.BusVoltagePu, index), bus.VoltagePu),
            LoadMw = change(new(MeterKind.BusLoadMw, index), bus.LoadMw),
            LoadMvar = change(new(MeterKind.BusLoadMvar, index), bus.LoadMvar),
        })],
        Branches = [.. telemetry.Branches.Select((branch, index) => branch with
        {
            Mw = change(new(MeterKind.BranchMw, index), branch.Mw),
            Mvar = change(new(MeterKind.BranchMvar, index), branch.Mvar),
            Breaker = change(new(MeterKind.BranchBreaker, index), branch.Breaker),
        })],
        Units = [.. telemetry.Units.Select((unit, index) => unit with
        {
            Mw = change(new(MeterKind.UnitMw, index), unit.Mw),
            Mvar = change(new(MeterKind.UnitMvar, index), unit.Mvar),
        })],
        Farms = [.. telemetry.Farms.Select((farm, index) => farm with
        {
            Mw = change(new(MeterKind.FarmMw, index), farm.Mw),
            Mvar = change(new(MeterKind.FarmMvar, index), farm.Mvar),
        })],
        Stores = [.. telemetry.Stores.Select((store, index) => store with
        {
            Mw = change(new(MeterKind.StoreMw, index), store.Mw),
            Mvar = change(new(MeterKind.StoreMvar, index), store.Mvar),
        })],
    };
}
