namespace Tdrc.Dispatch;

/// <summary>Marginal costs from the duals of the LP in which the commitment is fixed.</summary>
internal static class Pricing
{
    /// <returns>Null if stopped before that LP is solved.</returns>
    public static Prices? Of(Master master, Schedule schedule, CancellationToken stop)
    {
        if (master.Dispatch(schedule, 1e-9, stop) is not { } point)
        {
            return null;
        }

        var instance = master.First.Instance;
        var periods = Arrays.Of(instance.Periods, t => new PeriodPrices(master, point.Lp.Duals, t));
        var energy = new MarginalEnergy(master, schedule, point.Lp, periods, stop);
        var unsettled = energy.SettleKinks();

        T[][] ByBus<T>(Func<int, int, T> value) => Arrays.Of(instance.Grid.BusCount, instance.Periods, value);
        double[] Mean(double[][] nodal, IReadOnlyList<double>[] heldMw) => Arrays.Of(instance.Periods, t =>
        {
            var totalMw = heldMw.Sum(mw => mw[t]);
            return instance.DispatchableBuses.Zip(heldMw, (bus, mw) =>
                nodal[bus][t] * (totalMw > 1e-6 ? mw[t] / totalMw : 1.0 / heldMw.Length)).Sum();
        });

        var (up, down) = (ByBus((bus, t) => periods[t].Up[bus] + 0.0), ByBus((bus, t) => periods[t].Down[bus] + 0.0));
        return new Prices(
            ByBus((bus, t) => energy.PerMwh(bus, t) + 0.0),
            Mean(up, [.. schedule.Plants.Select(plant => plant.ReserveUpMw)]),
            Mean(down, [.. schedule.Plants.Select(plant => plant.ReserveDownMw)]),
            up,
            down)
        {
            Parts = ByBus(energy.PartsAt),
            UnsettledPeriods = unsettled,
        };
    }
}
