using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Ems;

/// <summary>Why wind is curtailed or load is shed. The farms or buses that share a cause are listed together.</summary>
internal static class LastResortCauses
{
    /// <summary>A line is the cause of curtailment if it takes this much off the price at the farm.</summary>
    private const double TellingPerMwh = 1;

    /// <summary>It is the cause of shedding if it makes this share of the price at the bus.</summary>
    private const double TellingShare = 0.1;

    /// <summary>In AC, a branch this near its rating is held to it, once margins are counted.</summary>
    private const double HeldLoading = 0.93;

    private const double NearLimitPu = 0.015;

    public static IEnumerable<ActionCause> Curtailment(SolvedPeriod period)
    {
        List<(string, double, Cause)> farms = [];
        foreach (var (index, farm) in period.Problem.Farms.Index())
        {
            var availableMw = period.Problem.Outlook.ForecastMw[index][period.T];
            var scheduledMw = period.Schedule.Farms[index].ScheduledMw[period.T];
            if (availableMw - (period.Check?.WindMw[index] ?? scheduledMw) is >= SolvedPeriod.TrifleMw and var curtailedMw)
            {
                var isScheduled = availableMw - scheduledMw >= SolvedPeriod.TrifleMw;
                var cause = period.LineMoving(farm.Bus, -1, TellingPerMwh) is { } branch ? AtLimit(period, branch)
                    : !isScheduled && period.Check is { } check ? InAc(period, check.Flow, isHigh: true)
                    : NoRoom(period);
                farms.Add(($"{Plant.Farm}.{farm.Id}", curtailedMw, cause));
            }
        }

        return Grouped(CausedAction.Curtailment, farms);
    }

    /// <param name="orderedMw">By bus, in the period under way. Any other sheds as its AC check does, or else its schedule.</param>
    public static IEnumerable<ActionCause> Shedding(SolvedPeriod period, IReadOnlyList<double>? orderedMw)
    {
        var shedMw = orderedMw ?? period.Check?.ShedMw;
        var scheduled = period.Schedule.Violations
            .Where(broken => broken is { Kind: ViolationKind.Shed, Scenario: null } && broken.Period == period.T)
            .ToLookup(broken => broken.Bus, broken => broken.Mw);
        Cause CauseAt(int busId) => scheduled.Count == 0 && period.Check is { } check ? InAc(period, check.Flow, isHigh: false)
            : period.LineMoving(busId, 1, TellingShare * Math.Abs(period.PriceAt(busId))) is { } branch ? AtLimit(period, branch)
            : NoSupply(period);

        return Grouped(CausedAction.Shedding, period.Problem.Network.Buses
            .Select((bus, index) => (bus.Id, Mw: shedMw?[index] ?? scheduled[bus.Id].Sum())).Where(bus => bus.Mw > 0.05)
            .Select(bus => (Invariant($"bus.{bus.Id}"), bus.Mw, CauseAt(bus.Id))));
    }

    private static IEnumerable<ActionCause> Grouped(CausedAction action, IEnumerable<(string Element, double Mw, Cause Cause)> places) =>
        places.OrderByDescending(place => place.Mw).GroupBy(place => place.Cause)
            .Select(group => group.Key.Of(action, group.Select(place => place.Element), group.Sum(place => place.Mw)));

    private static Cause AtLimit(SolvedPeriod period, int branch) =>
        new(CausingLimit.Branch, $"{period.Problem.Network.NameOfBranch(branch)} is at its limit", branch);

    private static Cause NoRoom(SolvedPeriod period)
    {
        var running = period.Running;
        var (leastMw, reserveMw) = (running.Sum(unit => unit.LeastMw), running.Sum(unit => unit.ReserveDownMw));
        if (running.All(unit => unit.Mw - unit.ReserveDownMw - unit.LeastMw < SolvedPeriod.TrifleMw))
        {
            return new Cause(CausingLimit.MinimumOutput, Invariant(
                $"the running units are down to their minimum of {leastMw:F0} MW, with {reserveMw:F0} MW of downward reserve above it"));
        }

        return running.All(unit => unit.Mw - Math.Max(period.ReachDownMw(unit), unit.LeastMw + unit.ReserveDownMw) < SolvedPeriod.TrifleMw)
            ? new Cause(CausingLimit.Ramp, "the running units ramp down as fast as they can")
            : new Cause(CausingLimit.Reserve, "more wind would need more reserve, or faster ramps later, than it is worth");
    }

    private static Cause NoSupply(SolvedPeriod period) => period.Running.All(unit => unit.MostMw - unit.Mw < SolvedPeriod.TrifleMw)
        ? new Cause(CausingLimit.Capacity,
            Invariant($"all units that can run are at their maximum, {period.Running.Sum(unit => unit.Mw):F0} MW"))
        : new Cause(CausingLimit.Ramp, "the units that can reach this load cannot start or ramp up in time");

    /// <summary>The DC schedule has no need of it, so the limit is one that only the AC flow shows.</summary>
    private static Cause InAc(SolvedPeriod period, FlowResult flow, bool isHigh)
    {
        var network = period.Problem.Network;
        if (flow.Loading.Index().DefaultIfEmpty().MaxBy(branch => branch.Item) is (var heaviest, >= HeldLoading and var loading))
        {
            var because = Invariant($"in the AC flow, {network.NameOfBranch(heaviest)} is held to {100 * loading:F0}% of its rating");
            return new Cause(CausingLimit.Branch, because, heaviest);
        }

        var (bus, pu) = network.Buses.Zip(flow.VoltagePu).Where(each => each.Second > 0)
            .MinBy(each => isHigh ? each.First.MaxVoltagePu - each.Second : each.Second - each.First.MinVoltagePu);
        var limitPu = isHigh ? bus.MaxVoltagePu : bus.MinVoltagePu;
        return Math.Abs(pu - limitPu) < NearLimitPu || pu > bus.MaxVoltagePu || pu < bus.MinVoltagePu
            ? new Cause(CausingLimit.Voltage, Invariant($"in the AC flow, bus {bus.Id} is at {pu:F3} pu, against a limit of {limitPu:F3}"))
            : isHigh ? NoRoom(period)
            : NoSupply(period);
    }
}
