namespace Tdrc.Dispatch;

/// <summary>
/// What one set of duals makes of one more MW in a period, by bus and in $/MWh. Load stands in the balance, the lines, the band and every
/// scenario; reserve in the last two and in its own bounds.
/// </summary>
internal sealed class PeriodPrices
{
    private readonly Instance _instance;
    private readonly int _t;
    private readonly double[] _balance;

    /// <summary>Each line's dual where it binds, with the scale of the load there: 1 in the schedule.</summary>
    private readonly List<(PricedLimit Limit, double Scale)> _limits = [];
    private Dictionary<(int Branch, int? Lost), double[]>? _lines;

    public PeriodPrices(Master master, double[] duals, int t)
    {
        _instance = master.First.Instance;
        _t = t;
        var (period, grid) = (master.First.Periods[t], _instance.Grid);
        Energy = Array.ConvertAll(period.Network.Prices(duals).ByBus, price => price / _instance.Hours);
        Up = new double[grid.BusCount];
        Down = new double[grid.BusCount];
        _balance = Array.ConvertAll(period.Network.BalancePrices(duals), price => price / _instance.Hours);
        _limits.AddRange(period.Network.PricedLimits(duals).Select(limit => (limit with { Dual = limit.Dual / _instance.Hours }, 1.0)));
        foreach (var reserve in period.Reserves)
        {
            AddReserve(reserve, duals[reserve.Row] / _instance.Hours);
        }

        foreach (var (facet, scenario, row) in master.Facets[t].Cuts.Where(cut => duals[cut.Row] > 0))
        {
            AddCut(facet, _instance.Scenarios[scenario].LoadMw[t], duals[row]);
        }
    }

    public double[] Energy { get; }

    public double[] Up { get; }

    public double[] Down { get; }

    /// <summary>How a MW of load in its zone changes what a row asks for.</summary>
    public static int LoadWeight(ReserveRow reserve) =>
        reserve.Kind switch { ViolationKind.BandLow => 1, ViolationKind.BandHigh => -1, _ => 0 };

    public PriceParts PartsAt(int bus)
    {
        _lines ??= LinesByBus();
        List<LineShare> lines = [];
        var reserve = Energy[bus] - _balance[bus];
        foreach (var (line, perMwh) in _lines)
        {
            if (Math.Abs(perMwh[bus]) > 1e-9)
            {
                lines.Add(new LineShare(line.Branch, line.Lost, perMwh[bus]));
                reserve -= perMwh[bus];
            }
        }

        lines.Sort((one, other) => Math.Abs(other.PerMwh).CompareTo(Math.Abs(one.PerMwh)));
        return new PriceParts(_balance[bus] + 0.0, reserve + 0.0, lines);
    }

    private void AddReserve(ReserveRow reserve, double perMwh)
    {
        var prices = reserve.Kind is ViolationKind.BandLow or ViolationKind.ReserveUp ? Up : Down;
        for (var bus = 0; bus < prices.Length; bus++)
        {
            if (reserve.Zone is null || reserve.Zone == _instance.Grid.ZoneOf[bus])
            {
                prices[bus] += perMwh;
                Energy[bus] += perMwh * LoadWeight(reserve);
            }
        }
    }

    private void AddCut(Facet facet, double[] scenarioMw, double weight)
    {
        var forecastMw = _instance.LoadMw[_t].Sum();
        var scale = forecastMw > 0 ? scenarioMw.Sum() / forecastMw : 1;
        var loadPrices = new double[Energy.Length];
        for (var bus = 0; bus < Energy.Length; bus++)
        {
            // One more MW at a bus with no load can be shed like any other.
            loadPrices[bus] = facet.LoadPrice(_instance, bus, scenarioMw[bus] == 0 ? 1 : scenarioMw[bus]);
            (facet.PricePerMwh[bus] > 0 ? Up : Down)[bus] += weight * Math.Abs(facet.PricePerMwh[bus]);
        }

        AddSpread(Energy, loadPrices, weight, scale);
        _limits.AddRange(facet.Limits.Select(limit => (limit with { Dual = weight * limit.Dual }, scale)));
    }

    private Dictionary<(int Branch, int? Lost), double[]> LinesByBus()
    {
        Dictionary<(int, int?), double[]> lines = [];
        foreach (var ((limit, dual, factors), scale) in _limits)
        {
            if (!lines.TryGetValue((limit.Branch, limit.Lost), out var perMwh))
            {
                perMwh = lines[(limit.Branch, limit.Lost)] = new double[Energy.Length];
            }

            AddSpread(perMwh, factors, dual, scale);
        }

        return lines;
    }

    /// <summary>A scenario's load error is spread in proportion to load, so one more MW at a bus also draws some from the others.</summary>
    /// <param name="scale">The scenario's load over the forecast.</param>
    private void AddSpread(double[] sum, double[] prices, double weight, double scale)
    {
        var forecastMw = _instance.LoadMw[_t];
        var mean = scale == 1 ? 0 : prices.Zip(forecastMw, (price, mw) => price * mw).Sum() / forecastMw.Sum();
        for (var bus = 0; bus < sum.Length && scale != 0; bus++)
        {
            sum[bus] += weight * ((scale * prices[bus]) + ((1 - scale) * mean));
        }
    }
}
