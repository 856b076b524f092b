using System.Numerics;

namespace Tdrc.Cases;

/// <summary>pandapower's switches: those between two buses are branches, and the others open one end of a line or transformer.</summary>
internal sealed class PandapowerSwitches(PandapowerTables tables, NetworkBuilder network)
{
    /// <summary>The ratio of resistance to reactance that pandapower gives a switch's impedance.</summary>
    private const double ResistanceRatio = 2;

    private readonly HashSet<(string? Kind, int Element, int Bus)> _open =
        [.. tables["switch"].Values.Where(row => row.Flag("closed") == false)
            .Select(row => (row.Text("et"), row.Id("element"), row.Id("bus")))];

    /// <param name="kind">As in the column <c>et</c>: l, t or t3.</param>
    public bool Connects(string kind, PandapowerRow element, int bus) =>
        element.InService && network[bus].Type != BusType.Isolated && !_open.Contains((kind, element.Index, bus));

    public void ReadCoupler(PandapowerRow row)
    {
        if (row.Text("et") != "b")
        {
            return;
        }

        var bus = network[row.Id("bus")];
        var magnitudePu = (row.OptionalNumber("z_ohm") ?? 0) * network.BaseMva / (bus.BaseKv * bus.BaseKv);
        var coupler = new PiBranch(bus.Id, row.Id("element"), Complex.FromPolarCoordinates(magnitudePu, Math.Atan2(1, ResistanceRatio)))
        {
            RatingMva = Math.Sqrt(3) * bus.BaseKv * (row.OptionalNumber("in_ka") ?? 0),
        };
        network.AddBranch(coupler.InService(row.Flag("closed") != false && coupler.FromBus != coupler.ToBus));
    }
}
