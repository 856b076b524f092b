using System.Collections.Immutable;
using System.Runtime.InteropServices;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;
using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>
/// A network's lossless linear model, by MATPOWER's conventions. Buses and branches are indices in file order, and a flow
/// enters its branch at the from end. Each island's reference bus takes up that island's imbalance. Safe to share between threads.
/// </summary>
public sealed class DcModel
{
    private readonly (int From, int To, double MwPerRad, double ShiftRad)[] _branches;
    private readonly int[] _fixedBuses;
    private readonly double[]?[] _shiftFactors;
    private readonly SparseLU _factors;

    // A solve takes microseconds, but works in a buffer that the factorisation owns.
    private readonly Lock _solving = new();

    /// <exception cref="InputException">The reactances leave the flows undetermined.</exception>
    public DcModel(Network network)
    {
        Network = network;
        Islands = new Islands(network);
        _branches = [.. network.Branches.Select((branch, index) => (
            network.IndexOf(branch.FromBus),
            network.IndexOf(branch.ToBus),
            Islands.IsLive(index) ? SusceptanceMwPerRad(index) : 0,
            double.DegreesToRadians(branch.ShiftDeg)))];
        _fixedBuses = [.. Islands.ReferenceBuses, .. Enumerable.Range(0, BusCount).Where(bus => Islands.IslandOf(bus) == Islands.None)];
        _shiftFactors = new double[]?[_branches.Length];
        _factors = Factorise();
        OffsetsMw = [.. FlowsMw(new double[BusCount])];
    }

    public Network Network { get; }

    public Islands Islands { get; }

    /// <summary>By branch, what the phase shifters drive round with no injection: flow = offset + shift factors · injections.</summary>
    public ImmutableArray<double> OffsetsMw { get; }

    private int BusCount => Network.Buses.Count;

    /// <summary>Flows by branch, offsets included, from net injections by bus.</summary>
    public double[] FlowsMw(ReadOnlySpan<double> injectionMw)
    {
        var angles = AnglesRad(injectionMw);
        var flows = new double[_branches.Length];
        for (var index = 0; index < flows.Length; index++)
        {
            var (from, to, mwPerRad, shift) = _branches[index];
            flows[index] = mwPerRad == 0 ? 0 : mwPerRad * (angles[from] - angles[to] - shift);
        }

        return flows;
    }

    /// <summary>Angles by bus, 0 at each reference bus, from net injections by bus.</summary>
    public double[] AnglesRad(ReadOnlySpan<double> injectionMw)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(injectionMw.Length, BusCount);
        var right = injectionMw.ToArray();
        foreach (var (from, to, mwPerRad, shift) in _branches)
        {
            right[from] += mwPerRad * shift;
            right[to] -= mwPerRad * shift;
        }

        return Solve(right);
    }

    /// <summary>By bus, the MW on this branch for each MW injected there and taken out at the reference bus. Computed once.</summary>
    public ImmutableArray<double> ShiftFactors(int branch)
    {
        var row = Volatile.Read(ref _shiftFactors[branch]);
        if (row is null)
        {
            // The matrix is symmetric, so a row of factors costs one solve.
            row = TransferAngles(branch, _branches[branch].MwPerRad);
            Volatile.Write(ref _shiftFactors[branch], row);
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(row);
    }

    /// <summary>By branch, the share of the lost branch's flow that it takes on; -1 for the lost branch itself.</summary>
    /// <exception cref="ArgumentException">The loss splits the grid: see <see cref="Islands.Splits"/>.</exception>
    public double[] OutageFactors(int lostBranch)
    {
        if (Islands.Splits(lostBranch))
        {
            throw new ArgumentException($"The loss of branch {lostBranch + 1} splits the grid.", nameof(lostBranch));
        }

        var factors = new double[_branches.Length];
        if (Islands.IsLive(lostBranch))
        {
            var angles = TransferAngles(lostBranch, 1);
            double Share(int index) => _branches[index].MwPerRad * (angles[_branches[index].From] - angles[_branches[index].To]);
            var bypassing = 1 - Share(lostBranch);
            for (var index = 0; index < factors.Length; index++)
            {
                factors[index] = Share(index) / bypassing;
            }
        }

        factors[lostBranch] = -1;
        return factors;
    }

    private double[] TransferAngles(int branch, double transferMw)
    {
        var right = new double[BusCount];
        right[_branches[branch].From] += transferMw;
        right[_branches[branch].To] -= transferMw;
        return Solve(right);
    }

    private double[] Solve(double[] right)
    {
        foreach (var bus in _fixedBuses)
        {
            right[bus] = 0;
        }

        var angles = new double[BusCount];
        lock (_solving)
        {
            _factors.Solve(right, angles);
        }

        return angles;
    }

    private double SusceptanceMwPerRad(int index)
    {
        var branch = Network.Branches[index];
        return branch.ReactancePu != 0
            ? Network.BaseMva / (branch.ReactancePu * branch.Tap)
            : throw new InputException("network", $"branch {index + 1}", "a reactance of 0 leaves the DC flow undetermined");
    }

    private SparseLU Factorise()
    {
        var entries = new CoordinateStorage<double>(BusCount, BusCount, BusCount + (4 * _branches.Length));
        var isFixed = new bool[BusCount];
        foreach (var bus in _fixedBuses)
        {
            isFixed[bus] = true;
            entries.At(bus, bus, 1);
        }

        foreach (var (from, to, mwPerRad, _) in _branches)
        {
            Add(from, from, mwPerRad);
            Add(to, to, mwPerRad);
            Add(from, to, -mwPerRad);
            Add(to, from, -mwPerRad);
        }

        try
        {
            // LU and not Cholesky, because a series capacitor has a negative reactance.
            return SparseLU.Create(SparseMatrix.OfIndexed(entries), ColumnOrdering.MinimumDegreeAtPlusA, 0.001);
        }
        catch (Exception fault) when (fault.GetType() == typeof(Exception))
        {
            // CSparse has no type of its own for a singular matrix.
            throw new InputException("network", "", "positive and negative reactances cancel, which leaves the DC flow undetermined");
        }

        void Add(int row, int column, double value)
        {
            if (!isFixed[row] && !isFixed[column])
            {
                entries.At(row, column, value);
            }
        }
    }
}
