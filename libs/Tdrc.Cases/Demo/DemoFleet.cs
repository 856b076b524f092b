namespace Tdrc.Cases;

/// <summary>The demo's 36 units and 18 wind farms.</summary>
internal static class DemoFleet
{
    private const double VoltageSetPu = 1.02;

    /// <summary>The paper's.</summary>
    public static IReadOnlyList<int> FarmBuses { get; } = [4, 6, 10, 12, 15, 18, 19, 24, 25, 26, 31, 32, 46, 69, 99, 116, 119, 120];

    /// <summary>Cheapest first. The first two kinds stand on the backbone, which they fill from the west.</summary>
    private static readonly Kind[] Kinds =
    [
        new("Coal", Count: 5, Mw: (210, 260), MinShare: 0.32, Cost: (16, 22), RampShare: 0.6, MinHours: 8, StartPerMw: 6, StartsOn: true),
        new("CC", Count: 8, Mw: (160, 210), MinShare: 0.28, Cost: (25, 35), RampShare: 1.0, MinHours: 4, StartPerMw: 1.5, StartsOn: true),
        new("Hydro", Count: 4, Mw: (70, 110), MinShare: 0.1, Cost: (27, 36), RampShare: 4, MinHours: 0.5, StartPerMw: 0.2, StartsOn: true),
        new("Steam", Count: 11, Mw: (75, 120), MinShare: 0.22, Cost: (37, 52), RampShare: 0.9, MinHours: 3, StartPerMw: 1, StartsOn: false),
        new("GT", Count: 8, Mw: (45, 75), MinShare: 0.2, Cost: (60, 90), RampShare: 4, MinHours: 0.5, StartPerMw: 0.6, StartsOn: false),
    ];

    public static List<Farm> Farms(Dice dice) =>
        [.. FarmBuses.Select(bus => new Farm($"W{bus}", bus, 5 * Math.Round(dice.Between(8, 18))))];

    public static List<Unit> Units(IReadOnlyList<Bus> buses, Dice dice)
    {
        var free = buses.Where(bus => !FarmBuses.Contains(bus.Id)).ToLookup(bus => bus.BaseKv, bus => bus.Id);
        var towns = free[DemoNetwork.MeshKv].ToList();
        var stations = free[DemoNetwork.BackboneKv].Take(Kinds[0].Count + Kinds[1].Count).ToList();

        // One town from each stretch of the map, so that every area has a unit.
        var townCount = Kinds.Sum(kind => kind.Count) - stations.Count;
        var spread = Enumerable.Range(0, townCount).Select(at => towns[(int)((at + dice.Between(0.2, 0.8)) * towns.Count / townCount)]);
        var places = new Queue<int>([.. stations, .. dice.Shuffled(spread)]);
        return [.. Kinds.SelectMany(kind => Enumerable.Range(0, kind.Count).Select(rank => Make(kind, rank, places.Dequeue(), dice)))];
    }

    private static Unit Make(Kind kind, int rank, int bus, Dice dice)
    {
        var maxMw = 5 * Math.Round(dice.Between(kind.Mw.Low, kind.Mw.High) / 5);
        var minMw = Math.Round(kind.MinShare * maxMw);
        var cost = kind.Cost.Low + ((kind.Cost.High - kind.Cost.Low) * (rank + dice.Between(0.2, 0.8)) / kind.Count);
        var rampMw = Math.Round(kind.RampShare * maxMw);
        var reserveMw = Math.Min(rampMw / 2, maxMw - minMw);
        return new Unit
        {
            Id = $"{kind.Name}{bus}",
            Bus = bus,
            MinMw = minMw,
            MaxMw = maxMw,
            EnergyCostPerMwh = Math.Round(cost, 2),
            NoLoadCostPerHour = Math.Round(0.005 * cost * maxMw),
            StartupCost = Math.Round(kind.StartPerMw * maxMw),
            MinUpHours = kind.MinHours,
            MinDownHours = kind.MinHours,
            RampMwPerHour = rampMw,
            ReserveUpMaxMw = reserveMw,
            ReserveDownMaxMw = reserveMw,
            ReserveUpCostPerMwh = Math.Round(0.2 * cost, 2),
            ReserveDownCostPerMwh = Math.Round(0.12 * cost, 2),
            InitialHours = kind.StartsOn ? 24 : -24,
            MinMvar = -Math.Round(0.35 * maxMw),
            MaxMvar = Math.Round(0.55 * maxMw),
            VoltageSetPu = VoltageSetPu,
        };
    }

    private sealed record Kind(
        string Name,
        int Count,
        (double Low, double High) Mw,
        double MinShare,
        (double Low, double High) Cost,
        double RampShare,
        double MinHours,
        double StartPerMw,
        bool StartsOn);
}
