using System.Numerics;
using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>A branch as a two-port: the current into each end from the voltages at both. All zero if it is open.</summary>
internal readonly record struct TwoPort(int From, int To, Complex FromFrom, Complex FromTo, Complex ToFrom, Complex ToTo);

/// <summary>A network's bus admittance matrix by rows, in per unit, with MATPOWER's branch model.</summary>
internal sealed class Admittances
{
    public Admittances(Network network, Islands islands)
    {
        Branches = [.. network.Branches.Select((_, index) => TwoPortOf(network, index, islands.IsLive(index)))];
        Dictionary<int, Complex>[] rows = [.. network.Buses.Select((bus, index) =>
            new Dictionary<int, Complex> { [index] = new Complex(bus.ShuntMw, bus.ShuntMvar) / network.BaseMva })];
        foreach (var branch in Branches.Where((_, index) => islands.IsLive(index)))
        {
            rows[branch.From][branch.From] += branch.FromFrom;
            rows[branch.To][branch.To] += branch.ToTo;
            rows[branch.From][branch.To] = rows[branch.From].GetValueOrDefault(branch.To) + branch.FromTo;
            rows[branch.To][branch.From] = rows[branch.To].GetValueOrDefault(branch.From) + branch.ToFrom;
        }

        RowStart = new int[rows.Length + 1];
        foreach (var (bus, row) in rows.Index())
        {
            RowStart[bus + 1] = RowStart[bus] + row.Count;
        }

        Places = [.. rows.SelectMany((row, bus) => row.Keys.Select(column => (bus, column)))];
        Values = [.. rows.SelectMany(row => row.Values)];
    }

    private Admittances(Admittances whole, int lostBranch)
    {
        RowStart = whole.RowStart;
        Places = whole.Places;
        Values = [.. whole.Values];
        Branches = [.. whole.Branches];
        var lost = Branches[lostBranch];
        Branches[lostBranch] = new TwoPort(lost.From, lost.To, 0, 0, 0, 0);
        Values[EntryOf(lost.From, lost.From)] -= lost.FromFrom;
        Values[EntryOf(lost.From, lost.To)] -= lost.FromTo;
        Values[EntryOf(lost.To, lost.From)] -= lost.ToFrom;
        Values[EntryOf(lost.To, lost.To)] -= lost.ToTo;
    }

    public TwoPort[] Branches { get; }

    public int[] RowStart { get; }

    public (int Row, int Column)[] Places { get; }

    public Complex[] Values { get; }

    /// <summary>With the same places, though a live branch is lost.</summary>
    public Admittances Without(int branch) => new(this, branch);

    // An ideal transformer at the from end, then the series impedance with half the charging on each side.
    public static TwoPort TwoPortOf(Network network, int index, bool isLive)
    {
        var branch = network.Branches[index];
        var (from, to) = (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus));
        if (!isLive)
        {
            return new TwoPort(from, to, 0, 0, 0, 0);
        }

        if (branch is { ResistancePu: 0, ReactancePu: 0 })
        {
            throw new InputException("network", $"branch {index + 1}", "an impedance of 0 leaves the flow undetermined");
        }

        var series = 1 / new Complex(branch.ResistancePu, branch.ReactancePu);
        var own = series + new Complex(0, branch.ChargingPu / 2);
        var ratio = Complex.FromPolarCoordinates(branch.Tap, double.DegreesToRadians(branch.ShiftDeg));
        return new TwoPort(from, to, own / (branch.Tap * branch.Tap), -series / Complex.Conjugate(ratio), -series / ratio, own);
    }

    private int EntryOf(int row, int column) => Array.IndexOf(Places, (row, column), RowStart[row]);
}
