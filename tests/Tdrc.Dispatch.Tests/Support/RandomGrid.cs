using Tdrc.Cases;

namespace Tdrc.Dispatch.Tests;

/// <summary>
/// A ring of four buses with a chord, tight lines and a phase shifter; three units, two farms, three scenarios and periods.
/// </summary>
internal sealed class RandomGrid(int seed)
{
    private const int Periods = 3;

    private readonly Random _random = new(seed);

    /// <summary>The seed also picks the ambiguity set, and whether the units have real fleets' data.</summary>
    public DispatchProblem Problem()
    {
        var period = TimeSpan.FromMinutes(Pick(60, 60, 30, 15));
        var forecastMw = Arrays.Of(2, Periods, (_, _) => Between(10, 45));
        double[] shares = [Between(-0.05, 0.2), 0.3, 0.3, 0.35];
        var systemMw = Arrays.Of(Periods, _ => Between(110, 200));
        var weights = Arrays.Of(3, _ => Between(0.1, 1));
        var hasLoadError = Pick(true, false);
        return new DispatchProblem
        {
            Network =
                Grids.Network(4, Line(1, 2), Line(2, 3), Line(3, 4), Line(4, 1), Line(1, 3) with { ShiftDeg = Between(-3, 3), Tap = 1.02 }),
            Units = Arrays.Of(3, index =>
                seed % 2 == 0 ? Unit(index, period.TotalHours) : WithFleetData(Unit(index, period.TotalHours), period)),
            Farms = [new Farm("W1", 2, 80), new Farm("W2", 4, 80)],
            LoadMw = Arrays.Of(4, Periods, (bus, t) => shares[bus] * systemMw[t]),
            Outlook = new Outlook
            {
                Start = Grids.Start,
                Period = period,
                PeriodCount = Periods,
                ForecastMw = forecastMw,
                SigmaMw = Arrays.Of(2, Periods, (_, _) => Between(1, 6)),
                Scenarios = Arrays.Of(3, s => new WindScenario(
                    $"s{s}", weights[s] / weights.Sum(), Arrays.Of(2, Periods, (farm, t) => forecastMw[farm][t] * Between(0.1, 1.7)))
                {
                    LoadErrorMw = hasLoadError ? Arrays.Of(Periods, _ => Between(-60, 15)) : null,
                }),
            },
            Settings = new StudySettings
            {
                Ambiguity = (AmbiguityKind)(seed % Enum.GetValues<AmbiguityKind>().Length),
                Samples = Pick(15, 60),
                Theta1 = Pick<double?>(null, 0.25),
                Mu = Pick(0.8, 1, 1.1, 1.5, 2),
                ShedCostPerMwh = Between(40, 300),
                CurtailCostPerMwh = Between(5, 60),
                ReserveUpMinMw = Pick(0, 0, 10),
                ReserveDownMaxMw = Pick(double.PositiveInfinity, 40),
            },
        };
    }

    /// <summary>
    /// The same with what a re-dispatch meets: open breakers, odd measurements, and rules that ignore the units' own limits.
    /// </summary>
    public DispatchProblem InTrouble()
    {
        var problem = Problem();
        return problem with
        {
            Elastic = new ElasticPrices(),
            Network = problem.Network.WithBranches([.. problem.Network.Branches.Select(branch =>
                branch with { InService = Pick(true, true, false), RatingMw = branch.RatingMw * Pick(1, 0.2) })]),
            Units = [.. problem.Units.Select(unit => unit with { InitialMw = unit.InitiallyOn ? Between(0, unit.MaxMw * 1.1) : null })],
            Rules = Arrays.Of(3, Periods, (_, _) => new UnitRule
            {
                Commitment = Pick(Commitment.Free, Commitment.Free, Commitment.On, Commitment.Off),
                MinMw = Pick<double?>(null, null, Between(0, 90)),
                MaxMw = Pick<double?>(null, null, Between(5, 90)),
                OnCost = Pick(0, Between(-100, 100)),
            }),
            Settings = problem.Settings with { Security = Pick(SecurityKind.None, SecurityKind.NMinus1) },
        };
    }

    /// <summary>The same with a store, and with so much wind at so high a price for curtailing it that wasting energy often pays.</summary>
    public DispatchProblem WithStore()
    {
        var problem = Problem();
        var (energyMwh, windMore) = (Between(15, 50) * problem.PeriodHours, Pick(1, 2.5, 3));
        var store = new Store
        {
            Id = "S",
            Bus = Pick(1, 2, 3, 4),
            PowerMw = Between(15, 40),
            ChargeMw = Between(15, 40),
            EnergyMwh = energyMwh,
            MinMwh = Pick(0, 0.1) * energyMwh,
            InitialMwh = Between(0.5, 0.95) * energyMwh,
            ChargeEfficiency = Between(0.6, 1),
            DischargeEfficiency = Between(0.6, 1),
            LossPerHour = Pick(0, 0.02),
            EnergyCostPerMwh = Pick(0, 0, 3),
            ReserveUpCostPerMwh = Pick(0, 2),
            ReserveDownCostPerMwh = Pick(0, 1),
        };
        IReadOnlyList<double>[] More(IEnumerable<IReadOnlyList<double>> farms) =>
            [.. farms.Select(farm => farm.Select(mw => windMore * mw).ToArray())];

        return problem with
        {
            Network =
                problem.Network.WithBranches([.. problem.Network.Branches.Select(line => line with { RatingMw = 2 * line.RatingMw })]),
            Units = [.. problem.Units.Take(2)],
            Stores = [store],
            Outlook = problem.Outlook with
            {
                ForecastMw = More(problem.Outlook.ForecastMw),
                Scenarios = [.. problem.Outlook.Scenarios.Select(scenario => scenario with { WindMw = More(scenario.WindMw) })],
            },
            Settings = problem.Settings with
            {
                CurtailCostPerMwh = Pick(30, 300),
                StorageReserveHours = Pick(0.5, 2, 3, 4) * problem.PeriodHours,
                ReserveDownMaxMw = double.PositiveInfinity,
                Beta = Pick(0.2, 0.4),
                Mu = 3,
            },
        };
    }

    private Branch Line(int from, int to)
    {
        var ratingMw = Pick(double.PositiveInfinity, Between(20, 45), Between(30, 60));
        return new Branch(from, to, 0, Between(0.05, 0.3), RatingMw: ratingMw, EmergencyRatingMw: 1.5 * ratingMw);
    }

    private Unit Unit(int index, double hours)
    {
        var unit = Grids.Unit($"G{index + 1}", index + 1, Between(5, 25), Between(70, 120), Between(10, 40));
        var initialHours = Pick(1, 4, 4, -1, -4) * hours;
        return unit with
        {
            NoLoadCostPerHour = Between(0, 300),
            StartupCost = Between(0, 200),
            ShutdownCost = Between(0, 50),
            MinUpHours = Pick(0, 2, 3) * hours,
            MinDownHours = Pick(0, 2) * hours,
            RampMwPerHour = Pick(double.PositiveInfinity, Between(20, 60) / hours),
            ReserveUpMaxMw = Pick(double.PositiveInfinity, Between(10, 40)),
            ReserveDownMaxMw = Pick(double.PositiveInfinity, Between(10, 40)),
            ReserveUpCostPerMwh = Between(2, 12),
            ReserveDownCostPerMwh = Between(1, 8),
            InitialHours = initialHours,
            InitialMw = initialHours > 0 ? Pick<double?>(null, Between(unit.MinMw, 60)) : null,
        };
    }

    private Unit WithFleetData(Unit unit, TimeSpan period) => unit with
    {
        CostCurve = Pick<CostPoint[]>([], [new(unit.MinMw, 300), new(45, 300 + ((45 - unit.MinMw) * 12)), new(unit.MaxMw, 3000)]),
        StartupSteps = Pick<StartupStep[]>([], [new(2 * period.TotalHours, 250), new(5 * period.TotalHours, 400)]),
        StartupMw = Pick<double?>(null, Between(30, 70)),
        ShutdownMw = Pick<double?>(null, Between(30, 70)),
        RampDownMwPerHour = Pick<double?>(null, Between(30, 60) / period.TotalHours),
        MustRun = unit.InitiallyOn && Pick(true, false, false, false),
    };

    private double Between(double low, double high) => double.Lerp(low, high, _random.NextDouble());

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
