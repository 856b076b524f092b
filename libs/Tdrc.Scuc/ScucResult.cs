using Tdrc.Solvers;

namespace Tdrc.Scuc;

public sealed record ScucOptions
{
    public SolverKind Solver { get; init; } = SolverKind.Highs;

    /// <summary>Stop once (cost − bound) / cost is no greater.</summary>
    public double Gap { get; init; } = 1e-4;

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Gets the seconds so far, the bound and the best cost, whenever one of the last two improves.</summary>
    public Action<double, double, double>? Progress { get; init; }
}

/// <param name="Schedule">The best one found, which has passed the <see cref="ScucAudit"/>.</param>
public sealed record ScucResult(SolveStatus Status, ScucSchedule? Schedule, double LowerBound, double Seconds)
{
    /// <summary>For an infeasible instance, what stands in the way.</summary>
    public string? Cause { get; init; }

    public double TotalCost => Schedule?.Costs.Total ?? double.PositiveInfinity;

    public double Gap =>
        Schedule is null ? double.PositiveInfinity : Math.Max(0, TotalCost - LowerBound) / Math.Max(1, Math.Abs(TotalCost));
}

/// <param name="Revenue">From price-sensitive loads. It counts against the costs.</param>
public sealed record ScucCosts(double Production, double Startup, double Storage, double Shed, double ReserveShortfall, double Overflow,
    double Revenue)
{
    public double Total => Production + Startup + Storage + Shed + ReserveShortfall + Overflow - Revenue;
}

/// <param name="ReserveMw">For each reserve that it may hold.</param>
public sealed record ThermalSchedule(
    IReadOnlyList<bool> On, IReadOnlyList<double> OutputMw, IReadOnlyDictionary<int, IReadOnlyList<double>> ReserveMw);

/// <param name="EnergyMwh">At the end of each period.</param>
public sealed record StoreSchedule(IReadOnlyList<double> ChargeMw, IReadOnlyList<double> DischargeMw, IReadOnlyList<double> EnergyMwh);

/// <summary>Every table is by element, in the instance's order, and then by period.</summary>
public sealed record ScucSchedule
{
    public required ScucCosts Costs { get; init; }

    public required IReadOnlyList<ThermalSchedule> ThermalUnits { get; init; }

    public required IReadOnlyList<IReadOnlyList<double>> ProfiledMw { get; init; }

    public required IReadOnlyList<StoreSchedule> Stores { get; init; }

    /// <summary>Of the price-sensitive loads.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> ServedMw { get; init; }

    public required IReadOnlyList<IReadOnlyList<double>> ShedMw { get; init; }

    public required IReadOnlyList<IReadOnlyList<double>> ShortfallMw { get; init; }

    public required IReadOnlyList<IReadOnlyList<double>> FlowMw { get; init; }

    /// <summary>A line's worst excess: over its normal limit, or over its emergency limit after a contingency.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> OverflowMw { get; init; }

    /// <summary>By bus, what one more MW costs over one period, with the commitment fixed.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> EnergyPrices { get; init; }

    /// <summary>Those whose kinks of the cost were not all settled, so that a price may be too low.</summary>
    public IReadOnlyList<int> UnsettledPeriods { get; init; } = [];

    /// <summary>The lines of the contingencies that split the grid. Those are left out.</summary>
    public required IReadOnlyList<int> UnsecuredLines { get; init; }
}
