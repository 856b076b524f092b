namespace Tdrc.Dispatch;

/// <summary>Marginal costs from the duals of the LP in which the commitment is fixed.</summary>
internal static class Pricing
{
    public static Prices? Of(Master master, Schedule schedule, CancellationToken stop)
    {
        if (master.Dispatch(schedule, 1e-9, stop) is not { } point)
        {
            return null;
        }

        var instance = master.First.Instance;
        var periods = Arrays.Of(instance.Periods, t => InPeriod(master, point.Lp.Duals, t));
        new MarginalEnergy(master, schedule, point.Lp, stop).Correct(Array.ConvertAll(periods, prices => prices.Energy));
        if (stop.IsCancellationRequested)
        {
            return null;
        }

        double[][] ByBus(Func<NodalPrices, double[]> kind) =>
            Arrays.Of(instance.Grid.BusCount, instance.Periods, (bus, t) => kind(periods[t])[bus] + 0.0);
        double[] Mean(double[][] nodal, IReadOnlyList<double>[] heldMw) => Arrays.Of(instance.Periods, t =>
        {
            var totalMw = heldMw.Sum(mw => mw[t]);
            return instance.DispatchableBuses.Zip(heldMw, (bus, mw) =>
                nodal[bus][t] * (totalMw > 1e-6 ? mw[t] / totalMw : 1.0 / heldMw.Length)).Sum();
        });

        var (up, down) = (ByBus(prices => prices.Up), ByBus(prices => prices.Down));
        return new Prices(
            ByBus(prices => prices.Energy),
            Mean(up, [.. schedule.Plants.Select(plant => plant.ReserveUpMw)]),
            Mean(down, [.. schedule.Plants.Select(plant => plant.ReserveDownMw)]),
            up,
            down);
    }

    /// <summary>By bus, what these duals make of one more MW of load.</summary>
    public static double[] EnergyPerMwh(Master master, double[] duals, int t) => InPeriod(master, duals, t).Energy;

    /// <summary>How a MW of load in its zone changes what a row asks for.</summary>
    public static int LoadWeight(ReserveRow reserve) =>
        reserve.Kind switch { ViolationKind.BandLow => 1, ViolationKind.BandHigh => -1, _ => 0 };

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
                energy[bus] += duals[reserve.Row] * LoadWeight(reserve);
            }
        }

        foreach (var (facet, scenario, row) in master.Facets[t].Cuts.Where(cut => duals[cut.Row] > 0))
        {
            var weight = duals[row] * instance.Hours;
            var loadPrices = LoadPrices(instance, facet, instance.Scenarios[scenario].LoadMw[t], instance.LoadMw[t]);
            foreach (var bus in buses)
            {
                energy[bus] += weight * loadPrices[bus];
                (facet.PricePerMwh[bus] > 0 ? up : down)[bus] += weight * Math.Abs(facet.PricePerMwh[bus]);
            }
        }

        double[] PerMwh(double[] perPeriod) => Array.ConvertAll(perPeriod, price => price / instance.Hours);
        return new NodalPrices(PerMwh(energy), PerMwh(up), PerMwh(down));
    }

    // A scenario's load error is spread in proportion to load, so one more MW at a bus also draws some of it from the others.
    private static double[] LoadPrices(Instance instance, Facet facet, double[] scenarioMw, double[] forecastMw)
    {
        // One more MW at a bus with no load can be shed like any other.
        var own = Arrays.Of(forecastMw.Length, bus => facet.LoadPrice(instance, bus, scenarioMw[bus] == 0 ? 1 : scenarioMw[bus]));
        var totalMw = forecastMw.Sum();
        if (totalMw <= 0)
        {
            return own;
        }

        var scale = scenarioMw.Sum() / totalMw;
        var mean = own.Zip(forecastMw, (price, mw) => price * mw).Sum() / totalMw;
        return Array.ConvertAll(own, price => scale == 0 ? 0 : (scale * price) + ((1 - scale) * mean));
    }

    private sealed record NodalPrices(double[] Energy, double[] Up, double[] Down);
}
