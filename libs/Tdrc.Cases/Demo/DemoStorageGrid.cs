namespace Tdrc.Cases;

/// <summary>The second built-in grid: <see cref="DemoGrid"/> with three batteries, a pumped hydro plant and four solar farms.</summary>
public static class DemoStorageGrid
{
    public const string Name = "demo-storage";

    private const double SolarMw = 90;

    private static readonly Lazy<GridCase> Grid = new(Generate);

    /// <summary>The same grid, bit for bit, on every machine.</summary>
    public static GridCase Create() => Grid.Value;

    private static GridCase Generate()
    {
        var demo = DemoGrid.Create();
        var buses = StrongestFreeBuses(demo);
        Farm[] solar = [.. buses[4..8].Select(bus => new Farm($"Sun{bus}", bus, SolarMw, FarmKind.Solar))];
        var sun = SyntheticSun.Generate(solar, new Dice(6));
        return demo with
        {
            Name = Name,
            Farms = [.. demo.Farms, .. solar],
            Stores = [Pump(buses[0]), Battery(buses[1], 80, hours: 4), Battery(buses[2], 60, hours: 2), Battery(buses[3], 40, hours: 2)],
            Wind = Widened(demo.Wind, solar, sun.Select(farm => farm.ActualMw)),
            ProviderForecast = Widened(demo.ProviderForecast!, solar, sun.Select(farm => farm.ForecastMw)),
        };
    }

    /// <summary>The buses with no unit and no farm, by what their lines still carry without the largest.</summary>
    private static int[] StrongestFreeBuses(GridCase demo) =>
    [
        .. demo.Network.Buses.Select(bus => bus.Id)
            .Except(demo.Units.Select(unit => unit.Bus))
            .Except(demo.Farms.Select(farm => farm.Bus))
            .OrderByDescending(bus => demo.Network.Branches.Where(branch => branch.FromBus == bus || branch.ToBus == bus)
                .Select(branch => branch.RatingMw).Order().SkipLast(1).Sum()),
    ];

    private static Store Battery(int bus, double powerMw, double hours) => new()
    {
        Id = $"Battery{bus}",
        Bus = bus,
        PowerMw = powerMw,
        EnergyMwh = hours * powerMw,
        MinMwh = hours * powerMw / 20,
        EnergyCostPerMwh = 2,
        ReserveUpCostPerMwh = 1,
        ReserveDownCostPerMwh = 0.5,
    };

    private static Store Pump(int bus) => new()
    {
        Id = $"Pump{bus}",
        Bus = bus,
        PowerMw = 120,
        ChargeMw = 110,
        EnergyMwh = 1000,
        MinMwh = 100,
        ChargeEfficiency = 0.87,
        DischargeEfficiency = 0.9,
        EnergyCostPerMwh = 0.5,
        ReserveUpCostPerMwh = 2,
        ReserveDownCostPerMwh = 1.5,
    };

    private static TimeSeries Widened(TimeSeries series, Farm[] farms, IEnumerable<double[]> columns) => new(
        series.Start,
        series.Step,
        [.. series.Names, .. farms.Select(farm => farm.Id)],
        [.. series.Names.Select((_, column) => series.Column(column).ToArray()), .. columns]);
}
