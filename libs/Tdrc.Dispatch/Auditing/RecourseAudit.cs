using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>Checks that each scenario's response is possible with the reserve that was bought, and prices it.</summary>
internal sealed class RecourseAudit(DispatchProblem problem, Schedule schedule, SystemAudit system, FlowAudit flows, Findings findings)
{
    /// <returns>The worst expected penalty.</returns>
    public double Check()
    {
        var isRobust = problem.Settings.Ambiguity == AmbiguityKind.Robust;
        List<WindScenario> scenarios = [.. problem.Outlook.Scenarios];
        if (isRobust && system.Band(0) is not null)
        {
            scenarios.AddRange(AtEdge("band-low", band => band.LowMw), AtEdge("band-high", band => band.HighMw));
        }

        findings.Require(scenarios.Count == schedule.Scenarios.Count, "the second stage", "not every scenario has its response");
        double[][] penalties = [.. scenarios.Zip(schedule.Scenarios, (scenario, outcome) =>
            Enumerable.Range(0, problem.PeriodCount).Select(t => Penalty(scenario, t, outcome.Responses[t])).ToArray())];
        return penalties.Length != scenarios.Count || penalties.Length == 0 ? 0
            : isRobust ? Enumerable.Range(0, problem.PeriodCount).Sum(t => penalties.Max(scenario => scenario[t]))
            : WorstCaseAudit.Expectation(problem.Settings, scenarios, [.. penalties.Select(scenario => scenario.Sum())]);
    }

    private WindScenario AtEdge(string name, Func<(double LowMw, double HighMw), double> edge)
    {
        double[][] byPeriod = [.. Enumerable.Range(0, problem.PeriodCount).Select(t =>
            system.FarmShares(t).Select(share => share * edge(system.Band(t).GetValueOrDefault())).ToArray())];
        return new(name, 0, [.. problem.Farms.Select((farm, index) =>
            byPeriod.Select(mw => Math.Clamp(mw[index], 0, farm.CapacityMw)).ToArray())]);
    }

    private double Penalty(WindScenario scenario, int t, Response response)
    {
        var (network, settings, where) = (problem.Network, problem.Settings, $"scenario {scenario.Name}, period {t + 1}");
        var systemMw = problem.LoadMw.Sum(bus => bus[t]);
        var loadScale = systemMw > 0 ? Math.Max(0, systemMw + (scenario.LoadErrorMw?[t] ?? 0)) / systemMw : 1;
        var injectionMw = new double[network.Buses.Count];
        for (var bus = 0; bus < injectionMw.Length; bus++)
        {
            var loadMw = problem.LoadMw[bus][t] * loadScale;
            findings.Within(response.ShedMw[bus], 0, Math.Max(0, loadMw), where, "the shedding at a bus");
            findings.Within(
                response.SurplusMw[bus], 0, problem.Elastic is null ? 0 : double.PositiveInfinity, where, "the surplus at a bus");
            injectionMw[bus] = response.ShedMw[bus] - response.SurplusMw[bus] - loadMw;
        }

        double[] outputMw = [.. response.OutputMw, .. response.StoreMw];
        findings.Require(outputMw.Length == system.Plants.Count, where, "not every unit and store has its response");
        foreach (var ((bus, plan), mw) in system.Plants.Zip(outputMw))
        {
            findings.Within(mw - plan.OutputMw[t], -plan.ReserveDownMw[t], plan.ReserveUpMw[t], where, $"the reserve of {plan.Id}");
            injectionMw[network.IndexOf(bus)] += mw;
        }

        foreach (var (farm, windMw, mw) in problem.Farms.Zip(scenario.WindMw, response.UsedMw))
        {
            findings.Within(mw, 0, windMw[t], where, $"the wind at farm {farm.Id}");
            injectionMw[network.IndexOf(farm.Bus)] += mw;
        }

        var ratingsMw = network.Branches.Select((branch, index) => problem.RatingMw?[index][t] ?? branch.RatingMw);
        var overloadMw = flows.FlowsMw(injectionMw, where)
            .Zip(ratingsMw, (mw, ratingMw) => Math.Max(0, Math.Abs(mw) - (settings.Mu * ratingMw))).Sum();
        var perHour = (settings.ShedCostPerMwh * response.ShedMw.Sum())
            + (settings.CurtailCostPerMwh * (scenario.WindMw.Sum(farm => farm[t]) - response.UsedMw.Sum()));
        if (problem.Elastic is { } prices)
        {
            perHour += (prices.OverloadPerMwh * overloadMw) + (prices.SurplusPerMwh * response.SurplusMw.Sum());
        }
        else
        {
            findings.AtMost(overloadMw, 0, where, "a line's rating");
        }

        return perHour * problem.PeriodHours;
    }
}
