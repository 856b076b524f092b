using Tdrc.Cases;

namespace Tdrc.Dispatch.Tests;

/// <summary>Small problems whose answers can be worked out by hand.</summary>
internal static class Grids
{
    public static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static Unit Unit(string id, int bus, double minMw, double maxMw, double costPerMwh) =>
        new() { Id = id, Bus = bus, MinMw = minMw, MaxMw = maxMw, EnergyCostPerMwh = costPerMwh };

    public static Network Network(int buses, params Branch[] branches) =>
        new(100, Arrays.Of(buses, index => new Bus(index + 1, index == 0 ? BusType.Reference : BusType.Load)), branches, []);

    /// <summary>Three equal branches, 1-2, 2-3 and 1-3; only the last has a rating.</summary>
    public static Network Triangle(double ratingMw, double emergencyMw = double.PositiveInfinity) =>
        Network(3, new(1, 2, 0, 0.1), new(2, 3, 0, 0.1), new(1, 3, 0, 0.1, RatingMw: ratingMw, EmergencyRatingMw: emergencyMw));

    /// <summary>No wind, and all the load at the last bus.</summary>
    public static DispatchProblem Calm(Network network, Unit[] units, params double[] loadMw) => new()
    {
        Network = network,
        Units = units,
        Farms = [],
        LoadMw = Arrays.Of(network.Buses.Count, bus => bus == network.Buses.Count - 1 ? loadMw : new double[loadMw.Length]),
        Outlook =
            new Outlook { Start = Start, Period = TimeSpan.FromHours(1), PeriodCount = loadMw.Length, ForecastMw = [], Scenarios = [] },
    };

    public static DispatchProblem OneBus(Unit[] units, params double[] loadMw) => Calm(Network(1), units, loadMw);

    public static DispatchResult Solve(this DispatchProblem problem, Algorithm algorithm = Algorithm.Hps, double gap = 1e-7) =>
        Dispatcher.Solve(
            problem, new SolveOptions { Algorithm = algorithm, Gap = gap, Threads = 1 }, TestContext.Current.CancellationToken);

    public static Schedule Optimum(this DispatchProblem problem)
    {
        var result = problem.Solve();
        Assert.Equal(DispatchStatus.Optimal, result.Status);
        return result.Schedule!;
    }

    public static void AssertMw(IReadOnlyList<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual.Select(mw => Math.Round(mw, 4) + 0.0));

    public static DispatchProblem Reference(string name, string day, params string[] overrides)
    {
        var grid = CaseFolder.Load(ReferenceData.PathOf($"cases/{name}"), overrides);
        return DispatchProblem.For(grid, OutlookFolder.Read(ReferenceData.PathOf($"cases/{name}/outlooks/{day}"), grid));
    }
}
