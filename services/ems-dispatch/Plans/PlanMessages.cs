using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

internal static class PlanMessages
{
    private const int MostNotes = 20;

    public static Plan Of(DayPlan plan)
    {
        var (grid, operation) = (plan.Grid, plan.Operation);
        var draft = Draft(PlanKind.DayAhead, plan.Reason, plan.From.Time, plan.Wind, operation.Problem);
        draft.State = plan.IsProposed ? PlanState.Proposed : PlanState.InForce;
        draft.Inputs = InputsWriter.Write(grid, plan.From, operation.Problem, plan.Gap, plan.OperatorStudy);
        return Solved(draft, operation, operation.Breaches);
    }

    /// <summary>Its first period has the set points as they were ordered.</summary>
    public static Plan Of(Decision decision, Redispatch solved)
    {
        var operation = solved.Operation;
        var draft = Draft(PlanKind.Redispatch, decision.Reason, decision.Time, decision.Wind, operation.Problem);
        var departures = solved.Departures.Select(departure => $"Against the plan: {departure}.");
        var plan = Solved(draft, operation, operation.Breaches.Concat(departures), solved.ShedMw);
        plan.State = PlanState.InForce;
        foreach (var (unit, order) in plan.Units.Zip(solved.Units))
        {
            if (order is { Run: null, SetPointMw: { } mw })
            {
                unit.PMw[0] = mw;
            }

            if (order is { Run: true, IsOffPlan: true })
            {
                plan.ExtraStarts.Add(unit.UnitId);
            }
        }

        return plan;
    }

    /// <returns>Null for a plan that was made for other units.</returns>
    public static Announcement? AnnouncementOf(GridCase grid, Plan plan)
    {
        var horizon = TimeframeOf(plan);
        if (horizon.PeriodCount == 0 || !plan.Units.Select(unit => unit.UnitId).SequenceEqual(grid.Units.Select(unit => unit.Id)))
        {
            return null;
        }

        return new Announcement(
            new CommitmentPlan(horizon.Start, horizon.Period, [.. plan.Units.Select(unit => unit.On)]),
            DateTimeOffset.FromUnixTimeMilliseconds(plan.MadeMs),
            plan.Outlook.IsFallback,
            new Outages(
                [.. plan.Inputs?.Units.Select(unit => unit.HasFixedMw) ?? [], .. plan.Inputs?.Stores.Select(store => store.IsOut) ?? []],
                [.. plan.Inputs?.Branches.Select(branch => branch.InService) ?? []]))
        {
            Stores = StoreMessages.Read(grid, plan.Stores),
        };
    }

    /// <summary>The draft with the result's schedule filled in.</summary>
    /// <param name="orderedShedMw">By bus, for a re-dispatch.</param>
    public static Plan Solved(Plan draft, Operation operation, IEnumerable<string> notes, IReadOnlyList<double>? orderedShedMw = null)
    {
        var (problem, result) = (operation.Problem, operation.Result);
        var schedule = result.Schedule ?? throw new ArgumentException("The result has no schedule.", nameof(operation));
        var (costs, settings, band) = (schedule.Costs, problem.Settings, problem.Outlook.Band!);
        var periods = Enumerable.Range(0, problem.PeriodCount).ToArray();
        double[] windMw = [.. periods.Select(t => schedule.Farms.Sum(farm => farm.ScheduledMw[t]))];
        double[] leastUpMw = [.. periods.Select(t => Math.Max(settings.ReserveUpMinMw, problem.SpinningReserveMw?[t] ?? 0))];
        double[] roomMw = [.. periods.Select(t => (settings.Beta * band.HighMw[t]) - windMw[t])];
        (string Kind, double Cost)[] kinds =
        [
            ("energy", costs.Energy), ("no_load", costs.NoLoad), ("startup", costs.Startup), ("shutdown", costs.Shutdown),
            ("reserve_up", costs.ReserveUp), ("reserve_down", costs.ReserveDown), ("recourse", costs.Recourse),
            ("violations", costs.Violations), ("changes", costs.Rules),
        ];
        return new Plan(draft)
        {
            LoadMw = { periods.Select(t => problem.LoadMw.Sum(bus => bus[t])) },
            Units = { schedule.Units.Select(Write) },
            Stores = { schedule.Stores.Select(StoreMessages.PlanOf) },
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
            Explanations = { Explanation.Of(operation, orderedShedMw) },
            Notes = { notes.Take(MostNotes) },
        };
    }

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

    private static Plan Draft(PlanKind kind, string reason, DateTimeOffset now, FreshOutlook wind, DispatchProblem problem) => new()
    {
        Kind = kind,
        Reason = reason,
        MadeMs = now.ToUnixTimeMilliseconds(),
        StartMs = problem.Outlook.Start.ToUnixTimeMilliseconds(),
        PeriodMinutes = (int)problem.Outlook.Period.TotalMinutes,
        Outlook = OutlookMessages.Write(wind with { Outlook = problem.Outlook }, problem.Farms, now),
    };

    private static UnitPlan Write(UnitSchedule unit) => new()
    {
        UnitId = unit.Id,
        On = { unit.On },
        PMw = { unit.OutputMw },
        ReserveUpMw = { unit.ReserveUpMw },
        ReserveDownMw = { unit.ReserveDownMw },
    };
}
