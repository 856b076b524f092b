using System.Numerics;

namespace Tdrc.Cases;

internal sealed class PandapowerLines(PandapowerTables tables, NetworkBuilder network, PandapowerSwitches switches)
{
    private readonly double _hertz = tables.Setting("f_hz").Number() ?? 50;

    /// <summary>What the file's derating factor and greatest loading leave of a nameplate rating.</summary>
    public static double UsableShare(PandapowerRow row) =>
        (row.OptionalNumber("df") ?? 1) * (row.OptionalNumber("max_loading_percent") ?? 100) / 100;

    public void ReadLine(PandapowerRow row)
    {
        var (from, to) = (network[row.Id("from_bus")], row.Id("to_bus"));
        var (lengthKm, circuits) = (row.Number("length_km"), row.Positive("parallel", 1));
        var baseOhms = from.BaseKv * from.BaseKv / network.BaseMva;
        var ohmsPerKm = new Complex(row.Number("r_ohm_per_km"), row.Number("x_ohm_per_km"));
        var siemensPerKm = new Complex(
            (row.OptionalNumber("g_us_per_km") ?? 0) * 1e-6, 2 * Math.PI * _hertz * (row.OptionalNumber("c_nf_per_km") ?? 0) * 1e-9);
        var legPu = siemensPerKm * lengthKm * circuits * baseOhms / 2;
        network.AddBranch(new PiBranch(from.Id, to, ohmsPerKm * lengthKm / circuits / baseOhms)
        {
            FromShuntPu = legPu,
            ToShuntPu = legPu,
            RatingMva = Math.Sqrt(3) * from.BaseKv * (row.OptionalNumber("max_i_ka") ?? 0) * circuits * UsableShare(row),
            FromClosed = switches.Connects("l", row, from.Id),
            ToClosed = switches.Connects("l", row, to),
        });
    }

    public void ReadImpedance(PandapowerRow row)
    {
        Complex Pair(string real, string imaginary) => new(row.OptionalNumber(real) ?? 0, row.OptionalNumber(imaginary) ?? 0);

        var forward = new Complex(row.Number("rft_pu"), row.Number("xft_pu"));
        var backward = new Complex(row.OptionalNumber("rtf_pu") ?? forward.Real, row.OptionalNumber("xtf_pu") ?? forward.Imaginary);
        if (row.InService && (forward - backward).Magnitude > 1e-6 * forward.Magnitude)
        {
            throw network.Fault("an impedance that differs by direction is not modelled; make rtf_pu and xtf_pu equal rft_pu and xft_pu");
        }

        var ownBase = row.Positive("sn_mva") / network.BaseMva;
        var branch = new PiBranch(row.Id("from_bus"), row.Id("to_bus"), forward / ownBase)
        {
            FromShuntPu = Pair("gf_pu", "bf_pu") * ownBase,
            ToShuntPu = Pair("gt_pu", "bt_pu") * ownBase,
        };
        network.AddBranch(branch.InService(row.InService));
    }
}
