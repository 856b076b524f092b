using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>A copy of one scenario's second stage in one period (24-33), inside the master problem.</summary>
internal static class RecourseBlock
{
    /// <param name="penalty">The column that must cover the block's cost.</param>
    /// <returns>The block's network, as yet with no line limits.</returns>
    public static NetworkRows Add(FirstStage first, Scenario scenario, int t, int penalty)
    {
        var (model, instance, elastic) = (first.Model, first.Instance, first.Instance.Elastic);
        List<Injection> injections = [];
        List<Term> cost = [(penalty, 1)];
        int Priced(double maxMw, double perMwh)
        {
            cost.Add((model.AddColumn(0, maxMw), -perMwh * instance.Hours));
            return cost[^1].Column;
        }

        foreach (var plant in first.Dispatchables)
        {
            // It moves within the reserve that was bought.
            var output = model.AddColumn(model.Columns[plant.Output[t]].Lower, model.Columns[plant.Output[t]].Upper);
            model.AddAtMost(0, (output, 1), (plant.Output[t], -1), (plant.Up[t], -1));
            model.AddAtLeast(0, (output, 1), (plant.Output[t], -1), (plant.Down[t], 1));
            injections.Add(new Injection(plant.Bus, output));
        }

        var (curtailPerMwh, shedPerMwh) = (instance.Settings.CurtailCostPerMwh, instance.Settings.ShedCostPerMwh);
        injections.AddRange(instance.FarmBuses.Zip(scenario.WindMw[t], (bus, mw) => new Injection(bus, Priced(mw, -curtailPerMwh))));
        injections.AddRange(instance.ShedBuses(t).Select(bus => new Injection(bus, Priced(scenario.LoadMw[t][bus], shedPerMwh))));
        Dictionary<int, int> overloads = [];
        if (elastic is not null)
        {
            injections.AddRange(
                instance.SurplusBuses(t).Select(bus => new Injection(bus, Priced(double.PositiveInfinity, elastic.SurplusPerMwh), -1)));
            overloads =
                instance.Grid.LiveBranches.ToDictionary(branch => branch, _ => Priced(double.PositiveInfinity, elastic.OverloadPerMwh));
        }

        // The penalty pays for shed load and for the wind that is not used.
        model.AddAtLeast(curtailPerMwh * instance.Hours * scenario.WindMw[t].Sum(), [.. cost]);
        return new NetworkRows(model, instance.Grid, [.. injections], scenario.LoadMw[t])
        {
            RatingMw = instance.ScenarioRatingMw[t],
            Overload = limit => overloads.GetValueOrDefault(limit.Branch, LinearModel.Absent),
        };
    }
}
