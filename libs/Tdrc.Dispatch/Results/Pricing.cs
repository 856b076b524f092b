namespace Tdrc.Dispatch;

/// <summary>Marginal costs from the duals of the LP in which the commitment is fixed.</summary>
internal static class Pricing
{
    public static Prices? Of(Master master, Schedule schedule, CancellationToken stop)
    {
        if (master.Dispatch(schedule.Units.SelectMany(unit => unit.On), 1e-9, stop) is not { } point)
        {
            return null;
        }

        var instance = master.First.Instance;
        var periods = Arrays.Of(instance.Periods, t => InPeriod(master, point.Lp.Duals, t));
        double[][] ByBus(Func<NodalPrices, double[]> kind) =>
            Arrays.Of(instance.Grid.BusCount, instance.Periods, (bus, t) => (kind(periods[t])[bus] / instance.Hours) + 0.0);
        double[] Mean(double[][] nodal, Func<UnitSchedule, IReadOnlyList<double>> heldMw) => Arrays.Of(instance.Periods, t =>
        {
            var totalMw = schedule.Units.Sum(unit => heldMw(unit)[t]);
            return instance.Units.Zip(schedule.Units, (limits, unit) =>
                nodal[limits.Bus][t] * (totalMw > 1e-6 ? heldMw(unit)[t] / totalMw : 1.0 / instance.Units.Length)).Sum();
        });

        var (up, down) = (ByBus(prices => prices.Up), ByBus(prices => prices.Down));
        return new Prices(
            ByBus(prices => prices.Energy), Mean(up, unit => unit.ReserveUpMw), Mean(down, unit => unit.ReserveDownMw), up, down);
    }

    // Load stands in the balance, the lines, the band and every scenario; reserve in the last two and in its own bounds.
    private static NodalPrices InPeriod(Master master, double[] duals, int t)
    {
        var (instance, period) = (master.First.Instance, master.First.Periods[t]);
        var buses = Enumerable.Range(0, instance.Grid.BusCount);
        var (energy, up, down) =
            (period.Network.Prices(duals).ByBus, new double[instance.Grid.BusCount], new double[instance.Grid.BusCount]);
        foreach (var reserve in period.Reserves)
        {
            foreach (var bus in buses.Where(bus => reserve.Zone is null || reserve.Zone == instance.Grid.ZoneOf[bus]))
            {
                (reserve.Kind is ViolationKind.BandLow or ViolationKind.ReserveUp ? up : down)[bus] += duals[reserve.Row];
                energy[bus] +=
                    duals[reserve.Row] * reserve.Kind switch { ViolationKind.BandLow => 1, ViolationKind.BandHigh => -1, _ => 0 };
            }
        }

        foreach (var (facet, scenario, row) in master.Facets[t].Cuts.Where(cut => duals[cut.Row] > 0))
        {
            var weight = duals[row] * instance.Hours;
            foreach (var bus in buses)
            {
                energy[bus] += weight * facet.LoadPrice(instance, bus, instance.Scenarios[scenario].LoadMw[t][bus]);
                (facet.PricePerMwh[bus] > 0 ? up : down)[bus] += weight * Math.Abs(facet.PricePerMwh[bus]);
            }
        }

        return new NodalPrices(energy, up, down);
    }

    private sealed record NodalPrices(double[] Energy, double[] Up, double[] Down);
}
