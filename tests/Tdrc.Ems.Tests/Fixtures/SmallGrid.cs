using Tdrc.Cases;

namespace Tdrc.Ems.Tests;

//   Base, Old (1) ---1--- (2) Mid, Peak
//               \        /
//                2      3
//                 \    /
//                  (3) all load, farm W, Local
internal static class SmallGrid
{
    public static readonly DateTimeOffset Start = new(2024, 3, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Each unit runs from 20% to 100% of its size and moves 60% in an hour, so a start takes 20 minutes.</summary>
    public static Unit Unit(string id, int bus, double maxMw, double costPerMwh, double initialHours = 24) => new()
    {
        Id = id,
        Bus = bus,
        MinMw = 0.2 * maxMw,
        MaxMw = maxMw,
        EnergyCostPerMwh = costPerMwh,
        NoLoadCostPerHour = maxMw,
        StartupCost = 100,
        MinUpHours = 2,
        MinDownHours = 2,
        RampMwPerHour = 0.6 * maxMw,
        ReserveUpCostPerMwh = 1,
        ReserveDownCostPerMwh = 1,
        InitialHours = initialHours,
    };

    /// <summary>
    /// Three days in which the load swings by <paramref name="swingMw"/> each way, lowest at midnight, with 50 MW of wind.
    /// </summary>
    public static GridCase Create(double loadMw = 400, double swingMw = 0, double ratingMw = 500) => new()
    {
        Name = "small",
        Network = new Network(
            100,
            [new Bus(1, BusType.Reference), new Bus(2, BusType.Generator), new Bus(3, BusType.Load, LoadMw: 100, LoadMvar: 10)],
            [Line(1, 2, 500), Line(1, 3, ratingMw), Line(2, 3, 500)],
            []),
        Units =
        [
            Unit("Base", 1, 200, 10), Unit("Old", 1, 200, 15), Unit("Mid", 2, 200, 20), Unit("Local", 3, 200, 30),
            Unit("Peak", 2, 200, 60, initialHours: -24),
        ],
        Farms = [new Farm("W", 3, 100)],
        Load = Hourly("load_mw", hour => loadMw - (swingMw * Math.Cos(2 * Math.PI * hour / 24))),
        Wind = Hourly("W", _ => 50),
    };

    /// <summary>One farm at a steady power, within 10 MW unless the low edge is given.</summary>
    public static Outlook Wind(Timeframe horizon, StudySettings study, double mw, double? lowMw = null)
    {
        double[] Steady(double value) => [.. horizon.Periods.Select(_ => value)];
        return new Outlook
        {
            Start = horizon.Start,
            Period = horizon.Period,
            PeriodCount = horizon.PeriodCount,
            ForecastMw = [Steady(mw)],
            Band = new WindBand("steady", study.GammaLsl, study.GammaWpcl, Steady(lowMw ?? Math.Max(0, mw - 10)), Steady(mw + 10)),
            Scenarios = [new WindScenario("1", 1, [Steady(mw)])],
        };
    }

    private static Branch Line(int from, int to, double ratingMw) => new(from, to, 0.003, 0.03, 0, ratingMw, 2 * ratingMw);

    private static TimeSeries Hourly(string name, Func<int, double> mw) =>
        new(Start, TimeSpan.FromHours(1), [name], [[.. Enumerable.Range(0, 72).Select(mw)]]);
}
