using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>One horizon to schedule. The outlook sets its start, its period and its length.</summary>
public sealed record DispatchProblem
{
    /// <summary>Branches out of service are left out, and each island balances by itself.</summary>
    public required Network Network { get; init; }

    public required IReadOnlyList<Unit> Units { get; init; }

    public required IReadOnlyList<Farm> Farms { get; init; }

    public IReadOnlyList<Store> Stores { get; init; } = [];

    /// <summary>
    /// By store, what its energy is worth after the horizon: steps from empty to full, none dearer than the one before. The room that
    /// is left empty costs that much. Null, or no steps, means nothing.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<EnergyStep>>? FinalValues { get; init; }

    /// <summary>By bus, then period.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> LoadMw { get; init; }

    public required Outlook Outlook { get; init; }

    public StudySettings Settings { get; init; } = new();

    /// <summary>By unit, then period; null leaves every unit free.</summary>
    public IReadOnlyList<IReadOnlyList<UnitRule>>? Rules { get; init; }

    /// <summary>
    /// With prices, the limits that the grid may be unable to keep are broken at a cost, so that there is always a schedule.
    /// </summary>
    public ElasticPrices? Elastic { get; init; }

    /// <summary>By branch, then period, in place of the network's ratings in the intact grid. Null keeps those.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? RatingMw { get; init; }

    /// <summary>
    /// By branch, how far its rating here lies below its true one. In an elastic problem, the schedule pays
    /// <see cref="ElasticPrices.BeyondMarginPerMwh"/> more for flow that is past that too. Null means that no branch pays it.
    /// </summary>
    public IReadOnlyList<double>? MarginMw { get; init; }

    /// <summary>They add up, and hold for the schedule in the intact grid. Scenarios are not derated.</summary>
    public IReadOnlyList<Derating> Deratings { get; init; } = [];

    /// <summary>By farm, then period, output that the schedule must take. Null means none.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? FarmMinMw { get; init; }

    /// <summary>By period, upward reserve to hold whatever the band asks for. Null means none.</summary>
    public IReadOnlyList<double>? SpinningReserveMw { get; init; }

    /// <summary>
    /// The convention of PGLib-UC: upward reserve counts against the upward ramp and the start-up and shut-down limits, and output
    /// above the minimum keeps to the ramp at a start and a stop too.
    /// </summary>
    public bool ReserveWithinRamps { get; init; }

    public int PeriodCount => Outlook.PeriodCount;

    public double PeriodHours => Outlook.Period.TotalHours;

    /// <summary>The case's own load over the outlook's horizon.</summary>
    /// <exception cref="InputException">The load record does not cover the horizon.</exception>
    public static DispatchProblem For(GridCase grid, Outlook outlook)
    {
        grid.RefuseLoadGaps(outlook.Start, outlook.TimeOf(outlook.PeriodCount));
        var loadMw = Arrays.Of(outlook.PeriodCount, t => grid.BusLoadMw(outlook.TimeOf(t), outlook.Period));
        if (Array.FindIndex(loadMw, buses => buses.Any(double.IsNaN)) is >= 0 and var gap)
        {
            throw new InputException(
                "load.csv", TimeText.Format(outlook.TimeOf(gap)), "the outlook has this period, and the load does not");
        }

        return new DispatchProblem
        {
            Network = grid.Network,
            Units = grid.Units,
            Farms = grid.Farms,
            Stores = grid.Stores,
            LoadMw = Arrays.Of(grid.Network.Buses.Count, outlook.PeriodCount, (bus, t) => loadMw[t][bus]),
            Outlook = outlook,
            Settings = grid.Settings,
        };
    }

    /// <summary>A PGLib-UC instance, in that library's own model.</summary>
    public static DispatchProblem For(PglibUcInstance instance) => For(instance.Grid, instance.Outlook) with
    {
        FarmMinMw = instance.FarmMinMw,
        SpinningReserveMw = instance.ReserveMw,
        ReserveWithinRamps = true,
    };

    /// <summary>A system load by period, shared out as the network's buses share it.</summary>
    public static IReadOnlyList<IReadOnlyList<double>> Spread(Network network, IReadOnlyList<double> systemLoadMw) =>
        [.. network.LoadShares.Select(share => systemLoadMw.Select(mw => share * mw).ToArray())];
}
