using Tdrc.Cases;

namespace Tdrc.Scuc;

/// <summary>Checks a schedule against its instance. It shares no code with the model.</summary>
public static class ScucAudit
{
    /// <returns>What is wrong, in words; nothing for a sound schedule.</returns>
    public static IReadOnlyList<string> Check(ScucInstance instance, ScucSchedule schedule)
    {
        var findings = new Findings();
        var units = instance.ThermalUnits.Zip(schedule.ThermalUnits, (unit, run) => new ThermalAudit(unit, run, findings)).ToList();
        units.ForEach(unit => unit.Check());
        for (var t = 0; t < instance.PeriodCount; t++)
        {
            CheckBounds(instance, schedule, t, findings);
            foreach (var (store, run) in instance.Stores.Zip(schedule.Stores))
            {
                CheckStore(store, run, t, instance.Period.TotalHours, findings);
            }
        }

        new NetworkAudit(instance, schedule, findings).Check();

        var costs = schedule.Costs;
        var profiled = Priced(schedule.ProfiledMw, instance.ProfiledUnits.Select(unit => unit.CostPerMw));
        findings.SameCost(costs.Production, units.Sum(unit => unit.ProductionCost()) + profiled, "production");
        findings.SameCost(costs.Startup, units.Sum(unit => unit.StartupCost()), "start-up");
        findings.SameCost(
            costs.Storage,
            Priced(schedule.Stores.Select(run => run.ChargeMw), instance.Stores.Select(store => store.Charge.CostPerMw))
                + Priced(schedule.Stores.Select(run => run.DischargeMw), instance.Stores.Select(store => store.Discharge.CostPerMw)),
            "storage");
        findings.SameCost(costs.Shed, Priced(schedule.ShedMw, instance.Buses.Select(_ => instance.ShedPenalty)), "shedding");
        var shortfalls = instance.Reserves.Zip(schedule.ShortfallMw, (reserve, mw) => mw.Sum() * (reserve.ShortfallPenalty ?? 0));
        findings.SameCost(costs.ReserveShortfall, shortfalls.Sum(), "shortfall");
        findings.SameCost(costs.Overflow, Priced(schedule.OverflowMw, instance.Lines.Select(line => line.OverflowPenalty)), "overflow");
        findings.SameCost(costs.Revenue, Priced(schedule.ServedMw, instance.PriceSensitiveLoads.Select(load => load.RevenuePerMw)),
            "revenue");
        return findings.All;
    }

    private static double Priced(IEnumerable<IReadOnlyList<double>> mw, IEnumerable<IReadOnlyList<double>> prices) =>
        mw.Zip(prices, (amounts, each) => amounts.Zip(each, (amount, price) => amount * price).Sum()).Sum();

    private static void CheckBounds(ScucInstance instance, ScucSchedule schedule, int t, Findings findings)
    {
        foreach (var (unit, mw) in instance.ProfiledUnits.Zip(schedule.ProfiledMw))
        {
            findings.Within(mw[t], unit.MinMw[t], unit.MaxMw[t], unit.Name, t, "output");
        }

        foreach (var (load, mw) in instance.PriceSensitiveLoads.Zip(schedule.ServedMw))
        {
            findings.Within(mw[t], 0, load.DemandMw[t], load.Name, t, "served load");
        }

        foreach (var (bus, mw) in instance.Buses.Zip(schedule.ShedMw))
        {
            findings.Within(mw[t], 0, Math.Max(0, bus.LoadMw[t]), bus.Name, t, "shed load");
        }

        foreach (var (index, reserve) in instance.Reserves.Index())
        {
            var shortMw = schedule.ShortfallMw[index][t];
            var heldMw = schedule.ThermalUnits.Sum(unit => unit.ReserveMw.GetValueOrDefault(index)?[t] ?? 0);
            findings.Within(shortMw, 0, reserve.ShortfallPenalty is null ? 0 : reserve.AmountMw[t], reserve.Name, t, "shortfall");
            findings.Within(heldMw + shortMw, reserve.AmountMw[t], double.PositiveInfinity, reserve.Name, t, "reserve");
        }
    }

    private static void CheckStore(ScucStore store, StoreSchedule run, int t, double hours, Findings findings)
    {
        var (chargeMw, dischargeMw) = (run.ChargeMw[t], run.DischargeMw[t]);
        foreach (var (direction, mw) in new[] { (store.Charge, chargeMw), (store.Discharge, dischargeMw) })
        {
            findings.Within(mw, mw > Findings.ToleranceMw ? direction.MinMw[t] : 0, direction.MaxMw[t], store.Name, t, "rate");
        }

        if (!store.AllowsBothAtOnce[t])
        {
            findings.Within(Math.Min(chargeMw, dischargeMw), 0, 0, store.Name, t, "charging while discharging");
        }

        var keptMwh = (t == 0 ? store.InitialMwh : run.EnergyMwh[t - 1]) * (1 - store.LossFactor[t]);
        var levelMwh = keptMwh + (hours * ((chargeMw * store.Charge.Efficiency[t]) - (dischargeMw / store.Discharge.Efficiency[t])));
        findings.Within(run.EnergyMwh[t], levelMwh, levelMwh, store.Name, t, "energy balance");
        findings.Within(run.EnergyMwh[t], store.MinMwh[t], store.MaxMwh[t], store.Name, t, "level");
    }
}
