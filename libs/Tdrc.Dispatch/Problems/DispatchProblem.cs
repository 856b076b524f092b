using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>One horizon to schedule. The outlook sets its start, its period and its length.</summary>
public sealed record DispatchProblem
{
    /// <summary>Branches out of service are left out, and each island balances by itself.</summary>
    public required Network Network { get; init; }

    public required IReadOnlyList<Unit> Units { get; init; }

    public required IReadOnlyList<Farm> Farms { get; init; }

    /// <summary>By bus, then period.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> LoadMw { get; init; }

    public required Outlook Outlook { get; init; }

    public StudySettings Settings { get; init; } = new();

    /// <summary>By unit, then period; null leaves every unit free.</summary>
    public IReadOnlyList<IReadOnlyList<UnitRule>>? Rules { get; init; }

    /// <summary>With prices, the limits that the grid may be unable to keep are broken at a cost, so that there is always a schedule.</summary>
    public ElasticPrices? Elastic { get; init; }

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
        var systemMw = new double[outlook.PeriodCount];
        for (var t = 0; t < systemMw.Length; t++)
        {
            systemMw[t] = grid.Load.MeanMw(0, outlook.TimeOf(t), outlook.Period);
            if (double.IsNaN(systemMw[t]))
            {
                throw new InputException("load.csv", TimeText.Format(outlook.TimeOf(t)), "the outlook has this period, and the load record does not");
            }
        }

        return new DispatchProblem
        {
            Network = grid.Network,
            Units = grid.Units,
            Farms = grid.Farms,
            LoadMw = Spread(grid.Network, systemMw),
            Outlook = outlook,
            Settings = grid.Settings,
        };
    }

    /// <summary>A system load by period, shared out as the network's buses share it.</summary>
    public static IReadOnlyList<IReadOnlyList<double>> Spread(Network network, IReadOnlyList<double> systemLoadMw) =>
        [.. network.LoadShares.Select(share => systemLoadMw.Select(mw => share * mw).ToArray())];
}
