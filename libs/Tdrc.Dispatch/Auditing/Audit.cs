namespace Tdrc.Dispatch;

/// <summary>A schedule broke a rule of the model. It must not be used.</summary>
public sealed class AuditException(IReadOnlyList<string> findings)
    : Exception($"The schedule failed its audit: {findings[0]}{(findings.Count > 1 ? $" (and {findings.Count - 1} more)" : "")}")
{
    public IReadOnlyList<string> Findings { get; } = findings;
}

/// <summary>
/// Rechecks a schedule from the problem's own data: every constraint of both stages, the flows and the cost. Nothing in this folder
/// uses the formulation, so that one mistake cannot hide in both.
/// </summary>
public static class Audit
{
    /// <returns>One line for each fault; empty if the schedule is sound.</returns>
    public static IReadOnlyList<string> Check(DispatchProblem problem, Schedule schedule)
    {
        var findings = new Findings();
        if (schedule.Units.Count != problem.Units.Count || schedule.Farms.Count != problem.Farms.Count
            || schedule.Stores.Count != problem.Stores.Count || schedule.Stores.Any(store => store.EnergyMwh.Count != problem.PeriodCount)
            || schedule.Units.Any(unit => unit.On.Count != problem.PeriodCount))
        {
            return ["the schedule is for other units, farms, stores or periods"];
        }

        UnitAudit[] units = [.. schedule.Units.Select((unit, index) => new UnitAudit(problem, index, unit, findings))];
        Array.ForEach(units, unit => unit.Check());
        StoreAudit[] stores = [.. problem.Stores.Select((_, index) => new StoreAudit(problem, index, schedule, findings))];
        Array.ForEach(stores, store => store.Check());
        var flows = new FlowAudit(problem.Network, findings);
        var system = new SystemAudit(problem, schedule, flows, findings);
        var violations = Enumerable.Range(0, problem.PeriodCount).Sum(system.CheckPeriod);
        var recourse = new RecourseAudit(problem, schedule, system, flows, findings).Check();

        var costs = schedule.Costs;
        findings.SameCost(costs.Energy, units.Sum(unit => unit.EnergyCost) + stores.Sum(store => store.EnergyCost), "energy");
        findings.SameCost(costs.NoLoad, units.Sum(unit => unit.NoLoadCost), "no-load");
        findings.SameCost(costs.Startup, units.Sum(unit => unit.StartupCost), "start-up");
        findings.SameCost(costs.Shutdown, units.Sum(unit => unit.ShutdownCost), "shut-down");
        findings.SameCost(
            costs.ReserveUp, units.Sum(unit => unit.ReserveUpCost) + stores.Sum(store => store.ReserveUpCost), "upward reserve");
        findings.SameCost(
            costs.ReserveDown, units.Sum(unit => unit.ReserveDownCost) + stores.Sum(store => store.ReserveDownCost), "downward reserve");
        findings.SameCost(costs.Rules, units.Sum(unit => unit.RuleCost) + stores.Sum(store => store.RuleCost), "rule");
        findings.SameCost(costs.Violations, violations, "violation");
        findings.SameCost(costs.Recourse, recourse, "recourse", slack: Findings.ToleranceMw * PenaltyPerMw(problem));
        return findings.Lines;
    }

    private static double PenaltyPerMw(DispatchProblem problem) =>
        problem.Elastic is { } elastic ? Math.Max(elastic.OverloadPerMwh, elastic.SurplusPerMwh) : problem.Settings.ShedCostPerMwh / 10;
}
