using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>The stores' part of a schedule.</summary>
internal static class StoreReader
{
    public static StoreSchedule Read(StoreColumns store, double[] values)
    {
        double[] Positive(int[] columns, int sign = 1) => Array.ConvertAll(columns, column => Math.Max(0, sign * values[column]) + 0.0);
        return new StoreSchedule(
            store.Store.Id,
            ChargeMw: Positive(store.Output, -1),
            DischargeMw: Positive(store.Output),
            Positive(store.Energy),
            Positive(store.Up),
            Positive(store.Down));
    }

    public static Costs Add(Costs costs, Store store, StoreSchedule schedule, IReadOnlyList<EnergyStep> finalValue, double hours)
    {
        var (leftMwh, forgone) = (schedule.EnergyMwh[^1], 0.0);
        foreach (var step in finalValue)
        {
            forgone += step.ValuePerMwh * Math.Clamp(step.Mwh - leftMwh, 0, step.Mwh);
            leftMwh -= step.Mwh;
        }

        return costs with
        {
            Energy = costs.Energy + (hours * store.EnergyCostPerMwh * schedule.DischargeMw.Sum()),
            ReserveUp = costs.ReserveUp + (hours * store.ReserveUpCostPerMwh * schedule.ReserveUpMw.Sum()),
            ReserveDown = costs.ReserveDown + (hours * store.ReserveDownCostPerMwh * schedule.ReserveDownMw.Sum()),
            Rules = costs.Rules + forgone,
        };
    }

    /// <summary>The schedule with the value of each store's energy.</summary>
    public static Schedule Valued(Master master, Schedule schedule, CancellationToken stop) =>
        schedule.Stores.Count > 0 && master.Dispatch(schedule, 1e-7, stop) is { } point
            ? schedule with
            {
                Stores = [.. schedule.Stores.Zip(master.First.Stores, (store, columns) =>
                    store with { ValuePerMwh = Array.ConvertAll(columns.EnergyRows, row => point.Lp.Duals[row] + 0.0) })],
            }
            : schedule;
}
