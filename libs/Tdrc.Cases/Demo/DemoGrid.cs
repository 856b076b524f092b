namespace Tdrc.Cases;

/// <summary>The built-in grid. It is synthetic: only its dimensions, its farms' buses and its study settings are the paper's.</summary>
public static class DemoGrid
{
    public const string Name = "demo";

    private const double PeakMw = 3668;

    private static readonly Lazy<GridCase> Grid = new(Generate);

    /// <summary>The paper's settings for its 126-bus system.</summary>
    internal static StudySettings Settings => new() { GammaLsl = 0.005, GammaWpcl = 0.005, Beta = 0.95, Alpha = 0.99, Clusters = 7 };

    /// <summary>The same grid, bit for bit, on every machine.</summary>
    public static GridCase Create() => Grid.Value;

    private static GridCase Generate()
    {
        // Each part has a seed of its own, so that a change to one leaves the others as they are.
        var map = new DemoNetwork(PeakMw, new Dice(1));
        var farms = DemoFleet.Farms(new Dice(2));
        var units = DemoFleet.Units(map.Buses, new Dice(3));
        var (wind, forecast) = SyntheticWind.Generate(farms, [.. farms.Select(farm => map.SiteOf(farm.Bus))], new Dice(4));

        var generators = PeakGenerators(units);
        var reference = units.MaxBy(unit => unit.MaxMw)!.Bus;
        Bus[] buses = [.. map.Buses.Select(bus => bus with
        {
            Type = bus.Id == reference ? BusType.Reference : units.Exists(unit => unit.Bus == bus.Id) ? BusType.Generator : BusType.Load,
        })];
        var network = new Network(DemoNetwork.BaseMva, buses, map.Branches, generators);
        return new GridCase
        {
            Name = Name,
            IsSynthetic = true,
            Network = network.WithBranches(DemoRatings.Rate(network, units, farms)),
            Positions = [.. buses.Select(bus =>
                new BusPosition(bus.Id, Math.Round(map.SiteOf(bus.Id).EastKm, 1), Math.Round(map.SiteOf(bus.Id).NorthKm, 1)))],
            Units = units,
            Farms = farms,
            Load = SyntheticLoad.Generate(PeakMw, new Dice(5)),
            Wind = wind,
            ProviderForecast = forecast,
            Settings = Settings,
        };
    }

    /// <summary>A windless peak hour, so that the network file is a power-flow case by itself.</summary>
    private static Generator[] PeakGenerators(List<Unit> units) => [.. units.Zip(
        DemoRatings.MeritOrderMw(units, 1.015 * PeakMw),
        (unit, mw) =>
            new Generator(unit.Bus, Math.Round(mw), 0, unit.MaxMvar, unit.MinMvar, unit.VoltageSetPu, mw > 0, unit.MaxMw, unit.MinMw))];
}
