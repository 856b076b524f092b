namespace Tdrc.Cases;

/// <summary>PSS/E's DC lines and FACTS devices, as what they inject at their set points.</summary>
internal sealed class RawConverters(NetworkBuilder network)
{
    /// <summary>Of a line-commutated converter whose data give no operating point.</summary>
    private const double UsualPowerFactor = 0.9;

    public void ReadTwoTerminal(RawRecord[] lines)
    {
        var line = lines[0];
        var mode = line.Code(1, "MDC", 0, 0, 2);
        if (mode == 0)
        {
            return;
        }

        var (ohms, demand, scheduledKv) = (line.Number(2, "RDC"), line.Number(3, "SETVL"), line.Number(4, "VSCHD"));
        var compoundingOhms = line.Number(6, "RCOMP", 0);

        // The demand is in amperes, or in MW: at the rectifier if positive, and at the inverter if negative.
        var riseOhms = (demand > 0 ? ohms : 0) - compoundingOhms;
        var currentKa = mode == 2 ? Math.Abs(demand) / 1000
            : 2 * Math.Abs(demand) / (scheduledKv + Math.Sqrt((scheduledKv * scheduledKv) + (4 * riseOhms * Math.Abs(demand))));
        var inverterKv = scheduledKv - (compoundingOhms * currentKa);
        var rectifierKv = inverterKv + (ohms * currentKa);
        AddBridge(lines[1], rectifierKv, rectifierKv * currentKa);
        AddBridge(lines[2], inverterKv, -inverterKv * currentKa);
        network.Note($"the DC line {Spelling.Quote(line.Text(0))} becomes a fixed injection at each end");
    }

    public void ReadVsc(RawRecord[] lines)
    {
        const int HoldsDcVoltage = 1;
        const int HoldsPower = 2;
        var types = Array.ConvertAll(lines[1..], converter => converter.Code(1, "TYPE", null, 0, 2));
        if (!lines[0].InService(1, "MDC") || types.Contains(0))
        {
            return;
        }

        if (types[0] == types[1])
        {
            throw network.Fault("one converter of a VSC line must hold the DC voltage (TYPE 1) and the other the power (TYPE 2)");
        }

        var (byPower, byVoltage) = (lines[1 + Array.IndexOf(types, HoldsPower)], lines[1 + Array.IndexOf(types, HoldsDcVoltage)]);
        var fedMw = byPower.Number(3, "DCSET");
        var currentKa = Math.Abs(fedMw / byVoltage.Number(3, "DCSET"));
        var lossMw = (lines[0].Number(2, "RDC", 0) * currentKa * currentKa) + LossMw(byPower, currentKa) + LossMw(byVoltage, currentKa);
        AddVsc(byPower, fedMw);
        AddVsc(byVoltage, -fedMw - lossMw);
        network.Note($"the VSC DC line {Spelling.Quote(lines[0].Text(0))} becomes a fixed injection at each end");
    }

    public void ReadFacts(RawRecord record)
    {
        if (record.Number(3, "MODE", 1) == 0)
        {
            return;
        }

        var name = Spelling.Quote(record.Text(0));
        if (record.Bus(2, "J", 0) != 0)
        {
            throw network.Fault($"the series FACTS device {name} is not modelled; put a branch or loads in its place, and delete it");
        }

        var limitMvar = record.Number(7, "SHMX", 9999);
        AddCondenser(record.Bus(1, "I"), record.Bus(19, "FCREG", 0), record.Number(6, "VSET", 1), -limitMvar, limitMvar);
        network.Note($"the STATCOM {name} becomes a synchronous condenser");
    }

    private static double LossMw(RawRecord converter, double currentKa) => Math.Max(
        converter.Number(7, "MINLOSS", 0) / 1000, (converter.Number(5, "ALOSS", 0) / 1000) + (converter.Number(6, "BLOSS", 0) * currentKa));

    /// <summary>A line-commutated converter's power factor is near its DC voltage over the one that it would have with no load.</summary>
    private void AddBridge(RawRecord converter, double dcKv, double drawnMw)
    {
        var bus = network[converter.Bus(0, "IP")];
        var valveKv = bus.VoltagePu * converter.Number(6, "EBAS") * converter.Number(7, "TR", 1) / converter.Number(8, "TAP", 1);
        var noLoadKv = 3 * Math.Sqrt(2) / Math.PI * converter.Number(1, "NB") * valveKv;
        var powerFactor = dcKv / noLoadKv is > 0.5 and < 1 and var ratio ? ratio : UsualPowerFactor;
        network.AddLoad(bus.Id, drawnMw, Math.Abs(drawnMw) * Math.Tan(Math.Acos(powerFactor)));
    }

    private void AddVsc(RawRecord converter, double fedMw)
    {
        var (bus, setPoint) = (converter.Bus(0, "IBUS"), converter.Number(4, "ACSET", 1));
        if (converter.Code(2, "MODE", 1, 1, 2) == 2)
        {
            network.AddLoad(bus, -fedMw, -fedMw * Math.Tan(Math.Acos(setPoint)));
            return;
        }

        network.AddLoad(bus, -fedMw, 0);
        AddCondenser(bus, converter.Bus(13, "VSREG", 0), setPoint, converter.Number(12, "MINQ", -9999), converter.Number(11, "MAXQ", 9999));
    }

    private void AddCondenser(int bus, int regulatedBus, double setPu, double minMvar, double maxMvar) =>
        network.AddCondenser(bus, regulatedBus == 0 || regulatedBus == bus ? setPu : network[bus].VoltagePu, minMvar, maxMvar);
}
