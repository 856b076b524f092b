using System.Numerics;

namespace Tdrc.Cases;

/// <summary>pandapower's elements at one bus: sources, loads, shunts and equivalents.</summary>
/// <param name="costs">Null leaves costs out.</param>
internal sealed class PandapowerInjections(PandapowerTables tables, NetworkBuilder network, PandapowerCosts? costs)
{
    private readonly ILookup<(double?, double?), PandapowerRow> _shuntSteps = tables["shunt_characteristic_table"].Values
        .ToLookup(row => (row.OptionalNumber("id_characteristic"), row.OptionalNumber("step")));

    private int _externalGrids;

    public void ReadExternalGrid(PandapowerRow row)
    {
        var storedMw = tables["res_ext_grid"].GetValueOrDefault(row.Index)?.OptionalNumber("p_mw") ?? 0;
        var grid = Source(row, storedMw, double.NegativeInfinity, double.PositiveInfinity) with { VoltageSetPu = row.Positive("vm_pu", 1) };
        network.AddGenerator(grid, BusType.Reference);
        if (!row.InService)
        {
            return;
        }

        network.SetAngle(grid.Bus, row.OptionalNumber("va_degree") ?? 0);
        if (++_externalGrids > 1)
        {
            network.Note("an island has one slack: its further external grids hold their voltage and their stored power, or 0 MW");
        }
    }

    public void ReadGenerator(PandapowerRow row)
    {
        var (outputMw, isSlack) = (Scaled(row, "p_mw"), row.Flag("slack") == true);
        var generator = Source(row, outputMw, 0, row.OptionalNumber("sn_mva") is > 0 and var mva ? mva : double.PositiveInfinity);
        if (row.Flag("controllable") == false && !isSlack)
        {
            generator = generator with { MinMw = outputMw, MaxMw = outputMw };
        }

        network.AddGenerator(generator with { VoltageSetPu = row.Positive("vm_pu", 1) }, isSlack ? BusType.Reference : BusType.Generator);
    }

    public void ReadStaticGenerator(PandapowerRow row)
    {
        var (mw, mvar) = (Scaled(row, "p_mw"), Scaled(row, "q_mvar"));
        var generator = Source(row, mw, Math.Min(0, mw), mw) with { OutputMvar = mvar };
        network.AddGenerator(
            row.Flag("controllable") == true ? generator : generator with { MinMw = mw, MaxMw = mw, MinMvar = mvar, MaxMvar = mvar },
            BusType.Load);
    }

    public void ReadLoad(PandapowerRow row)
    {
        double Share(string kind, string power) =>
            (row.OptionalNumber($"const_{kind}_{power}_percent") ?? row.OptionalNumber($"const_{kind}_percent") ?? 0) / 100;

        var (mw, mvar) = (Scaled(row, "p_mw"), Scaled(row, "q_mvar"));
        var impedance = new Complex(mw * Share("z", "p"), mvar * Share("z", "q"));
        var current = new Complex(mw * Share("i", "p"), mvar * Share("i", "q"));
        if (row.InService && (impedance != 0 || current != 0))
        {
            network.Note("a load's constant current becomes constant power at the stored voltage, and its constant impedance a shunt");
        }

        var voltagePu = tables["res_bus"].GetValueOrDefault(row.Id("bus"))?.OptionalNumber("vm_pu") ?? 1;
        Draw(row, new Complex(mw, mvar) - impedance + (current * (voltagePu - 1)), impedance);
    }

    public void ReadStorage(PandapowerRow row)
    {
        Draw(row, new Complex(Scaled(row, "p_mw"), Scaled(row, "q_mvar")));
        NoteIfInService(row, "a store becomes a fixed injection");
    }

    public void ReadMotor(PandapowerRow row)
    {
        var mw = Scaled(row, "pn_mech_mw") * (row.OptionalNumber("loading_percent") ?? 100) / row.Positive("efficiency_percent", 100);
        Draw(row, new Complex(mw, mw * Math.Tan(Math.Acos(row.Positive("cos_phi")))));
    }

    public void ReadPhases(PandapowerRow row, int sign)
    {
        Draw(row, sign * new Complex("abc".Sum(phase => Scaled(row, $"p_{phase}_mw")), "abc".Sum(phase => Scaled(row, $"q_{phase}_mvar"))));
        NoteIfInService(row, "an unbalanced element becomes the sum of its phases");
    }

    public void ReadShunt(PandapowerRow row)
    {
        var (values, steps) = (row, row.OptionalNumber("step") ?? 1);
        if (row.Flag("step_dependency_table") == true)
        {
            values = _shuntSteps[(row.Number("id_characteristic_table"), steps)].FirstOrDefault()
                ?? throw row.Fault("step", "is not in shunt_characteristic_table");
            steps = 1;
        }

        var busKv = network[row.Id("bus")].BaseKv;
        var scale = steps * Math.Pow(busKv / row.Positive("vn_kv", busKv), 2);
        Draw(row, 0, scale * new Complex(values.OptionalNumber("p_mw") ?? 0, values.Number("q_mvar")));
    }

    public void ReadWard(PandapowerRow row) =>
        Draw(row, new Complex(row.Number("ps_mw"), row.Number("qs_mvar")), new Complex(row.Number("pz_mw"), row.Number("qz_mvar")));

    public void ReadExtendedWard(PandapowerRow row)
    {
        ReadWard(row);
        var bus = network[row.Id("bus")];
        if (row.InService && bus.Type != BusType.Isolated)
        {
            var inner = network.AddInnerBus(bus, inService: true);
            var ohms = new Complex(row.Number("r_ohm"), row.Number("x_ohm"));
            network.AddBranch(new PiBranch(bus.Id, inner, ohms * network.BaseMva / (bus.BaseKv * bus.BaseKv)));
            network.AddCondenser(inner, row.Positive("vm_pu"), double.NegativeInfinity, double.PositiveInfinity);
            network.Note("an extended ward gets a bus of its own, numbered after the file's buses, with a synchronous condenser");
        }
    }

    public void ReadDcLine(PandapowerRow row)
    {
        if (!row.InService)
        {
            return;
        }

        var sentMw = Math.Abs(row.Number("p_mw"));
        var receivedMw = (sentMw * (1 - ((row.OptionalNumber("loss_percent") ?? 0) / 100))) - (row.OptionalNumber("loss_mw") ?? 0);
        var sender = row.Number("p_mw") >= 0 ? "from" : "to";
        foreach (var end in (string[])["from", "to"])
        {
            network.AddLoad(row.Id($"{end}_bus"), end == sender ? sentMw : -receivedMw, 0);
            network.AddCondenser(
                row.Id($"{end}_bus"),
                row.Positive($"vm_{end}_pu", 1),
                row.OptionalNumber($"min_q_{end}_mvar") ?? double.NegativeInfinity,
                row.OptionalNumber($"max_q_{end}_mvar") ?? double.PositiveInfinity);
        }

        network.Note("a DC line becomes a fixed injection at each end, with a synchronous condenser");
    }

    private static double Scaled(PandapowerRow row, string column) =>
        (column[0] == 'q' ? row.OptionalNumber(column) ?? 0 : row.Number(column)) * (row.OptionalNumber("scaling") ?? 1);

    /// <summary>With the limits that the row states, and else these.</summary>
    private Generator Source(PandapowerRow row, double outputMw, double minMw, double maxMw) => new(
        row.Id("bus"),
        outputMw,
        MaxMvar: row.OptionalNumber("max_q_mvar") ?? double.PositiveInfinity,
        MinMvar: row.OptionalNumber("min_q_mvar") ?? double.NegativeInfinity,
        InService: row.InService,
        MaxMw: row.OptionalNumber("max_p_mw") ?? Math.Max(maxMw, outputMw),
        MinMw: row.OptionalNumber("min_p_mw") ?? Math.Min(minMw, outputMw))
    {
        Cost = costs?.Of(row),
    };

    /// <summary>Both count as consumed; the impedance's at 1 pu.</summary>
    private void Draw(PandapowerRow row, Complex constantMva, Complex impedanceMva = default)
    {
        var bus = network[row.Id("bus")].Id;
        if (row.InService)
        {
            network.AddLoad(bus, constantMva.Real, constantMva.Imaginary);
            network.AddShunt(bus, Complex.Conjugate(impedanceMva));
        }
    }

    private void NoteIfInService(PandapowerRow row, string text)
    {
        if (row.InService)
        {
            network.Note(text);
        }
    }
}
