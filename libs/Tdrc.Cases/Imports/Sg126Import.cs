using System.Globalization;

namespace Tdrc.Cases;

/// <summary>The paper's 126-bus grid, from the four tables that the RL4Grid project publishes in MATPOWER's columns.</summary>
public static class Sg126Import
{
    private const string BusFile = "SG126_bus.npy";
    private const int BusCount = 126;
    private const double VoltageSetPu = 1.02;
    private const double MinHours = 4;
    private const double RampShare = 0.6;

    /// <summary>The square root of 3, times 100 kV.</summary>
    private const double MwPerAmpere = 0.1732;

    /// <param name="source">The folder that holds the tables, or one above it, such as a clone of the project.</param>
    public static ImportedCase Read(string source, int seed = 1)
    {
        var folder = Find(source);
        var network = new Network(100, Buses(folder), Branches(folder), []);
        var genFile = Path.Combine(folder, "SG126_gen.npy");
        var (generators, costs) = (Table(genFile, 54, 10), Table(Path.Combine(folder, "SG126_gencost.npy"), 54, 7));

        // Only this table counts buses from 0.
        var sources = generators.Select((row, at) => (Bus: BusAt(genFile, at, row[0] + 1), Row: row, Cost: costs[at])).ToList();
        List<Farm> farms = [.. sources.Where(one => DemoFleet.FarmBuses.Contains(one.Bus)).OrderBy(one => one.Bus)
            .Select(one => new Farm($"W{one.Bus}", one.Bus, one.Row[8]))];
        List<Unit> units =
            [.. sources.Where(one => !DemoFleet.FarmBuses.Contains(one.Bus)).Select(one => MakeUnit(one.Bus, one.Row, one.Cost))];
        if (farms.Count != DemoFleet.FarmBuses.Count || sources.DistinctBy(one => one.Bus).Count() != sources.Count)
        {
            throw new InputException(genFile, "column 1", "does not have one generator at each of the paper's 18 wind-farm buses");
        }

        var peakMw = MatpowerImport.LoadMw(network);
        var share = peakMw / units.Sum(unit => unit.MaxMw);
        network = new Network(network.BaseMva, network.Buses, network.Branches, [.. units.Select(unit => new Generator(
            unit.Bus, Math.Round(share * unit.MaxMw, 1), 0, unit.MaxMvar, unit.MinMvar, VoltageSetPu, true, unit.MaxMw, unit.MinMw))]);
        List<string> assumptions =
        [
            "The generators at the paper's 18 wind-farm buses are farms with Pmax as capacity; the other 36 are thermal units.",
            "A branch's normal and emergency rating in MW is 0.1732 times its rateB, which the tables give in amperes at 100 kV.",
            Assumed.Chord,
            "Minimum up and down times are 4 hours, and each unit has been on for 4 hours. Units hold 1.02 pu.",
            Assumed.Ramps(RampShare),
            Assumed.ReservePrices,
            "study.json holds the paper's settings for this grid, with the default penalties for shedding and curtailment.",
        ];
        var imported = Assumed.WithSeries("sg126", network, units, farms, peakMw, new Dice(seed), assumptions);
        return imported with { Grid = imported.Grid with { Settings = DemoGrid.Settings } };
    }

    private static string Find(string source)
    {
        if (!Directory.Exists(source))
        {
            throw new InputException(source, "", $"is not a folder; give the one that holds {BusFile}");
        }

        var search = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 4 };
        return Path.GetDirectoryName(Directory.EnumerateFiles(source, BusFile, search).FirstOrDefault())
            ?? throw new InputException(source, "", $"holds no {BusFile}; download the SG126 tables of the RL4Grid project");
    }

    /// <summary>The tables went through single precision, whose noise seven digits take off again.</summary>
    private static double[][] Table(string path, int rows, int minColumns) => [.. NpyFile.Read(path, rows, minColumns).Select(row =>
        Array.ConvertAll(row, value => double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)))];

    private static Bus[] Buses(string folder)
    {
        var path = Path.Combine(folder, BusFile);
        return [.. Table(path, BusCount, 13).Select((row, at) => row[0] == at + 1 && row[1] is 1 or 2 or 3
            ? MatpowerFile.BusOf(row)
            : throw new InputException(path, $"row {at + 1}", $"expected bus {at + 1}, of type 1, 2 or 3"))];
    }

    private static Branch[] Branches(string folder)
    {
        var path = Path.Combine(folder, "SG126_branch.npy");
        return [.. Table(path, 194, 11).Select((row, at) =>
        {
            var ratingMw = Math.Round(MwPerAmpere * row[6], 1);
            var (from, to) = (BusAt(path, at, row[0]), BusAt(path, at, row[1]));
            return new Branch(from, to, row[2], row[3], row[4], ratingMw, ratingMw, row[8] == 0 ? 1 : row[8], row[9], row[10] > 0);
        })];
    }

    private static int BusAt(string path, int row, double bus) => double.IsInteger(bus) && bus is >= 1 and <= BusCount
        ? (int)bus
        : throw new InputException(path, $"row {row + 1}", $"bus {bus.Text()} is not one of the {BusCount}");

    private static Unit MakeUnit(int bus, double[] row, double[] cost) => Assumed.WithFlexibility(Assumed.WithChord(
        new Unit
        {
            Id = $"G{bus}",
            Bus = bus,
            MinMw = row[9],
            MaxMw = row[8],
            EnergyCostPerMwh = 0,
            StartupCost = cost[1],
            ShutdownCost = cost[2],
            MinUpHours = MinHours,
            MinDownHours = MinHours,
            InitialHours = MinHours,
            MinMvar = row[4],
            MaxMvar = row[3],
            VoltageSetPu = VoltageSetPu,
        },
        cost[4..7]),
        RampShare);
}
