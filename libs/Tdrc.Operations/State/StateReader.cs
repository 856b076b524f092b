using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>
/// Turns telemetry into a state, by its estimates. Where it has none, an unseen unit, farm or breaker is taken to be as it last was, and
/// an unseen load moves with the loads that are seen. Nothing unseen gets orders. Show it every snapshot, in order.
/// </summary>
internal sealed class StateReader(GridCase grid)
{
    /// <summary>A branch whose meters show more than this is closed, whatever became of its breaker's contacts.</summary>
    private const double FlowingMva = 1;

    private readonly bool[] _wasClosed = [.. grid.Network.Branches.Select(branch => branch.InService)];

    /// <summary>By bus. Meters cannot tell it from load that relays have dropped. Null while someone else may have ordered some.</summary>
    private readonly double?[] _orderedShedMw = new double?[grid.Network.Buses.Count];

    private GridState? _last;

    public GridState Read(Telemetry telemetry)
    {
        var expectedMw = LoadForecast.CaseMw(grid, telemetry.Time);
        return _last = new GridState
        {
            Time = telemetry.Time,
            Units = [.. grid.Units.Zip(telemetry.Units, ReadUnit)],
            Farms = [.. grid.Farms.Zip(telemetry.Farms, ReadFarm)],
            Stores = [.. grid.Stores.Select((store, index) => StoreState.Of(
                store, telemetry.Stores[index], _last is null ? null : (_last.Stores[index], (telemetry.Time - _last.Time).TotalHours)))],
            Buses = ReadBuses(telemetry.Buses, expectedMw),
            Branches = [.. telemetry.Branches.Select(ReadBranch)],
            FrequencySag = telemetry.FrequencySag,
            Unseen = [.. Unseen(telemetry, expectedMw)],
            // A unit that has never reported could be giving anything.
            IsBlind = !telemetry.Units.Any(IsSeen) || telemetry.Units.Any(unit => unit.Mw.Last is null && !unit.Mw.IsGood),
        };
    }

    public void Note(IEnumerable<OrderOutcome> outcomes)
    {
        foreach (var outcome in outcomes.Where(outcome => outcome.Order.Kind == OrderKind.BusShed))
        {
            _orderedShedMw[outcome.Order.Index] = outcome.IsConfirmed ? outcome.Order.Value : null;
        }
    }

    /// <summary>For a time in which another instance gives the orders.</summary>
    public void ForgetOrders() => Array.Clear(_orderedShedMw);

    private static bool IsSeen(UnitTelemetry unit) => unit.Mw.IsGood && PhaseOf(unit.Phase.Good) is not null;

    private static bool IsSeen(BranchTelemetry branch) => branch.Breaker is { IsGood: true, Best: 0 or 1 };

    private static UnitPhase? PhaseOf(double? code) =>
        code is { } number && double.IsInteger(number) && Enum.IsDefined((UnitPhase)number) ? (UnitPhase)number : null;

    private static UnitState ReadUnit(Unit unit, UnitTelemetry meters)
    {
        var outputMw = Math.Clamp(meters.Mw.Best ?? 0, 0, unit.MaxMw);
        var phase = PhaseOf(meters.Phase.Last) ?? (outputMw > 0 ? UnitPhase.On : UnitPhase.Off);
        var isUnseen = !meters.IsLocked && !IsSeen(meters);
        return new UnitState
        {
            Phase = phase,
            // Equipment that does not count its hours is taken to have served its minimum times, and refuses an order if it has not.
            HoursInState = Math.Abs(meters.StateHours.Last ?? double.PositiveInfinity),
            OutputMw = phase is UnitPhase.Off or UnitPhase.Tripped ? 0 : outputMw,
            OutputMvar = meters.Mvar.Estimate,
            TargetMw = isUnseen ? meters.TargetMw.Last : meters.TargetMw.Good,
            VoltagePu = meters.VoltageTargetPu.AsVoltagePu ?? unit.VoltageSetPu,
            TakesVoltageOrders = meters.VoltageTargetPu.IsGood,
            IsLocked = meters.IsLocked,
            IsHeld = meters.IsLocked || isUnseen,
            IsUnseen = isUnseen,
            RunsUnseen = isUnseen && phase == UnitPhase.On && meters.Mw.Estimate >= unit.MinMw / 2,
        };
    }

    private static FarmState ReadFarm(Farm farm, FarmTelemetry meters)
    {
        var outputMw = Math.Clamp(meters.Mw.Best ?? 0, 0, farm.CapacityMw);
        return new FarmState
        {
            OutputMw = outputMw,
            AvailableMw = Math.Clamp(meters.AvailableMw.Good ?? outputMw, 0, farm.CapacityMw),
            LimitMw = meters.LimitMw.Last,
            VoltagePu = meters.VoltageTargetPu.AsVoltagePu,
            TakesVoltageOrders = meters.VoltageTargetPu.IsGood,
            IsLocked = meters.IsLocked,
            IsHeld = meters.IsLocked || !meters.Mw.IsGood,
        };
    }

    private BusState[] ReadBuses(IReadOnlyList<BusTelemetry> buses, double[] expectedMw)
    {
        BusState?[] seen = [.. buses.Select(ReadBus)];
        var seenExpectedMw = expectedMw.Where((_, bus) => seen[bus] is not null).Sum();
        var scale = seenExpectedMw > 0 ? seen.Sum(bus => bus?.ServedMw + bus?.ShedMw ?? 0) / seenExpectedMw : 1;
        return [.. buses.Select((meters, bus) => seen[bus] ?? new BusState
        {
            ServedMw = meters.LoadMw.Estimate
                ?? (scale * expectedMw[bus]) - Math.Clamp(meters.ShedMw.Last ?? 0, 0, Math.Max(0, scale * expectedMw[bus])),
            ServedMvar = meters.LoadMvar.Estimate,
            VoltagePu = meters.VoltagePu.Estimate,
            IsLocked = meters.IsLocked,
            IsHeld = true,
        })];
    }

    private BusState? ReadBus(BusTelemetry meters, int bus)
    {
        if (meters.LoadMw is not { IsGood: true, Best: { } servedMw })
        {
            return null;
        }

        var shedMw = Math.Max(0, meters.ShedMw.Good ?? 0);
        if (meters.IsLocked)
        {
            _orderedShedMw[bus] = null;
        }
        else if (shedMw == 0)
        {
            _orderedShedMw[bus] ??= 0;
        }

        return new BusState
        {
            ServedMw = servedMw,
            ServedMvar = meters.LoadMvar.Estimate,
            VoltagePu = meters.VoltagePu.Estimate,
            ShedMw = shedMw,
            OrderedShedMw = Math.Min(shedMw, _orderedShedMw[bus] ?? shedMw),
            IsLocked = meters.IsLocked,
            IsHeld = meters.IsLocked,
        };
    }

    // A contact that is indeterminate or invalid reads as 0, which does not mean that the breaker is open.
    private BranchState ReadBranch(BranchTelemetry meters, int branch)
    {
        static double Seen(Meter meter) => meter.IsGood ? meter.Best ?? 0 : 0;
        var measuredMva = double.Hypot(Seen(meters.Mw), Seen(meters.Mvar));
        _wasClosed[branch] = IsSeen(meters) || meters.Breaker.Estimate is not null
            ? meters.Breaker.Best == 1
            : _wasClosed[branch] || measuredMva > FlowingMva;
        return new BranchState
        {
            IsClosed = _wasClosed[branch],
            MeasuredMva = measuredMva,
            FromMw = meters.Mw.Estimate,
            FromMvar = meters.Mvar.Estimate,
        };
    }

    private IEnumerable<string> Unseen(Telemetry telemetry, double[] expectedMw) =>
    [
        .. grid.Units.Where((_, unit) => !IsSeen(telemetry.Units[unit])).Select(unit => $"unit {unit.Id}"),
        .. grid.Farms.Where((_, farm) => !telemetry.Farms[farm].Mw.IsGood).Select(farm => $"farm {farm.Id}"),
        .. grid.Stores.Where((_, store) => !telemetry.Stores[store].IsSeen).Select(store => $"store {store.Id}"),
        .. grid.Network.Buses.Where((_, bus) => !telemetry.Buses[bus].LoadMw.IsGood && expectedMw[bus] != 0)
            .Select(bus => $"load at bus {bus.Id}"),
        .. grid.Network.Branches.Index().Where(branch => branch.Item.InService && !IsSeen(telemetry.Branches[branch.Index]))
            .Select(branch => $"breaker of branch {branch.Index + 1}"),
    ];
}
