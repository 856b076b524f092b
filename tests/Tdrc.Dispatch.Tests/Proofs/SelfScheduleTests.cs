using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

/// <summary>Dynamic programming against a MILP of the unit's own rows, at random prices.</summary>
public sealed class SelfScheduleTests
{
    private const int Periods = 8;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_best_plan_and_each_loss_are_those_of_the_units_rows(int seed)
    {
        var random = new Random(seed);
        var limits = RandomUnit(random, withinRamps: seed % 2 == 0, hasRules: seed % 3 == 0);
        double[] Between(double low, double high) => Arrays.Of(Periods, _ => double.Lerp(low, high, random.NextDouble()));
        var prices = new UnitValues(Between(-50, 50), Between(-5, 50), Between(0, 15), Between(0, 8));
        var model = new LinearModel();
        var unit = UnitColumns.AddTo(model, limits, hours: 1);
        model.Offset = 0;
        prices.Entries(unit).ForEach(price => model.SetCost(price.Column, model.Columns[price.Column].Cost - price.Value));

        var schedule = new SelfSchedule(new UnitCosts(limits, hours: 1), prices, limits.Fixed);

        Assert.Equal(Optimum(model), schedule.NetCost, 1e-4);
        var (t, (ifOn, ifOff)) = (random.Next(Periods), schedule.Losses());
        Assert.Equal(Optimum(model, (unit.On[t], 1)), schedule.NetCost + ifOn[t], 1e-4);
        Assert.Equal(Optimum(model, (unit.On[t], 0)), schedule.NetCost + ifOff[t], 1e-4);
        var plan = schedule.Plan();
        (int, double)[] held =
            [.. unit.On.Zip(plan.On), .. unit.Output.Zip(plan.Output), .. unit.Up.Zip(plan.Up), .. unit.Down.Zip(plan.Down)];
        Assert.Equal(Optimum(model, held), schedule.NetCost, 1e-4);
    }

    private static double Optimum(LinearModel model, params (int Column, double Value)[] held)
    {
        model = model.Copy();
        Array.ForEach(held, one => model.AddEqual(one.Value, (one.Column, 1)));
        using var solver = Solver.Open(SolverKind.Highs, model);
        return solver.SolveMilp(new MilpOptions { Gap = 0 }, TestContext.Current.CancellationToken).Objective;
    }

    private static UnitLimits RandomUnit(Random random, bool withinRamps, bool hasRules)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var initialHours = Pick(1, 5, -1, -5);
        var unit = Grids.Unit("G", 1, 20, 100, 22) with
        {
            CostCurve = Pick<CostPoint[]>([], [new(20, 500), new(45, 900), new(70, 1500), new(100, 2600)]),
            NoLoadCostPerHour = Pick(0, 150),
            StartupCost = 100,
            StartupSteps = Pick<StartupStep[]>([], [new(2, 250), new(5, 400)]),
            ShutdownCost = Pick(0, 60),
            MinUpHours = Pick(0, 2, 4),
            MinDownHours = Pick(0, 2, 3),
            RampMwPerHour = Pick(double.PositiveInfinity, 15, 35),
            RampDownMwPerHour = Pick<double?>(null, 25),
            StartupMw = Pick<double?>(null, 20, 60),
            ShutdownMw = Pick<double?>(null, 20, 50),
            ReserveUpMaxMw = withinRamps ? double.PositiveInfinity : Pick(double.PositiveInfinity, 0, 25),
            ReserveDownMaxMw = Pick(double.PositiveInfinity, 0, 30),
            ReserveUpCostPerMwh = 4,
            ReserveDownCostPerMwh = 2,
            InitialHours = initialHours,
            InitialMw = initialHours > 0 ? Pick<double?>(null, 20, 85) : null,
        };
        var rules = Arrays.Of(Periods, _ => new UnitRule
        {
            Commitment = Pick(Commitment.Free, Commitment.Free, Commitment.Free, Commitment.On, Commitment.Off),
            MinMw = Pick<double?>(null, null, 30),
            MaxMw = Pick<double?>(null, null, 80),
            OnCost = Pick(0, -80),
            OffCost = Pick(0, 40),
            OutputCostPerMwh = Pick(0, 3),
        });
        var problem = Grids.OneBus([unit], new double[Periods]);
        return new UnitLimits(problem with { ReserveWithinRamps = withinRamps, Rules = hasRules ? [rules] : null }, 0);
    }
}
