using System.Numerics;

namespace Tdrc.Cases;

/// <summary>pandapower's transformers, from their nameplates. One with three windings is three with two, around a star bus.</summary>
internal sealed class PandapowerTransformers(PandapowerTables tables, NetworkBuilder network, PandapowerSwitches switches)
{
    private static readonly string[] Sides = ["hv", "mv", "lv"];

    private readonly PandapowerTaps _taps = new(tables, network);
    private readonly bool _usesPiModel = tables.Setting("user_pf_options").Member("trafo_model").Text() == "pi";

    public void ReadTwoWinding(PandapowerRow row)
    {
        var (high, low, units) = (row.Id("hv_bus"), row.Id("lv_bus"), row.Positive("parallel", 1));
        var ratedMva = row.Positive("sn_mva");
        var branch = Branch(
            row,
            new Terminal(high, row.Positive("vn_hv_kv") * _taps.Factor(row, "hv")),
            new Terminal(low, row.Positive("vn_lv_kv") * _taps.Factor(row, "lv")),
            ShortCircuit(row, "") / (ratedMva * units),
            NoLoadMva(row, ratedMva) * units);
        network.AddBranch(branch with
        {
            ShiftDeg = branch.ShiftDeg + (row.OptionalNumber("shift_degree") ?? 0),
            RatingMva = ratedMva * units * PandapowerLines.UsableShare(row),
            FromClosed = switches.Connects("t", row, high),
            ToClosed = switches.Connects("t", row, low),
        });
    }

    public void ReadThreeWinding(PandapowerRow row)
    {
        var buses = Array.ConvertAll(Sides, side => row.Id($"{side}_bus"));
        var ratedMva = Array.ConvertAll(Sides, side => row.Positive($"sn_{side}_mva"));
        var isClosed = Array.ConvertAll(buses, bus => switches.Connects("t3", row, bus));
        var star = network.AddInnerBus(network[buses[0]], inService: isClosed.Contains(true));
        network.Note("a three-winding transformer becomes three branches to a star bus, numbered after the file's buses");

        // Each short-circuit voltage is between its side and the next, on the smaller of their ratings.
        Complex[] pairs = [.. Sides.Select((side, at) => ShortCircuit(row, $"_{side}") / Math.Min(ratedMva[at], ratedMva[(at + 1) % 3]))];
        foreach (var (at, side) in Sides.Index())
        {
            var tap = _taps.Factor(row, side);
            var tapsStar = row.Flag("tap_at_star_point") == true;
            var outer = new Terminal(buses[at], row.Positive($"vn_{side}_kv") * (tapsStar ? 1 : tap));
            var inner = new Terminal(star, row.Positive("vn_hv_kv") / (tapsStar ? tap : 1));
            var ownPerMva = (pairs[at] + pairs[(at + 2) % 3] - pairs[(at + 1) % 3]) / 2;
            var noLoadMva = side == (row.Text("loss_side") ?? "hv") ? NoLoadMva(row, ratedMva[at]) : 0;
            var branch = at == 0 ? Branch(row, outer, inner, ownPerMva, noLoadMva) : Branch(row, inner, outer, ownPerMva, noLoadMva);
            branch = branch with
            {
                ShiftDeg = branch.ShiftDeg + (row.OptionalNumber($"shift_{side}_degree") ?? 0),
                RatingMva = ratedMva[at] * PandapowerLines.UsableShare(row),
            };
            network.AddBranch(branch.InService(isClosed[at]));
        }

        if (row.Text("loss_side") == "star")
        {
            network.AddShunt(star, NoLoadMva(row, ratedMva[0]));
        }
    }

    /// <summary>The magnetising admittance as MVA at rated voltage.</summary>
    private static Complex NoLoadMva(PandapowerRow row, double ratedMva)
    {
        var ironMw = (row.OptionalNumber("pfe_kw") ?? 0) / 1000;
        var apparentMva = (row.OptionalNumber("i0_percent") ?? 0) / 100 * ratedMva;
        return new Complex(ironMw, -Math.Sqrt(Math.Max(0, (apparentMva * apparentMva) - (ironMw * ironMw))));
    }

    /// <summary>Per unit of the transformer's own rating.</summary>
    private Complex ShortCircuit(PandapowerRow row, string side)
    {
        var (total, real) = (_taps.Percent(row, $"vk{side}_percent") / 100, _taps.Percent(row, $"vkr{side}_percent") / 100);
        return Math.Abs(real) > Math.Abs(total)
            ? throw row.Fault($"vkr{side}_percent", $"is above vk{side}_percent")
            : new Complex(real, Math.CopySign(Math.Sqrt((total * total) - (real * real)), total));
    }

    /// <summary>
    /// The impedance counts on the low side. The magnetising admittance lies within it, in a T, unless the file asks for a π.
    /// </summary>
    private PiBranch Branch(PandapowerRow row, Terminal high, Terminal low, Complex impedancePerMva, Complex noLoadMva)
    {
        var highPu = high.RatedKv.Magnitude / network[high.Bus].BaseKv;
        var lowPu = low.RatedKv.Magnitude / network[low.Bus].BaseKv;
        var series = impedancePerMva * network.BaseMva * lowPu * lowPu;
        var shunt = noLoadMva / network.BaseMva / (lowPu * lowPu);
        var branch = new PiBranch(high.Bus, low.Bus, series)
        {
            FromShuntPu = shunt / 2,
            ToShuntPu = shunt / 2,
            Tap = highPu / lowPu,
            ShiftDeg = double.RadiansToDegrees(high.RatedKv.Phase - low.RatedKv.Phase),
        };
        if (_usesPiModel || shunt == 0 || series == 0)
        {
            return branch;
        }

        var highPart = new Complex(
            series.Real * (row.OptionalNumber("leakage_resistance_ratio_hv") ?? 0.5),
            series.Imaginary * (row.OptionalNumber("leakage_reactance_ratio_hv") ?? 0.5));
        var lowPart = series - highPart;
        var across = series + (highPart * lowPart * shunt);
        return branch with { SeriesPu = across, FromShuntPu = lowPart * shunt / across, ToShuntPu = highPart * shunt / across };
    }

    /// <param name="RatedKv">At the tap's position, with the angle that the tap adds.</param>
    private sealed record Terminal(int Bus, Complex RatedKv);
}
