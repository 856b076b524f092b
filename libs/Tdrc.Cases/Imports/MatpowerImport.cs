namespace Tdrc.Cases;

/// <summary>Starts a case from a bare network file in any format that is read, generating what the format has no place for.</summary>
public static class MatpowerImport
{
    /// <summary>A year of five-minute rows for more farms would pass the limit on a file's size.</summary>
    public const int MaxFarms = 200;

    private const double WindShareOfPeak = 0.2;
    private const double FleetMargin = 1.1;
    private const double LeastReactancePu = 1e-4;

    /// <summary>A load that is lowered further would no longer be the file's.</summary>
    private const double LeastLoadShare = 0.2;

    /// <param name="farmCount">Null for one farm to every five buses, up to five.</param>
    public static ImportedCase Read(string path, int? farmCount = null, int seed = 1)
    {
        var report = new InputReport();
        var network = NetworkFile.ReadWithCosts(path, report);
        var dice = new Dice(seed);
        List<string> assumptions =
            [.. report.Notes.Select(note => $"{char.ToUpperInvariant(note.Cause[0])}{note.Cause[1..]} ({note.Place}).")];
        network = WithConsumersAsLoad(network, assumptions);
        if (LoadMw(network) <= 0)
        {
            throw new InputException(
                path, "", $"its loads (Pd) add up to {LoadMw(network).Short()} MW; a case needs them to share out its load");
        }

        var units = new GeneratorUnits(network, dice, assumptions).Make();
        network = Dispatchable(network, units, assumptions);
        units.RemoveAll(unit => network.Buses[network.IndexOf(unit.Bus)].Type == BusType.Isolated);

        var (loadMw, fleetMw) = (LoadMw(network), units.Sum(unit => unit.MaxMw));
        if (fleetMw <= 0 || loadMw <= 0)
        {
            throw new InputException(path, "", "needs a generator in service with Pmax above 0, and load (Pd) that it can reach");
        }

        var peakMw = PeakMw(loadMw, units, assumptions);
        var farms = Farms(network, farmCount ?? Math.Clamp(network.Buses.Count / 5, 1, 5), peakMw, dice, assumptions);
        assumptions.Add("study.json holds the default settings.");
        return Assumed.WithSeries(Path.GetFileNameWithoutExtension(path), network, units, farms, peakMw, dice, assumptions);
    }

    internal static double LoadMw(Network network) => network.Buses.Where(bus => bus.Type != BusType.Isolated).Sum(bus => bus.LoadMw);

    /// <summary>The file's load, if the units can serve it after the largest one trips: the EMS holds reserve for that.</summary>
    private static double PeakMw(double loadMw, List<Unit> units, List<string> assumptions)
    {
        var fleetMw = units.Sum(unit => unit.MaxMw);
        var othersMw = fleetMw - units.Max(unit => unit.MaxMw);
        var coversTrip = othersMw >= LeastLoadShare * Math.Min(loadMw, fleetMw);
        var peakMw = Math.Min(loadMw, (coversTrip ? othersMw : fleetMw) / FleetMargin);
        if (peakMw < loadMw)
        {
            assumptions.Add($"The file's load of {Math.Round(loadMw, 1).Text()} MW is lowered so that the units have 10% to spare"
                + (coversTrip ? " without the largest." : "."));
        }

        if (!coversTrip)
        {
            assumptions.Add("No other units can take over from the largest, so no reserve can cover its trip.");
        }

        return peakMw;
    }

    /// <summary>A generator that can only consume is how MATPOWER writes a dispatchable load.</summary>
    private static Network WithConsumersAsLoad(Network network, List<string> assumptions)
    {
        static bool Consumes(Generator generator) => generator is { MaxMw: < 0 } or { MaxMw: 0, MinMw: < 0 };
        static double DrawnMw(Generator consumer) =>
            consumer.OutputMw < 0 || !double.IsFinite(consumer.MinMw) ? -consumer.OutputMw : -consumer.MinMw;

        var consumers = network.Generators.Where(generator => generator.InService && Consumes(generator))
            .ToLookup(generator => generator.Bus);
        if (consumers.Count > 0)
        {
            var totalMw = consumers.Sum(atBus => atBus.Sum(DrawnMw));
            assumptions.Add($"Generators that only consume (dispatchable loads) become {totalMw.Short()} MW of ordinary load.");
        }

        Bus[] buses = [.. network.Buses.Select(bus => bus with
        {
            LoadMw = bus.LoadMw + consumers[bus.Id].Sum(DrawnMw),
            LoadMvar = bus.LoadMvar - consumers[bus.Id].Sum(consumer => consumer.OutputMvar),
        })];
        return new Network(network.BaseMva, buses, network.Branches, [.. network.Generators.Where(generator => !Consumes(generator))]);
    }

    /// <summary>The network with what a dispatch cannot take mended.</summary>
    private static Network Dispatchable(Network network, List<Unit> units, List<string> assumptions)
    {
        var supplied = units.Where(unit => unit.MaxMw > 0).Select(unit => unit.Bus).ToHashSet();
        var dead = NetworkIslands.Find(network)
            .Where(island => !island.Exists(bus => supplied.Contains(bus.Id)) || island.Sum(bus => bus.LoadMw) <= 0)
            .SelectMany(island => island).Select(bus => bus.Id).ToHashSet();
        if (dead.Count > 0)
        {
            assumptions.Add($"{dead.Count} bus(es) on islands with no unit or no load, such as bus {dead.Min()}, are marked isolated.");
        }

        if (network.Branches.Count(branch => branch.ReactancePu == 0) is > 0 and var count)
        {
            assumptions.Add($"{count} branch(es) with no reactance get {LeastReactancePu.Text()} pu.");
        }

        return new Network(
            network.BaseMva,
            [.. network.Buses.Select(bus => dead.Contains(bus.Id) ? bus with { Type = BusType.Isolated } : bus)],
            [.. network.Branches.Select(branch => branch.ReactancePu == 0 ? branch with { ReactancePu = LeastReactancePu } : branch)],
            network.Generators);
    }

    /// <summary>At random among the better connected buses of the main island, and no larger than their branches can carry away.</summary>
    private static List<Farm> Farms(Network network, int count, double peakMw, Dice dice, List<string> assumptions)
    {
        var buses = NetworkIslands.Find(network).MaxBy(island => island.Sum(bus => bus.LoadMw))!;
        if (count < 0 || count > Math.Min(MaxFarms, buses.Count))
        {
            throw new InputException("--farms", "", $"must be from 0 to {Math.Min(MaxFarms, buses.Count)} for this network, not {count}");
        }

        var ratingsMw = network.Branches.Where(branch => branch.InService)
            .SelectMany(branch => new[] { (Bus: branch.FromBus, branch.RatingMw), (Bus: branch.ToBus, branch.RatingMw) })
            .ToLookup(end => end.Bus, end => end.RatingMw);
        double ExportMw(Bus bus) => ratingsMw[bus.Id].DefaultIfEmpty(double.PositiveInfinity).Sum() / 2;

        var strong = dice.Shuffled(buses).OrderByDescending(ExportMw).Take(Math.Max(count, buses.Count / 2));
        List<Farm> farms = [.. dice.Shuffled(strong).Take(count).OrderBy(bus => bus.Id).Select(bus =>
        {
            var capacityMw = Math.Min(WindShareOfPeak * peakMw / count * dice.Between(0.7, 1.3), ExportMw(bus));
            return new Farm($"W{bus.Id}", bus.Id, Math.Max(0.001, Math.Round(capacityMw, capacityMw < 10 ? 3 : 0)));
        })];
        if (count > 0)
        {
            var listed = string.Join(", ", farms.Take(5).Select(farm => $"{farm.Id} of {farm.CapacityMw.Text()} MW"));
            assumptions.Add($"{count} wind farm(s) are invented, at well connected buses: {listed}{(count > 5 ? " and more" : "")}.");
        }

        return farms;
    }
}
