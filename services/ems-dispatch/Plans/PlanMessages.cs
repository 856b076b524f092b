using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

internal static class PlanMessages
{
    private const int MostNotes = 20;

    /// <summary>A plan that is not solved yet.</summary>
    public static Plan Draft(PlanKind kind, string reason, DateTimeOffset now, FreshOutlook wind, IReadOnlyList<Farm> farms) => new()
    {
        Kind = kind,
        Reason = reason,
        MadeMs = now.ToUnixTimeMilliseconds(),
        StartMs = wind.Outlook.Start.ToUnixTimeMilliseconds(),
        PeriodMinutes = (int)wind.Outlook.Period.TotalMinutes,
        Outlook = OutlookMessages.Write(wind, farms, now),
    };

    /// <summary>The draft with the result's schedule filled in.</summary>
    public static Plan Solved(Plan draft, DispatchProblem problem, DispatchResult result)
    {
        var schedule = result.Schedule ?? throw new ArgumentException("The result has no schedule.", nameof(result));
        var (costs, settings, band) = (schedule.Costs, problem.Settings, problem.Outlook.Band!);
        var periods = Enumerable.Range(0, problem.PeriodCount).ToArray();
        double[] windMw = [.. periods.Select(t => schedule.Farms.Sum(farm => farm.ScheduledMw[t]))];
        double[] leastUpMw = [.. periods.Select(t => Math.Max(settings.ReserveUpMinMw, problem.SpinningReserveMw?[t] ?? 0))];
        double[] roomMw = [.. periods.Select(t => (settings.Beta * band.HighMw[t]) - windMw[t])];
        (string Kind, double Cost)[] kinds =
        [
            ("energy", costs.Energy), ("no_load", costs.NoLoad), ("startup", costs.Startup), ("shutdown", costs.Shutdown),
            ("reserve_up", costs.ReserveUp), ("reserve_down", costs.ReserveDown), ("recourse", costs.Recourse),
            ("violations", costs.Violations),
        ];
        return new Plan(draft)
        {
            LoadMw = { periods.Select(t => problem.LoadMw.Sum(bus => bus[t])) },
            Units = { schedule.Units.Select(Write) },
            ScheduledWind = { schedule.Farms.Select(farm => new FarmSeries { FarmId = farm.Id, Mw = { farm.ScheduledMw } }) },
            Status = result.Status == DispatchStatus.Optimal ? "optimal" : "time_limit",
            TotalCost = costs.Total,
            LowerBound = double.IsFinite(result.LowerBound) ? result.LowerBound : 0,
            Seconds = result.Seconds,
            Costs = { kinds.Select(item => new CostItem { Kind = item.Kind, Cost = item.Cost }) },
            WorstCaseProbabilities = { schedule.Scenarios.Select(scenario => scenario.WorstProbability) },
            Prices =
            {
                problem.Network.Buses.Zip(result.Prices?.EnergyPerMwh ?? [], (bus, prices) =>
                    new BusPrices { BusId = bus.Id, EnergyPerMwh = { prices } }),
            },
            ReserveUpPricePerMwh = { result.Prices?.ReserveUpPerMwh ?? [] },
            ReserveDownPricePerMwh = { result.Prices?.ReserveDownPerMwh ?? [] },
            ReserveUpRequiredMw = { periods.Select(t => Math.Max(leastUpMw[t], windMw[t] - band.LowMw[t])) },
            ReserveDownRequiredMw = { roomMw.Select(mw => Math.Max(settings.ReserveDownMinMw, mw)) },
            Convergence = { result.Convergence.Select(Write) },
            Notes = { BrokenLimits(schedule).Take(MostNotes).Select(violation => violation.Description) },
        };
    }

    /// <summary>
    /// The limits that the schedule itself breaks, the largest first. Too little room for high wind only risks curtailment.
    /// </summary>
    public static IEnumerable<Violation> BrokenLimits(Schedule schedule) => schedule.Violations
        .Where(violation => violation is { Scenario: null, MwBeyondMargin: > 0.5, Kind: not ViolationKind.BandHigh })
        .OrderByDescending(violation => violation.MwBeyondMargin);

    public static V1.SolveProgress Write(Dispatch.SolveProgress progress)
    {
        var message = new V1.SolveProgress { Seconds = progress.Seconds };
        if (double.IsFinite(progress.LowerBound))
        {
            message.LowerBound = progress.LowerBound;
        }

        if (double.IsFinite(progress.Cost))
        {
            message.UpperBound = progress.Cost;
        }

        return message;
    }

    public static Timeframe TimeframeOf(Plan plan) => new(
        DateTimeOffset.FromUnixTimeMilliseconds(plan.StartMs), TimeSpan.FromMinutes(plan.PeriodMinutes), plan.Outlook?.LowMw.Count ?? 0);

    private static UnitPlan Write(UnitSchedule unit) => new()
    {
        UnitId = unit.Id,
        On = { unit.On },
        PMw = { unit.OutputMw },
        ReserveUpMw = { unit.ReserveUpMw },
        ReserveDownMw = { unit.ReserveDownMw },
    };
}
