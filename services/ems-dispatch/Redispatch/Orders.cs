using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>The commands that carry out a re-dispatch. What the field already follows is not ordered again.</summary>
internal static class Orders
{
    private const double DeadBandMw = 0.05;

    /// <summary>A farm scheduled this close to its forecast gets no cap.</summary>
    private const double CurtailmentMw = 0.1;

    public static IReadOnlyList<Command> Of(GridCase grid, GridState state, RedispatchResult dispatch, IReadOnlyList<double> shedMw) =>
        [.. Shedding(grid, state, shedMw), .. Caps(grid, state, dispatch, 0), .. grid.Units.SelectMany((unit, index) =>
            SetPoint(unit, state.Units[index], dispatch.Orders[index].SetPointMw).Concat(
                dispatch.Orders[index].Run is { } run ? [new Command { Tag = Tags.UnitRun(unit.Id), Value = run ? 1 : 0 }] : []))];

    /// <summary>A later period of an earlier re-dispatch, for when there is no new one. It starts, stops and sheds nothing.</summary>
    public static IReadOnlyList<Command> Continuing(GridCase grid, GridState state, RedispatchResult dispatch, int period) =>
        [.. Caps(grid, state, dispatch, period), .. grid.Units.SelectMany((unit, index) =>
            state.Units[index].Status is { IsCommitted: true, IsHeld: false }
                ? SetPoint(unit, state.Units[index],
                    Math.Clamp(dispatch.Result.Schedule!.Units[index].OutputMw[period], unit.MinMw, unit.MaxMw))
                : [])];

    /// <summary>By bus.</summary>
    public static double[] ShedMw(GridCase grid, Schedule schedule, int period = 0)
    {
        var shed = schedule.Violations
            .Where(violation => violation is { Kind: ViolationKind.Shed, Scenario: null } && violation.Period == period)
            .ToLookup(violation => violation.Bus, violation => violation.Mw);
        return [.. grid.Network.Buses.Select(bus => shed[bus.Id].Sum())];
    }

    private static IEnumerable<Command> SetPoint(Unit unit, UnitState state, double? mw) =>
        mw is null ? [] : Change(Tags.UnitSetPointMw(unit.Id), state.TargetMw, mw.Value);

    private static IEnumerable<Command> Caps(GridCase grid, GridState state, RedispatchResult dispatch, int period) =>
        grid.Farms.SelectMany((farm, index) =>
        {
            var scheduledMw = Math.Clamp(dispatch.Result.Schedule!.Farms[index].ScheduledMw[period], 0, farm.CapacityMw);
            var isCurtailed = scheduledMw < dispatch.Problem.Outlook.ForecastMw[index][period] - CurtailmentMw;
            return state.Farms[index].IsHeld ? []
                : Change(Tags.FarmCapMw(farm.Id), state.Farms[index].LimitMw, isCurtailed ? scheduledMw : farm.CapacityMw);
        });

    private static IEnumerable<Command> Shedding(GridCase grid, GridState state, IReadOnlyList<double> shedMw) =>
        shedMw.SelectMany((mw, index) => state.Buses[index] is { IsHeld: false, DemandMw: > 0 } bus
            ? Change(Tags.BusShedSetPointMw(grid.Network.Buses[index].Id), bus.ShedMw, Math.Min(mw, bus.DemandMw))
            : []);

    /// <param name="presentMw">NaN, for a value that is not known, always gives a command.</param>
    private static IEnumerable<Command> Change(string tag, double presentMw, double wantedMw) =>
        Math.Abs(wantedMw - presentMw) <= DeadBandMw ? [] : [new Command { Tag = tag, Value = wantedMw }];
}
