using System.Numerics;

namespace Tdrc.Cases;

/// <summary>Networks in PSS/E's RAW format. Taps and switched shunts stay where the file has them.</summary>
internal sealed class RawFile(RawSections file, NetworkBuilder network)
{
    public static Network? Read(string path, InputReport report)
    {
        var file = new RawSections(path);
        var network = new NetworkBuilder(path, file.BaseMva, report);
        new RawFile(file, network).ReadElements();
        return network.Build();
    }

    /// <summary>The first rating is the normal one. The third, or else the second, is for emergencies.</summary>
    public static PiBranch Rated(PiBranch branch, RawRecord record, int first) => branch with
    {
        RatingMva = record.Number(first, "RATE1", 0),
        EmergencyRatingMva = record.Number(first + 2, "RATE3", 0) is not 0 and var third ? third : record.Number(first + 1, "RATE2", 0),
    };

    private void ReadElements()
    {
        var transformers = new RawTransformers(file, network);
        var converters = new RawConverters(network);
        Each(RawSection.Bus, lines => ReadBus(lines[0]));
        Each(RawSection.Load, lines => ReadLoad(lines[0]));
        Each(RawSection.FixedShunt, lines => ReadFixedShunt(lines[0]));
        Each(RawSection.Generator, lines => ReadGenerator(lines[0]));
        Each(RawSection.Branch, lines => ReadLine(lines[0]));
        Each(RawSection.SwitchingDevice, lines => ReadSwitch(lines[0]));
        Each(RawSection.ImpedanceCorrection, transformers.ReadCorrectionTable);
        Each(RawSection.Transformer, transformers.Read);
        Each(RawSection.TwoTerminalDc, converters.ReadTwoTerminal);
        Each(RawSection.VscDc, converters.ReadVsc);
        Each(RawSection.Facts, lines => converters.ReadFacts(lines[0]));
        Each(RawSection.SwitchedShunt, lines => ReadSwitchedShunt(lines[0]));
        Each(RawSection.MultiTerminalDc, lines => RefuseIf(lines[0].Number(4, "MDC", 0) != 0, "multi-terminal DC line", lines[0]));
        Each(RawSection.Gne, lines => RefuseIf(true, "GNE device", lines[0]));
        Each(RawSection.InductionMachine, lines => RefuseIf(lines[0].InService(2), "induction machine at bus", lines[0]));
        Each(RawSection.Substation, _ => network.Note("the nodes and switches inside substations are not read: each bus stays whole"));
    }

    private void Each(RawSection section, Action<RawRecord[]> read) => network.Each(file[section], lines => lines[0].Place, read);

    private void RefuseIf(bool inService, string kind, RawRecord record)
    {
        if (inService)
        {
            throw network.Fault($"the {kind} {Spelling.Quote(record.Text(0))} is not modelled; put loads in its place, and delete it");
        }
    }

    private void ReadBus(RawRecord record) => network.AddBus(new Bus(
        record.Bus(0, "I"),
        (BusType)record.Code(3, "IDE", 1, 1, 4),
        VoltagePu: record.Number(7, "VM", 1),
        AngleDeg: record.Number(8, "VA", 0),
        BaseKv: record.Number(2, "BASKV", 0),
        MaxVoltagePu: record.Number(9, "NVHI", 1.1),
        MinVoltagePu: record.Number(10, "NVLO", 0.9)));

    private void ReadLoad(RawRecord record)
    {
        var bus = network[record.Bus(0, "I")];
        if (!record.InService(2))
        {
            return;
        }

        var power = new Complex(record.Number(5, "PL", 0), record.Number(6, "QL", 0));
        var current = new Complex(record.Number(7, "IP", 0), record.Number(8, "IQ", 0));
        var admittance = new Complex(record.Number(9, "YP", 0), record.Number(10, "YQ", 0));
        if (file.Version >= 34 && record.Number(16, "DGENF", 0) != 0)
        {
            power -= new Complex(record.Number(14, "DGENP", 0), record.Number(15, "DGENQ", 0));
        }

        if (current != 0 || admittance != 0)
        {
            network.Note("a load's constant current becomes constant power at the stored voltage, and its constant admittance a shunt");
        }

        power += current * bus.VoltagePu;
        network.AddLoad(bus.Id, power.Real, power.Imaginary);
        network.AddShunt(bus.Id, admittance);
    }

    private void ReadFixedShunt(RawRecord record)
    {
        var mva = new Complex(record.Number(3, "GL", 0), record.Number(4, "BL", 0));
        network.AddShunt(record.Bus(0, "I"), record.InService(2) ? mva : 0);
    }

    private void ReadSwitchedShunt(RawRecord record)
    {
        var (status, initial) = file.Version >= 35 ? (4, 11) : (3, 9);
        network.AddShunt(record.Bus(0, "I"), new Complex(0, record.InService(status) ? record.Number(initial, "BINIT", 0) : 0));
    }

    private void ReadGenerator(RawRecord record)
    {
        // Version 35 adds NREG after IREG, and BASLOD after PB.
        var added = file.Version >= 35 ? 1 : 0;
        var bus = network[record.Bus(0, "I")];
        var generator = new Generator(
            bus.Id,
            record.Number(2, "PG", 0),
            record.Number(3, "QG", 0),
            record.Number(4, "QT", 9999),
            record.Number(5, "QB", -9999),
            record.Number(6, "VS", 1),
            record.InService(14 + added),
            record.Number(16 + added, "PT", 9999),
            record.Number(17 + added, "PB", -9999));
        generator = WithPowerFactor(generator, record.Number(26 + (2 * added), "WMOD", 0), record.Number(27 + (2 * added), "WPF", 1));
        if (generator.InService && bus.Type == BusType.Load)
        {
            network.Note("a generator at a bus of type 1 is out of service, as in PSS/E");
            generator = generator with { InService = false };
        }

        var regulated = record.Bus(7, "IREG", 0);
        var isRemote = regulated != 0 && regulated != bus.Id;
        if (generator.InService && bus.VoltagePu > 0 && (isRemote || (bus.Type == BusType.Generator && IsAtLimit(generator, bus))))
        {
            network.Note("a generator that regulates another bus, or is at a reactive limit, holds the stored voltage of its own bus");
            generator = generator with { VoltageSetPu = bus.VoltagePu };
        }

        network.AddGenerator(generator, BusType.Generator);
    }

    /// <summary>A wind machine's power factor sets its reactive limits in mode 2, and its reactive output in mode 3.</summary>
    private static Generator WithPowerFactor(Generator generator, double mode, double powerFactor)
    {
        if (mode is not (2 or 3) || Math.Abs(powerFactor) is 0 or > 1)
        {
            return generator;
        }

        var mvar = generator.OutputMw * Math.Tan(Math.Acos(powerFactor));
        return mode == 2
            ? generator with { MaxMvar = Math.Abs(mvar), MinMvar = -Math.Abs(mvar) }
            : generator with { MaxMvar = mvar, MinMvar = mvar };
    }

    private static bool IsAtLimit(Generator generator, Bus bus)
    {
        const double RoundingMvar = 0.01;
        const double RoundingPu = 1e-4;
        return (generator.OutputMvar >= generator.MaxMvar - RoundingMvar && bus.VoltagePu < generator.VoltageSetPu - RoundingPu)
            || (generator.OutputMvar <= generator.MinMvar + RoundingMvar && bus.VoltagePu > generator.VoltageSetPu + RoundingPu);
    }

    private void ReadLine(RawRecord record)
    {
        var ratings = file.Version >= 34 ? 7 : 6;
        var shunts = ratings + file.RatingCount;
        var leg = new Complex(0, record.Number(5, "B", 0) / 2);
        var line = new PiBranch(record.Bus(0, "I"), record.Bus(1, "J"), new Complex(record.Number(3, "R", 0), record.Number(4, "X")))
        {
            FromShuntPu = leg + new Complex(record.Number(shunts, "GI", 0), record.Number(shunts + 1, "BI", 0)),
            ToShuntPu = leg + new Complex(record.Number(shunts + 2, "GJ", 0), record.Number(shunts + 3, "BJ", 0)),
        };
        network.AddBranch(Rated(line, record, ratings).InService(record.InService(shunts + 4)));
    }

    private void ReadSwitch(RawRecord record)
    {
        var device = new PiBranch(record.Bus(0, "I"), record.Bus(1, "J"), new Complex(0, record.Number(3, "X", 1e-4)));
        network.AddBranch(Rated(device, record, 4).InService(record.InService(16)));
    }
}
