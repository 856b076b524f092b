using System.Numerics;
using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>What each site would measure in a given state, on one topology, in per unit.</summary>
internal sealed class MeasurementModel
{
    private readonly Network _network;

    /// <summary>By entry. A site's power is V_own·conj(Σ Y·V).</summary>
    private readonly Complex[] _admittances;

    private readonly Complex[] _voltages;

    public MeasurementModel(Network network, MeterSites sites, bool[] closed)
    {
        _network = network.WithBranches([.. network.Branches.Select((branch, index) => branch with { InService = closed[index] })]);
        _admittances = new Complex[sites.Buses.Length];
        _voltages = new Complex[sites.BusCount];
        Sites = sites;
        Closed = closed;
        Islands = new Islands(_network);
        foreach (var (index, bus) in network.Buses.Index())
        {
            _admittances[sites.OwnEntry[sites.Injection(index)]] = new Complex(bus.ShuntMw, bus.ShuntMvar) / network.BaseMva;
        }

        for (var branch = 0; branch < closed.Length; branch++)
        {
            var port = Admittances.TwoPortOf(_network, branch, Islands.IsLive(branch));
            Connect(sites.FromEnd(branch), port.FromFrom, port.To, port.FromTo);
            Connect(sites.Injection(port.From), port.FromFrom, port.To, port.FromTo);
            Connect(sites.ToEnd(branch), port.ToTo, port.From, port.ToFrom);
            Connect(sites.Injection(port.To), port.ToTo, port.From, port.ToFrom);
        }
    }

    public MeterSites Sites { get; }

    /// <summary>By branch.</summary>
    public bool[] Closed { get; }

    public Islands Islands { get; }

    public double SquaredAdmittanceAt(int site)
    {
        var own = _admittances[Sites.OwnEntry[site]];
        return (own.Real * own.Real) + (own.Imaginary * own.Imaginary);
    }

    /// <summary>By bus, an angle and a magnitude: 1 pu, turned only by the phase shifters.</summary>
    public Pair[] FlatStart()
    {
        var angles = new double[Sites.BusCount];
        if (_network.Branches.Any(branch => branch is { InService: true, ShiftDeg: not 0 }))
        {
            // By each branch's whole impedance, which is never 0 or negative.
            Branch[] inductive = [.. _network.Branches.Select(branch =>
                branch with { ReactancePu = double.Hypot(branch.ResistancePu, branch.ReactancePu) })];
            angles = new DcModel(_network.WithBranches(inductive)).AnglesRad(angles);
        }

        return Array.ConvertAll(angles, angle => new Pair(angle, 1));
    }

    /// <param name="state">By bus, its angle and its magnitude.</param>
    /// <param name="values">Gets each site's quantities.</param>
    /// <param name="jacobian">Gets, by entry, how they answer to that bus's angle and to the relative change of its magnitude.</param>
    public void Evaluate(Pair[] state, Pair[] values, Block[] jacobian)
    {
        var (start, buses) = (Sites.Start, Sites.Buses);
        for (var bus = 0; bus < state.Length; bus++)
        {
            var (sin, cos) = Math.SinCos(state[bus].First);
            var magnitude = state[bus].Second;
            _voltages[bus] = new Complex(magnitude * cos, magnitude * sin);
            values[MeterSites.Voltage(bus)] = new Pair(0, magnitude);
            jacobian[start[MeterSites.Voltage(bus)]] = new Block(0, 0, 0, magnitude);
        }

        for (var site = Sites.Injection(0); site < values.Length; site++)
        {
            var own = Sites.OwnEntry[site];
            var voltage = _voltages[buses[own]];
            var power = Complex.Zero;
            for (var entry = start[site]; entry < start[site + 1]; entry++)
            {
                var term = voltage * Complex.Conjugate(_admittances[entry] * _voltages[buses[entry]]);
                jacobian[entry] = new Block(term.Imaginary, term.Real, -term.Real, term.Imaginary);
                power += term;
            }

            jacobian[own] += new Block(-power.Imaginary, power.Real, power.Real, power.Imaginary);
            values[site] = new Pair(power.Real, power.Imaginary);
        }
    }

    private void Connect(int site, Complex own, int farBus, Complex mutual)
    {
        _admittances[Sites.OwnEntry[site]] += own;
        _admittances[Sites.EntryOf(site, farBus)] += mutual;
    }
}
