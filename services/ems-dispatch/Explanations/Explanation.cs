using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>Says why a schedule is as it is, from its prices and its limits. It solves nothing again.</summary>
internal static class Explanation
{
    /// <summary>Each line takes a number for each bus, so a plan keeps only those that matter most.</summary>
    private const int MostLines = 8;

    /// <param name="orderedShedMw">By bus, in the first period of a re-dispatch.</param>
    /// <returns>By period; none if the result has no prices.</returns>
    public static IEnumerable<PeriodExplanation> Of(Operation operation, IReadOnlyList<double>? orderedShedMw)
    {
        if (operation.Result is not { Schedule: { } schedule, Prices: { } prices })
        {
            return [];
        }

        SolvedPeriod[] periods =
            [.. Enumerable.Range(0, operation.Problem.PeriodCount).Select(t => new SolvedPeriod(operation, schedule, prices, t))];
        var starts = new StartCauses(periods);
        return periods.Select(period => new PeriodExplanation
        {
            MeanPricePerMwh = period.MeanPricePerMwh,
            Lines = { Lines(period) },
            Marginal = { MarginalUnits(period), MarginalStores(period), MarginalFarms(period) },
            Causes =
            {
                LastResortCauses.Shedding(period, period.T == 0 ? orderedShedMw : null),
                starts.In(period),
                LastResortCauses.Curtailment(period),
            },
        });
    }

    private static IEnumerable<BindingLimit> Lines(SolvedPeriod period)
    {
        var scheduled = period.Schedule.BindingLines.Where(line => line.Period == period.T)
            .ToLookup(line => (line.Branch, Lost: line.LostBranch));
        var bySpread = period.LinesPerMwh.OrderByDescending(line => line.Value.Max() - line.Value.Min()).Select(line => line.Key);
        foreach (var key in bySpread.Union(scheduled.Select(line => line.Key)).Take(MostLines))
        {
            var limit = new BindingLimit
            {
                Branch = key.Branch + 1,
                FlowMw = period.Schedule.FlowMw[key.Branch][period.T],
                PerMwh = { period.LinesPerMwh.GetValueOrDefault(key, []).Select(perMwh => (float)perMwh) },
            };
            if (key.Lost is { } lost)
            {
                limit.LostBranch = lost + 1;
            }

            if (scheduled[key].FirstOrDefault() is { } binding)
            {
                limit.FlowMw = binding.FlowMw;
                limit.LimitMw = binding.RatingMw;
            }

            yield return limit;
        }
    }

    private static bool IsInside(double mw, double leastMw, double mostMw) =>
        mw > leastMw + SolvedPeriod.TrifleMw && mw < mostMw - SolvedPeriod.TrifleMw;

    /// <summary>Those that neither their range, their reserve nor their ramp holds where they are.</summary>
    private static IEnumerable<MarginalPlant> MarginalUnits(SolvedPeriod period) => period.Running
        .Where(running => IsInside(running.Mw, period.ReachDownMw(running), period.ReachUpMw(running)))
        .Where(running => IsInside(running.Mw, running.LeastMw + running.ReserveDownMw, running.MostMw - running.ReserveUpMw))
        .Select(running =>
            new MarginalPlant { Element = $"{Plant.Unit}.{running.Unit.Id}", PMw = running.Mw, CostPerMwh = NextMwhCost(running) });

    private static double NextMwhCost(RunningUnit running) =>
        (running.Unit.RunningCostPerHour(running.Mw + SolvedPeriod.TrifleMw) - running.Unit.RunningCostPerHour(running.Mw))
        / SolvedPeriod.TrifleMw;

    /// <summary>A store's next MWh costs what the energy that it takes is worth later.</summary>
    private static IEnumerable<MarginalPlant> MarginalStores(SolvedPeriod period)
    {
        foreach (var (store, planned) in period.Problem.Stores.Zip(period.Schedule.Stores))
        {
            var (mw, valuePerMwh) = (planned.OutputMw[period.T], planned.ValuePerMwh.ElementAtOrDefault(period.T));
            if (Math.Abs(mw) > SolvedPeriod.TrifleMw
                && IsInside(mw, planned.ReserveDownMw[period.T] - store.ChargeMw, store.PowerMw - planned.ReserveUpMw[period.T]))
            {
                var cost = mw > 0 ? store.EnergyCostPerMwh + (valuePerMwh / store.DischargeEfficiency)
                    : valuePerMwh * store.ChargeEfficiency;
                yield return new MarginalPlant { Element = $"{Plant.Store}.{store.Id}", PMw = mw, CostPerMwh = cost };
            }
        }
    }

    private static IEnumerable<MarginalPlant> MarginalFarms(SolvedPeriod period) =>
        period.Schedule.Farms.Zip(period.Problem.Outlook.ForecastMw)
            .Where(farm => IsInside(farm.First.ScheduledMw[period.T], 0, farm.Second[period.T]))
            .Select(farm => new MarginalPlant { Element = $"{Plant.Farm}.{farm.First.Id}", PMw = farm.First.ScheduledMw[period.T] });
}
