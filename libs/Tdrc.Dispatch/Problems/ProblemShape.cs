using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>Checks that a problem's tables fit together. The values in them are the readers' business.</summary>
internal static class ProblemShape
{
    public static void Require(DispatchProblem problem)
    {
        var (outlook, farms) = (problem.Outlook, problem.Farms.Count);
        Expect(problem.PeriodCount > 0 && problem.PeriodHours > 0, "The horizon is empty");
        Table(problem.LoadMw, problem.Network.Buses.Count, "LoadMw");
        Table(outlook.ForecastMw, farms, "ForecastMw");
        Table(outlook.SigmaMw, farms, "SigmaMw");
        Table(problem.FarmMinMw, farms, "FarmMinMw");
        Series(outlook.Band?.LowMw, "LowMw");
        Series(outlook.Band?.HighMw, "HighMw");
        Series(outlook.LoadSigmaMw, "LoadSigmaMw");
        Series(problem.SpinningReserveMw, "SpinningReserveMw");
        foreach (var scenario in outlook.Scenarios)
        {
            Table(scenario.WindMw, farms, $"WindMw of scenario {scenario.Name}");
            Series(scenario.LoadErrorMw, $"LoadErrorMw of scenario {scenario.Name}");
        }

        Expect(
            problem.Rules is not { } rules || (rules.Count == problem.Units.Count && rules.All(unit => unit.Count == problem.PeriodCount)),
            "Rules needs a rule for each unit and period");
        var branches = problem.Network.Branches;
        Expect(
            problem.RatingMw is not { } ratings
                || (ratings.Count == branches.Count
                    && ratings.All(branch => branch.Count == problem.PeriodCount && branch.All(mw => mw > 0))),
            "RatingMw needs a number above 0 for each branch and period");
        Expect(
            problem.MarginMw is not { } margins || (margins.Count == branches.Count && margins.All(mw => mw >= 0 && double.IsFinite(mw))),
            "MarginMw needs a number from 0 for each branch");
        Expect(
            problem.Deratings.All(derating => double.IsFinite(derating.Mw + branches.ElementAtOrDefault(derating.Branch)?.RatingMw
                ?? double.NaN) && derating.Unit >= 0 && derating.Unit < problem.Units.Count),
            "A derating needs a rated branch, a unit and a number");
        Expect(problem.Units.All(unit => problem.Network.HasBus(unit.Bus)), "A unit is at a bus that the network lacks");
        Expect(problem.Farms.All(farm => problem.Network.HasBus(farm.Bus)), "A farm is at a bus that the network lacks");
        Expect(problem.Stores.All(store => problem.Network.HasBus(store.Bus)), "A store is at a bus that the network lacks");
        Expect(
            problem.FinalValues is not { } values
                || (values.Count == problem.Stores.Count && problem.Stores.Zip(values, Fills).All(fits => fits)),
            "FinalValues needs, for each store, no steps or steps of falling value that add up to its capacity");

        static bool Fills(Store store, IReadOnlyList<EnergyStep> steps) => steps.Count == 0
            || (Math.Abs(steps.Sum(step => step.Mwh) - store.EnergyMwh) < 1e-6 && steps.All(step => step.Mwh >= 0)
                && steps.Zip(steps.Skip(1)).All(pair => pair.First.ValuePerMwh >= pair.Second.ValuePerMwh));

        void Table(IReadOnlyList<IReadOnlyList<double>>? table, int rows, string name)
        {
            Expect(table is null || table.Count == rows, $"{name} needs {rows} rows");
            foreach (var row in table ?? [])
            {
                Series(row, name);
            }
        }

        void Series(IReadOnlyList<double>? values, string name) =>
            Expect(values is null
                || (values.Count == problem.PeriodCount && values.All(double.IsFinite)), $"{name} needs a number for each period");

        void Expect(bool holds, string fault)
        {
            if (!holds)
            {
                throw new ArgumentException($"{fault}.", nameof(problem));
            }
        }
    }
}
