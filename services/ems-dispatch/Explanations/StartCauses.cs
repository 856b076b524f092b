using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Ems;

/// <summary>
/// Finds the limit that the other running plants could not keep without a unit, in any period of the run that its start begins. Where
/// there is none, the unit was started for its cost.
/// </summary>
internal sealed class StartCauses(IReadOnlyList<SolvedPeriod> periods)
{
    /// <summary>Only a branch that carries this share of its limit is tested.</summary>
    private const double TestedLoading = 0.5;

    /// <summary>A line explains a start if it raises the price at the unit's bus by this share of the mean.</summary>
    private const double TellingShare = 0.05;

    private readonly Lazy<DcModel> _dc = new(() => new DcModel(periods[0].Problem.Network));

    public IEnumerable<ActionCause> In(SolvedPeriod period) => period.Running
        .Where(running => !(period.T == 0 ? running.Unit.InitiallyOn : period.Schedule.Units[running.Index].On[period.T - 1]))
        .Select(running => CauseOf(running.Index, period.T).Of(CausedAction.Start, [$"{Plant.Unit}.{running.Unit.Id}"], running.Mw));

    private static List<RunningUnit> Others(SolvedPeriod period, int unit) => [.. period.Running.Where(running => running.Index != unit)];

    private static double WindAndStoresMw(SolvedPeriod period) =>
        period.AvailableWindMw + period.Problem.Stores.Sum(store => store.PowerMw);

    private static Cause? Rule(SolvedPeriod period, int unit) =>
        period.Problem.Units[unit].MustRun || period.RuleOf(unit).Commitment == Commitment.On
            ? new Cause(CausingLimit.Rule, "it must run")
            : null;

    /// <summary>A unit whose Mvar are needed pays as much as shed load for being off.</summary>
    private static Cause? Voltage(SolvedPeriod period, int unit) =>
        period.RuleOf(unit).OffCost == period.Problem.Elastic?.ShedPerMwh * period.Problem.PeriodHours
            ? new Cause(CausingLimit.Voltage, $"without its reactive power, the AC flow breaks a limit at {period.Time}")
            : null;

    private static Cause? Capacity(SolvedPeriod period, int unit) =>
        period.LoadMw - Others(period, unit).Sum(other => other.MostMw) - WindAndStoresMw(period) is > SolvedPeriod.TrifleMw and var shortMw
            ? new Cause(CausingLimit.Capacity,
                Invariant($"without it, the running plants would be {shortMw:F0} MW short of the load at {period.Time}"))
            : null;

    private static Cause? Reserve(SolvedPeriod period, int unit)
    {
        var (problem, others) = (period.Problem, Others(period, unit));
        var windMw = period.Schedule.Farms.Sum(farm => farm.ScheduledMw[period.T]);
        var forBandMw = windMw - (problem.Outlook.Band?.LowMw[period.T] ?? windMw);
        var leastMw = Math.Max(problem.Settings.ReserveUpMinMw, problem.SpinningReserveMw?[period.T] ?? 0);
        var headroomMw = others.Sum(other => other.MostMw) + windMw - period.LoadMw;
        var offeredMw = others.Sum(other => Math.Min(other.Unit.ReserveUpMaxMw, other.MostMw - other.LeastMw));
        var storesMw = period.Schedule.Stores.Sum(store => store.ReserveUpMw[period.T]);
        var heldMw = Math.Min(headroomMw + period.Schedule.Stores.Sum(store => store.OutputMw[period.T]), offeredMw) + storesMw;
        var neededMw = Math.Max(forBandMw, leastMw);
        var need = forBandMw > leastMw ? "the wind's band" : "a trip or the load's error";
        return neededMw - heldMw > SolvedPeriod.TrifleMw
            ? new Cause(CausingLimit.Reserve, Invariant(
                $"without it, upward reserve at {period.Time} would be {Math.Max(0, heldMw):F0} MW, and {need} asks for {neededMw:F0}"))
            : null;
    }

    private static Cause? Ramp(SolvedPeriod period, int unit) =>
        period.LoadMw - Others(period, unit).Sum(period.ReachUpMw) - WindAndStoresMw(period) is > SolvedPeriod.TrifleMw and var shortMw
            ? new Cause(CausingLimit.Ramp, Invariant($"without it, the other units would ramp {shortMw:F0} MW too little by {period.Time}"))
            : null;

    private static Cause? Congestion(SolvedPeriod period, int unit) =>
        period.LineMoving(period.Problem.Units[unit].Bus, 1, TellingShare * Math.Abs(period.MeanPricePerMwh)) is { } branch
            ? new Cause(
                CausingLimit.Branch,
                $"{period.Problem.Network.NameOfBranch(branch)} is at its limit at {period.Time}, and keeps cheaper power from its bus",
                branch)
            : null;

    private static Cause Cost(List<SolvedPeriod> run, int unit)
    {
        var data = run[0].Problem.Units[unit];
        var own = run.Select(period => period.Running.First(running => running.Index == unit)).ToList();
        var costPerMwh = own.Sum(running => data.RunningCostPerHour(running.Mw)) / Math.Max(own.Sum(running => running.Mw), 1);
        var pricePerMwh = run.Average(period => period.PriceAt(data.Bus));
        var reserveMw = own.Average(running => running.ReserveUpMw + running.ReserveDownMw);
        var figures = Invariant($"it runs at {costPerMwh:F2} $/MWh where the price is {pricePerMwh:F2}")
            + (reserveMw > SolvedPeriod.TrifleMw ? Invariant($", and holds {reserveMw:F0} MW of reserve") : "");
        return costPerMwh > pricePerMwh && run.Any(period => period.RuleOf(unit).OffCost > 0)
            ? new Cause(CausingLimit.Rule, $"the plan in force has announced it, and a change has a price; {figures}")
            : new Cause(CausingLimit.Cost, $"no limit forces it, but it is the cheaper way; {figures}");
    }

    private Cause CauseOf(int unit, int start)
    {
        var run = periods.Skip(start).TakeWhile(period => period.Schedule.Units[unit].On[period.T]).ToList();
        Func<SolvedPeriod, int, Cause?>[] tests = [Rule, Voltage, Capacity, Overload, Reserve, Ramp, Congestion];
        return tests.SelectMany(test => run.Select(period => test(period, unit))).FirstOrDefault(cause => cause is not null)
            ?? Cost(run, unit);
    }

    private Cause? Overload(SolvedPeriod period, int unit)
    {
        var network = period.Problem.Network;
        var worst = Enumerable.Range(0, network.Branches.Count)
            .Select(branch => (Branch: branch, FlowMw: Math.Abs(period.Schedule.FlowMw[branch][period.T]), LimitMw: period.LimitMw(branch)))
            .Where(line => line.FlowMw > TestedLoading * line.LimitMw)
            .Select(line => (line.Branch, OverMw: LeastFlowMw(period, unit, line.Branch) - Math.Max(line.LimitMw, line.FlowMw)))
            .DefaultIfEmpty().MaxBy(line => line.OverMw);
        return worst.OverMw > SolvedPeriod.TrifleMw
            ? new Cause(
                CausingLimit.Branch,
                Invariant($"without it, {network.NameOfBranch(worst.Branch)} would be {worst.OverMw:F0} MW over its limit at {period.Time}")
                    + ", however the other running plants were set",
                worst.Branch)
            : null;
    }

    /// <summary>With the unit off, and the others' ranges filled in the order that loads the branch least.</summary>
    private double LeastFlowMw(SolvedPeriod period, int unit, int branch)
    {
        var (problem, schedule, t) = (period.Problem, period.Schedule, period.T);
        var factors = _dc.Value.ShiftFactors(branch);
        double Loads(int busId) => Math.Sign(schedule.FlowMw[branch][t]) * factors[problem.Network.IndexOf(busId)];
        (double Factor, double Mw, double LeastMw, double MostMw)[] plants =
        [
            .. period.Running.Select(running => running.Index == unit
                ? (Loads(running.Unit.Bus), running.Mw, 0, 0)
                : (Loads(running.Unit.Bus), running.Mw, running.LeastMw, running.MostMw)),
            .. problem.Farms.Select((farm, index) =>
                (Loads(farm.Bus), schedule.Farms[index].ScheduledMw[t], 0.0, problem.Outlook.ForecastMw[index][t])),
            .. problem.Stores.Select((store, index) =>
                (Loads(store.Bus), schedule.Stores[index].OutputMw[t], -store.ChargeMw, store.PowerMw)),
        ];

        var flowMw = Math.Abs(schedule.FlowMw[branch][t]);
        var leftMw = plants.Sum(plant => plant.Mw - plant.LeastMw);
        foreach (var plant in plants.OrderBy(plant => plant.Factor))
        {
            var aboveLeastMw = Math.Clamp(leftMw, 0, plant.MostMw - plant.LeastMw);
            leftMw -= aboveLeastMw;
            flowMw += plant.Factor * (plant.LeastMw + aboveLeastMw - plant.Mw);
        }

        return flowMw;
    }
}
