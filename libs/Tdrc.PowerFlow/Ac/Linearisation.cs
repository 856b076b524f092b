using System.Numerics;

namespace Tdrc.PowerFlow;

/// <summary>A change in what holds at a bus. The voltage counts only where the bus holds it.</summary>
internal readonly record struct BusChange(double Mw = 0, double Mvar = 0, double VoltagePu = 0);

/// <summary>How a quantity answers to a <see cref="BusChange"/>.</summary>
internal readonly record struct BusFactors(double PerMw, double PerMvar, double PerVoltagePu)
{
    public double Times(BusChange change) => (PerMw * change.Mw) + (PerMvar * change.Mvar) + (PerVoltagePu * change.VoltagePu);
}

/// <summary>
/// The AC flow to first order. <see cref="Predict"/> gives every quantity for one set of changes, and each of the factors gives one
/// quantity for any changes; either takes a single solve with Newton's Jacobian. A reference bus takes what is left over in its island.
/// </summary>
internal sealed class Linearisation
{
    private readonly BusState[] _buses;
    private readonly Admittances _admittances;
    private readonly Islands _islands;
    private readonly SlackShares _shares;
    private readonly BlockLu _jacobian;
    private readonly Complex[] _terms;
    private readonly double _baseMva;

    public Linearisation(Newton newton, Admittances admittances, Islands islands, SlackShares shares, double baseMva)
    {
        _buses = newton.Buses;
        _admittances = admittances;
        _islands = islands;
        _shares = shares;
        _baseMva = baseMva;
        (_jacobian, _terms) = newton.Linearise(shares.ReferenceBuses);
    }

    /// <summary>One for each live island.</summary>
    public IEnumerable<int> ReferenceBuses => _shares.ReferenceBuses.Where(bus => bus >= 0);

    /// <summary>The buses that share the imbalance of a reference bus's island.</summary>
    public IEnumerable<(int Bus, double Share)> SlackSharesOf(int reference) =>
        _islands.Buses[_islands.IslandOf(reference)].Select(bus => (Bus: bus, Share: _shares.ByBus[bus])).Where(bus => bus.Share > 0);

    public bool IsDead(int bus) => _buses[bus].IsDead;

    /// <summary>By bus, the changes that lead from these voltages to the conditions: the slack, and any mismatch.</summary>
    public BusChange[] Mismatches() => Array.ConvertAll(_buses, bus =>
    {
        var missing = (bus.Scheduled - bus.Injected) * _baseMva;
        return bus.IsDead ? default : new BusChange(missing.Real, missing.Imaginary);
    });

    /// <summary>The grid after these changes, by bus, which count from <see cref="Mismatches"/>' starting point.</summary>
    public Prediction Predict(ReadOnlySpan<BusChange> changes)
    {
        var step = new Pair[_buses.Length];
        for (var bus = 0; bus < step.Length; bus++)
        {
            var change = changes[bus];
            step[bus] = _buses[bus].IsDead ? default : new Pair(
                IsReference(bus) ? 0 : change.Mw / _baseMva,
                _buses[bus].HoldsVoltage ? change.VoltagePu / _buses[bus].Magnitude : change.Mvar / _baseMva);
        }

        _jacobian.Solve(step);
        return new Prediction(this, step, changes.ToArray());
    }

    /// <summary>Of a bus's voltage in pu.</summary>
    public BusFactors[] VoltageFactors(int bus)
    {
        var gradient = new Pair[_buses.Length];
        gradient[bus].Second = _buses[bus].Magnitude;
        return FactorsOf(gradient);
    }

    /// <summary>Of the angle in radians by which a branch's from end leads its to end.</summary>
    public BusFactors[] AngleFactors(int branch)
    {
        var gradient = new Pair[_buses.Length];
        gradient[_admittances.Branches[branch].From].First += 1;
        gradient[_admittances.Branches[branch].To].First -= 1;
        return FactorsOf(gradient);
    }

    /// <summary>Of the Mvar that voltage control gives at a bus that holds its voltage.</summary>
    public BusFactors[] ControlMvarFactors(int bus)
    {
        var factors = FactorsOf(InjectionTerms(bus), Complex.ImaginaryOne);
        factors[bus] = factors[bus] with { PerMvar = -1 };
        return factors;
    }

    /// <summary>Of the MW that an island lacks.</summary>
    public BusFactors[] ShortfallFactors(int reference)
    {
        var factors = FactorsOf(InjectionTerms(reference), Complex.One);
        factors[reference] = factors[reference] with { PerMw = -1 };
        return factors;
    }

    /// <summary>Of the MVA into a branch at one end, counted along a direction of length 1 in the plane of MW and Mvar.</summary>
    public BusFactors[] FlowFactors(int branch, bool atFrom, Complex direction) => FactorsOf(EndTerms(branch, atFrom), direction);

    private bool IsReference(int bus) => _shares.ReferenceBuses[_islands.IslandOf(bus)] == bus;

    private IEnumerable<PowerTerm> InjectionTerms(int bus)
    {
        for (var entry = _admittances.RowStart[bus]; entry < _admittances.RowStart[bus + 1]; entry++)
        {
            yield return new PowerTerm(bus, _admittances.Places[entry].Column, _terms[entry] * _baseMva);
        }
    }

    private PowerTerm[] EndTerms(int branch, bool atFrom)
    {
        var port = _admittances.Branches[branch];
        return atFrom
            ? [TermOf(port.From, port.From, port.FromFrom), TermOf(port.From, port.To, port.FromTo)]
            : [TermOf(port.To, port.To, port.ToTo), TermOf(port.To, port.From, port.ToFrom)];
    }

    private PowerTerm TermOf(int near, int far, Complex admittance) =>
        new(near, far, _buses[near].Voltage * Complex.Conjugate(admittance * _buses[far].Voltage) * _baseMva);

    private BusFactors[] FactorsOf(IEnumerable<PowerTerm> terms, Complex direction)
    {
        var gradient = new Pair[_buses.Length];
        foreach (var (near, far, mva) in terms)
        {
            var along = mva * Complex.Conjugate(direction);
            gradient[near].First -= along.Imaginary;
            gradient[far].First += along.Imaginary;
            gradient[near].Second += along.Real;
            gradient[far].Second += along.Real;
        }

        return FactorsOf(gradient);
    }

    private BusFactors[] FactorsOf(Pair[] gradient)
    {
        _jacobian.SolveTransposed(gradient);
        var factors = new BusFactors[gradient.Length];
        for (var bus = 0; bus < factors.Length; bus++)
        {
            if (!_buses[bus].IsDead)
            {
                var perMw = IsReference(bus) ? 0 : gradient[bus].First / _baseMva;
                factors[bus] = _buses[bus].HoldsVoltage
                    ? new BusFactors(perMw, 0, gradient[bus].Second / _buses[bus].Magnitude)
                    : new BusFactors(perMw, gradient[bus].Second / _baseMva, 0);
            }
        }

        return factors;
    }

    /// <summary>V_near·conj(Y·V_far) in MVA. Every flow and injection is a sum of these.</summary>
    private readonly record struct PowerTerm(int Near, int Far, Complex Mva)
    {
        public Complex After(Pair[] step) =>
            Mva * new Complex(1 + step[Near].Second + step[Far].Second, step[Near].First - step[Far].First);
    }

    /// <param name="step">By bus, the change of its angle and the relative change of its voltage.</param>
    internal sealed class Prediction(Linearisation around, Pair[] step, BusChange[] changes)
    {
        public double VoltagePu(int bus) => around._buses[bus].Magnitude * (1 + step[bus].Second);

        public double AngleRad(int branch) =>
            BusAngleRad(around._admittances.Branches[branch].From) - BusAngleRad(around._admittances.Branches[branch].To);

        public double ControlMvar(int bus) => Growth(bus).Imaginary - changes[bus].Mvar;

        public double ShortfallMw(int reference) => Growth(reference).Real - changes[reference].Mw;

        public Complex FlowMva(int branch, bool atFrom)
        {
            var terms = around.EndTerms(branch, atFrom);
            return terms[0].After(step) + terms[1].After(step);
        }

        private double BusAngleRad(int bus) => around._buses[bus].Angle + step[bus].First;

        private Complex Growth(int bus) =>
            around.InjectionTerms(bus).Aggregate(Complex.Zero, (sum, term) => sum + term.After(step) - term.Mva);
    }
}
