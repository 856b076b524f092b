using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

/// <summary>
/// Tries every commitment and store direction, each in an LP written plainly from the model's definition, with none of the engine's
/// tightened rows, shift factors or cuts. It borrows only the band, the scenarios and the worst distribution, which have their own tests.
/// </summary>
internal sealed class BruteForce(DispatchProblem problem)
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Instance _instance = new(problem);
    private readonly double _hours = problem.PeriodHours;

    public double Optimum()
    {
        IEnumerable<bool[][]> commitments = [[]];
        foreach (var unit in problem.Units)
        {
            var allowed = Arrays.Of(1 << problem.PeriodCount, problem.PeriodCount, (bits, t) => ((bits >> t) & 1) == 1)
                .Where(on => double.IsFinite(SwitchingCost(unit, on))).ToList();
            commitments = commitments.SelectMany(others => allowed.Select(bool[][] (on) => [.. others, on]));
        }

        var directions = Enumerable.Range(0, 1 << (problem.Stores.Count * problem.PeriodCount));
        return commitments.Aggregate(
            Infinity, (best, on) => directions.Aggregate(best, (least, bits) => Math.Min(least, Cost(on, bits, least))));
    }

    private double SwitchingCost(Unit unit, bool[] on)
    {
        var (cost, was, hours) = (0.0, unit.InitiallyOn, Math.Abs(unit.InitialHours));
        foreach (var isOn in on)
        {
            if ((unit.MustRun && !isOn) || (isOn != was && hours < (was ? unit.MinUpHours : unit.MinDownHours) - 1e-9))
            {
                return Infinity;
            }

            cost += isOn == was ? 0
                : was ? unit.ShutdownCost
                : unit.StartupSteps.LastOrDefault(step => step.HoursOff <= hours)?.Cost ?? unit.StartupCost;
            cost += isOn ? unit.NoLoadCostPerHour * _hours : 0;
            (was, hours) = (isOn, isOn == was ? hours + _hours : _hours);
        }

        return cost;
    }

    /// <param name="charging">A bit for each store and period.</param>
    private double Cost(bool[][] on, int charging, double best)
    {
        var model = new LinearModel { Offset = problem.Units.Zip(on, SwitchingCost).Sum() };
        Decision[][] units =
        [
            .. problem.Units.Select((unit, index) => AddUnit(model, unit, on[index])),
            .. problem.Stores.Select((store, index) => AddStore(model, store, charging >> (index * problem.PeriodCount))),
        ];
        var penalties =
            Arrays.Of(_instance.Scenarios.Length, problem.PeriodCount, (s, t) => AddScenario(model, units, _instance.Scenarios[s], t));
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            AddSchedule(model, [.. units.Select(unit => unit[t])], t);
        }

        var recourse = model.AddColumn(0, Infinity, 1);
        using var solver = Solver.Open(SolverKind.Highs, model);
        while (solver.SolveLp(CancellationToken.None) is { Status: SolveStatus.Optimal } lp && lp.Objective < best)
        {
            var weights =
                _instance.Ambiguity.Worst([.. penalties.Select(scenario => Array.ConvertAll(scenario, column => lp.Values[column]))]);
            var row = model.AddAtMost(
                0, [(recourse, -1), .. penalties.SelectMany((scenario, s) => scenario.Select((q, t) => new Term(q, weights[s][t])))]);
            if (model.Activity(row, lp.Values) < 1e-5)
            {
                return lp.Objective;
            }
        }

        return Infinity;
    }

    private Decision[] AddUnit(LinearModel model, Unit unit, bool[] on)
    {
        var (upMw, downMw) = (unit.RampMwPerHour * _hours, (unit.RampDownMwPerHour ?? unit.RampMwPerHour) * _hours);
        var before = unit.InitialMw is { } mw ? model.AddColumn(mw, mw) : model.AddColumn(0, unit.InitiallyOn ? Infinity : 0);
        var decisions = new Decision[on.Length];
        foreach (var (t, isOn) in on.Index())
        {
            var (_, p, up, down) = decisions[t] = new Decision(
                unit.Bus,
                model.AddColumn(0, Infinity, unit.CostCurve.Count == 0 ? unit.EnergyCostPerMwh * _hours : 0),
                model.AddColumn(0, unit.ReserveUpMaxMw, unit.ReserveUpCostPerMwh * _hours),
                model.AddColumn(0, unit.ReserveDownMaxMw, unit.ReserveDownCostPerMwh * _hours));
            model.AddAtMost(isOn ? unit.MaxMw : 0, (p, 1), (up, 1));
            model.AddAtLeast(isOn ? unit.MinMw : 0, (p, 1), (down, -1));
            var wasOn = t == 0 ? unit.InitiallyOn : on[t - 1];
            var riseMw = wasOn ? upMw : Math.Max(unit.StartupMw ?? upMw, unit.MinMw);
            var fallMw = isOn ? downMw : Math.Max(unit.ShutdownMw ?? downMw, unit.MinMw);
            model.AddRow(-fallMw, riseMw, (p, 1), (before, -1));
            before = p;
            var curve = model.AddColumn(0, Infinity, _hours);
            foreach (var (a, b) in unit.CostCurve.Zip(unit.CostCurve.Skip(1)).Where(_ => isOn))
            {
                var slope = (b.CostPerHour - a.CostPerHour) / (b.Mw - a.Mw);
                model.AddAtLeast(a.CostPerHour - (slope * a.Mw), (curve, 1), (p, -slope));
            }
        }

        return decisions;
    }

    private Decision[] AddStore(LinearModel model, Store store, int charging)
    {
        var before = model.AddColumn(store.InitialMwh, store.InitialMwh);
        var callHours = problem.Settings.StorageReserveHours;
        var decisions = new Decision[problem.PeriodCount];
        for (var t = 0; t < decisions.Length; t++)
        {
            var isCharging = ((charging >> t) & 1) == 1;
            var (_, p, up, down) = decisions[t] = new Decision(
                store.Bus,
                isCharging ? model.AddColumn(-store.ChargeMw, 0) : model.AddColumn(0, store.PowerMw, store.EnergyCostPerMwh * _hours),
                model.AddColumn(0, Infinity, store.ReserveUpCostPerMwh * _hours),
                model.AddColumn(0, Infinity, store.ReserveDownCostPerMwh * _hours));
            var energy = model.AddColumn(t + 1 == decisions.Length ? store.FinalMwh : 0, Infinity);
            var mwhPerMw = _hours * (isCharging ? store.ChargeEfficiency : 1 / store.DischargeEfficiency);
            model.AddEqual(0, (energy, 1), (before, -Math.Pow(1 - store.LossPerHour, _hours)), (p, mwhPerMw));
            model.AddAtMost(store.PowerMw, (p, 1), (up, 1));
            model.AddAtLeast(-store.ChargeMw, (p, 1), (down, -1));
            model.AddAtLeast(store.MinMwh, (energy, 1), (up, -callHours / store.DischargeEfficiency));
            model.AddAtMost(store.EnergyMwh, (energy, 1), (down, callHours * store.ChargeEfficiency));
            before = energy;
        }

        return decisions;
    }

    private void AddSchedule(LinearModel model, Decision[] units, int t)
    {
        var (settings, loadMw) = (problem.Settings, _instance.LoadMw[t].Sum());
        var wind = problem.Farms.Select((farm, index) => (farm.Bus, model.AddColumn(0, problem.Outlook.ForecastMw[index][t])));
        AddNetwork(model, [.. units.Select(x => (x.Bus, x.Output)), .. wind], _instance.LoadMw[t], 1);
        model.AddAtLeast(loadMw - _instance.Band!.LowMw[t], [.. units.SelectMany(x => new Term[] { (x.Output, 1), (x.Up, 1) })]);
        model.AddAtMost(
            loadMw - (settings.Beta * _instance.Band.HighMw[t]), [.. units.SelectMany(x => new Term[] { (x.Output, 1), (x.Down, -1) })]);
        model.AddRow(settings.ReserveUpMinMw, settings.ReserveUpMaxMw, [.. units.Select(x => new Term(x.Up, 1))]);
        model.AddRow(settings.ReserveDownMinMw, settings.ReserveDownMaxMw, [.. units.Select(x => new Term(x.Down, 1))]);
    }

    private int AddScenario(LinearModel model, Decision[][] units, Scenario scenario, int t)
    {
        List<(int Bus, int Column)> supply = [];
        foreach (var x in units.Select(unit => unit[t]))
        {
            supply.Add((x.Bus, model.AddColumn(-Infinity, Infinity)));
            model.AddAtMost(0, (supply[^1].Column, 1), (x.Output, -1), (x.Up, -1));
            model.AddAtLeast(0, (supply[^1].Column, 1), (x.Output, -1), (x.Down, 1));
        }

        var used = problem.Farms.Zip(scenario.WindMw[t], (farm, mw) => (farm.Bus, Column: model.AddColumn(0, mw))).ToList();
        var shed = scenario.LoadMw[t].Select((mw, bus) => (Bus: bus + 1, Column: model.AddColumn(0, Math.Max(0, mw)))).ToList();
        AddNetwork(model, [.. supply, .. used, .. shed], scenario.LoadMw[t], problem.Settings.Mu);
        var (penalty, curtail) = (model.AddColumn(0, Infinity), problem.Settings.CurtailCostPerMwh * _hours);
        model.AddEqual(
            curtail * scenario.WindMw[t].Sum(),
            [
                (penalty, 1), .. used.Select(farm => new Term(farm.Column, curtail)),
                .. shed.Select(bus => new Term(bus.Column, -problem.Settings.ShedCostPerMwh * _hours)),
            ]);
        return penalty;
    }

    private void AddNetwork(LinearModel model, (int Bus, int Column)[] supply, double[] loadMw, double ratingFactor)
    {
        var angles = Arrays.Of(loadMw.Length, bus => bus == 0 ? LinearModel.Absent : model.AddColumn(-Infinity, Infinity));
        var atBus =
            Arrays.Of(loadMw.Length, bus => supply.Where(one => one.Bus == bus + 1).Select(one => new Term(one.Column, 1)).ToList());
        foreach (var branch in problem.Network.Branches)
        {
            var flow = model.AddColumn(-ratingFactor * branch.RatingMw, ratingFactor * branch.RatingMw);
            var mwPerRad = problem.Network.BaseMva / branch.ReactancePu / branch.Tap;
            model.AddEqual(
                mwPerRad * double.DegreesToRadians(branch.ShiftDeg),
                (flow, -1), (angles[branch.FromBus - 1], mwPerRad), (angles[branch.ToBus - 1], -mwPerRad));
            atBus[branch.FromBus - 1].Add((flow, -1));
            atBus[branch.ToBus - 1].Add((flow, 1));
        }

        foreach (var (terms, mw) in atBus.Zip(loadMw))
        {
            model.AddEqual(mw, [.. terms]);
        }
    }

    private sealed record Decision(int Bus, int Output, int Up, int Down);
}
