using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>What a problem asks of a store at its horizon's end: a least energy, or a value for what is left.</summary>
internal sealed record StoreGoal(double FinalMwh, IReadOnlyList<EnergyStep> Value)
{
    /// <summary>Of the capacity, the width of the steps next to the planned energy.</summary>
    private const double StepShare = 0.1;

    /// <summary>
    /// A plan values energy only at its own level. Each MWh that is missing is worth more than the one before, and each one too many less.
    /// These are the shares of the value by which the steps differ from it, from empty to full.
    /// </summary>
    private static readonly double[] Premiums = [1, 0.25, 0.05, -0.05, -0.25, -0.6];

    /// <summary>A plan ends as the case says.</summary>
    public static StoreGoal[] OfPlan(GridCase grid) => [.. grid.Stores.Select(store => new StoreGoal(store.FinalMwh, []))];

    /// <summary>A look-ahead prices what it leaves as the plan does. With no plan, it leaves what it found.</summary>
    public static StoreGoal[] OfLookAhead(GridCase grid, GridState state, Announcement? plan, DateTimeOffset end) =>
    [
        .. grid.Stores.Select((store, index) => plan?.Stores.ElementAtOrDefault(index) is { ValuePerMwh.Count: > 0 } planned
            ? Following(store, planned, (end - plan.Commitment.Start) / plan.Commitment.Period, new Priorities(grid.Units))
            : new StoreGoal(Math.Min(store.FinalMwh, state.Stores[index].EnergyMwh), [])),
    ];

    /// <param name="periods">From the plan's start to the look-ahead's end.</param>
    private static StoreGoal Following(Store store, StoreSchedule planned, double periods, Priorities prices)
    {
        var last = planned.EnergyMwh.Count - 1;
        var sinceFirstEnd = Math.Clamp(periods - 1, 0, last);
        var before = (int)sinceFirstEnd;
        var plannedMwh = double.Lerp(planned.EnergyMwh[before], planned.EnergyMwh[Math.Min(before + 1, last)], sinceFirstEnd - before);
        var valuePerMwh = planned.ValuePerMwh[Math.Clamp((int)periods, 0, last)];
        var spreadPerMwh = Math.Max(Math.Abs(valuePerMwh), prices.LeastStoredPerMwh);
        double[] edgesMwh =
        [
            0,
            .. Enumerable.Range(-2, 5).Select(step => Math.Clamp(plannedMwh + (step * StepShare * store.EnergyMwh), 0, store.EnergyMwh)),
            store.EnergyMwh,
        ];
        return new StoreGoal(
            0,
            [.. Premiums.Select(
                (premium, step) => new EnergyStep(edgesMwh[step + 1] - edgesMwh[step], valuePerMwh + (premium * spreadPerMwh)))]);
    }
}
