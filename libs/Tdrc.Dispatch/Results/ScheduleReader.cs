namespace Tdrc.Dispatch;

/// <summary>Turns a model's values, with a whole commitment and a feasible second stage, into a schedule and its true cost.</summary>
internal sealed class ScheduleReader(FirstStage first, double[] values, Evaluation evaluation)
{
    private const double BindingShare = 1 - 1e-6;

    private readonly Instance _instance = first.Instance;

    public Schedule Read()
    {
        var (problem, grid) = (_instance.Problem, _instance.Grid);
        var units = Array.ConvertAll(first.Units, ReadUnit);
        var stores = Array.ConvertAll(first.Stores, store => StoreReader.Read(store, values));
        var flowMw = Array.ConvertAll(first.Periods, period => period.Network.FlowsMw(values));
        var loadings = Arrays.Of(flowMw.Length, t => (Loading[])
        [
            .. grid.Loadings(flowMw[t], _instance.RatingMw[t], BindingShare, first.Periods[t].Allowances.DeratedMw(values)),
            .. grid.OutageLoadings(flowMw[t], BindingShare),
        ]);
        var violations = new ViolationReader(first, values);
        Violation[] scheduled = [.. loadings.SelectMany((period, t) => violations.InSchedule(t, period)), .. violations.InStores(stores)];
        var costs = CostsOf(units, scheduled.Sum(violations.CostOf));
        foreach (var (index, store) in stores.Index())
        {
            costs = StoreReader.Add(costs, problem.Stores[index], store, problem.FinalValues?[index] ?? [], _instance.Hours);
        }

        return new Schedule
        {
            Units = units,
            Farms = Arrays.Of(problem.Farms.Count, farm =>
                new FarmSchedule(
                    problem.Farms[farm].Id, Array.ConvertAll(first.Periods, period => Math.Max(0, values[period.Wind[farm]])))),
            Stores = stores,
            Costs = costs,
            FlowMw = Arrays.Of(problem.Network.Branches.Count, _instance.Periods, (branch, t) => flowMw[t][branch]),
            BindingLines = [.. loadings.SelectMany((period, t) => period.Select(loading =>
                new BindingLine(loading.Limit.Branch, t, loading.Limit.Sign * loading.FlowMw, loading.RatingMw, loading.Limit.Lost)))],
            UnsecuredBranches = grid.UnsecuredBranches,
            Scenarios = Arrays.Of(_instance.Scenarios.Length, ReadScenario),
            ExpectedShedMwh = evaluation.Expected(ShedMwh),
            ExpectedCurtailedMwh = evaluation.Expected(CurtailedMwh),
            Violations = [.. scheduled, .. _instance.Scenarios.SelectMany((scenario, s) =>
                Enumerable.Range(0, _instance.Periods).SelectMany(t => violations.InScenario(scenario, t, ResponseOf(s, t))))],
        };
    }

    private UnitSchedule ReadUnit(UnitColumns unit)
    {
        var on = Array.ConvertAll(unit.On, column => values[column] > 0.5);
        double[] Mw(int[] columns) => Arrays.Of(on.Length, t => on[t] ? Math.Max(0, values.At(columns[t])) : 0);
        return new UnitSchedule(unit.Limits.Unit.Id, on, Mw(unit.Output), Mw(unit.Up), Mw(unit.Down));
    }

    private Costs CostsOf(UnitSchedule[] schedules, double violations)
    {
        double energy = 0, noLoad = 0, startup = 0, shutdown = 0, up = 0, down = 0, rules = 0;
        var hours = _instance.Hours;
        foreach (var (limits, schedule) in _instance.Units.Zip(schedules))
        {
            var unit = limits.Unit;
            var (wasOn, hoursOff) = (unit.InitiallyOn, Math.Max(0, -unit.InitialHours));
            foreach (var (t, isOn) in schedule.On.Index())
            {
                if (isOn)
                {
                    energy += EnergyCost.PerHour(unit, schedule.OutputMw[t]) * hours;
                    noLoad += unit.NoLoadCostPerHour * hours;
                    up += unit.ReserveUpCostPerMwh * schedule.ReserveUpMw[t] * hours;
                    down += unit.ReserveDownCostPerMwh * schedule.ReserveDownMw[t] * hours;
                }

                var rule = limits.Rules[t];
                rules += isOn ? rule.OnCost + (rule.OutputCostPerMwh * schedule.OutputMw[t] * hours) : rule.OffCost;
                startup += isOn && !wasOn ? StartupCost.After(unit, hoursOff) : 0;
                shutdown += wasOn && !isOn ? unit.ShutdownCost : 0;
                (wasOn, hoursOff) = (isOn, isOn ? 0 : hoursOff + hours);
            }
        }

        return new Costs(energy, noLoad, startup, shutdown, up, down, evaluation.Cost, rules, violations);
    }

    private ScenarioOutcome ReadScenario(int s)
    {
        var periods = Enumerable.Range(0, _instance.Periods);
        return new ScenarioOutcome(
            _instance.Scenarios[s].Name,
            _instance.Scenarios[s].Probability,
            evaluation.Weights[s].Average(),
            evaluation.Outcomes[s].Sum(outcome => outcome.Cost),
            periods.Sum(t => ShedMwh(s, t)),
            periods.Sum(t => CurtailedMwh(s, t)),
            [.. periods.Select(t => ResponseOf(s, t))]);
    }

    private Response ResponseOf(int s, int t) =>
        evaluation.Outcomes[s][t].Response ?? throw new InvalidOperationException("An infeasible second stage makes no schedule.");

    private double ShedMwh(int s, int t) => ResponseOf(s, t).ShedMw.Sum() * _instance.Hours;

    private double CurtailedMwh(int s, int t) =>
        Math.Max(0, _instance.Scenarios[s].WindMw[t].Sum() - ResponseOf(s, t).UsedMw.Sum()) * _instance.Hours;
}
