using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>Networks as pandapower's <c>to_json</c> writes them. A bus's number is its index. Controllers are not run.</summary>
internal static class PandapowerFile
{
    /// <summary>The file's own base is often 1 MVA, on which a transmission grid is badly scaled.</summary>
    private const double BaseMva = 100;

    /// <summary>Tables that name buses and change no power flow.</summary>
    private static readonly string[] Passive = ["measurement", "protection"];

    public static Network? Read(string path, JsonElement root, bool withCosts, InputReport report)
    {
        var tables = new PandapowerTables(path, root);
        var network = new NetworkBuilder(path, BaseMva, report);
        var injections = new PandapowerInjections(tables, network, withCosts ? new PandapowerCosts(tables) : null);
        var switches = new PandapowerSwitches(tables, network);
        var lines = new PandapowerLines(tables, network, switches);
        var transformers = new PandapowerTransformers(tables, network, switches);
        OrderedDictionary<string, Action<PandapowerRow>> readers = new()
        {
            ["bus"] = row => network.AddBus(BusOf(row)),
            ["ext_grid"] = injections.ReadExternalGrid,
            ["gen"] = injections.ReadGenerator,
            ["sgen"] = injections.ReadStaticGenerator,
            ["load"] = injections.ReadLoad,
            ["storage"] = injections.ReadStorage,
            ["motor"] = injections.ReadMotor,
            ["asymmetric_load"] = row => injections.ReadPhases(row, sign: 1),
            ["asymmetric_sgen"] = row => injections.ReadPhases(row, sign: -1),
            ["shunt"] = injections.ReadShunt,
            ["ward"] = injections.ReadWard,
            ["dcline"] = injections.ReadDcLine,
            ["line"] = lines.ReadLine,
            ["trafo"] = transformers.ReadTwoWinding,
            ["trafo3w"] = transformers.ReadThreeWinding,
            ["impedance"] = lines.ReadImpedance,
            ["xward"] = injections.ReadExtendedWard,
            ["switch"] = switches.ReadCoupler,
        };
        foreach (var (name, read) in readers)
        {
            network.Each(tables[name].Values, row => row.Place, read);
        }

        foreach (var name in tables.Names.Except([.. readers.Keys, .. Passive]).Where(name => !IsResult(name) && tables.HasBuses(name)))
        {
            if (tables[name].Values.FirstOrDefault(row => row.InService) is { } row)
            {
                report.Fail(path, $"index {row.Index}", $"the elements of the table {Spelling.Quote(name)} are not modelled; "
                    + "put loads or generators in their place, and take them out of service");
            }
        }

        if (tables["controller"].Values.Any(row => row.InService))
        {
            report.Note(path, "table controller", "controllers are not run: taps and set points stay where the file has them");
        }

        return network.Build() is { } built ? WithStartingAngles(built) : null;
    }

    private static bool IsResult(string table) => table.TrimStart('_').StartsWith("res_", StringComparison.Ordinal);

    private static Bus BusOf(PandapowerRow row) => new(
        row.Index,
        row.InService ? BusType.Load : BusType.Isolated,
        BaseKv: row.Positive("vn_kv"),
        MaxVoltagePu: row.OptionalNumber("max_vm_pu") ?? 1.1,
        MinVoltagePu: row.OptionalNumber("min_vm_pu") ?? 0.9);

    /// <summary>The angles with no load. Behind a transformer that turns the phase by 150 degrees, a flat start leads nowhere.</summary>
    private static Network WithStartingAngles(Network network)
    {
        var steps = network.Branches.Where(branch => branch.InService)
            .SelectMany(branch => new[]
            {
                (Near: branch.FromBus, Far: branch.ToBus, Deg: -branch.ShiftDeg),
                (Near: branch.ToBus, Far: branch.FromBus, Deg: branch.ShiftDeg),
            })
            .ToLookup(step => step.Near);
        var anglesDeg = network.Buses.Where(bus => bus.Type == BusType.Reference).ToDictionary(bus => bus.Id, bus => bus.AngleDeg);
        var reached = new Queue<int>(anglesDeg.Keys);
        while (reached.TryDequeue(out var near))
        {
            foreach (var step in steps[near].Where(step => anglesDeg.TryAdd(step.Far, Math.IEEERemainder(anglesDeg[near] + step.Deg, 360))))
            {
                reached.Enqueue(step.Far);
            }
        }

        Bus[] buses = [.. network.Buses.Select(bus => bus with { AngleDeg = anglesDeg.GetValueOrDefault(bus.Id) })];
        return new Network(network.BaseMva, buses, network.Branches, network.Generators);
    }
}
