using System.Runtime.InteropServices;

namespace Tdrc.PowerFlow;

/// <summary>
/// Weighted least squares by the normal equations. A constraint is a heavy measurement whose target moves by what each step leaves of its
/// violation (the method of multipliers), so it holds exactly at the end while the gain matrix stays positive definite.
/// </summary>
internal sealed class GaussNewton(MeterSites sites)
{
    public const int MaxIterations = 30;

    private const double Tolerance = 1e-6;
    private const double MaxVoltageStep = 0.25;

    /// <summary>On the diagonal, it keeps an unknown where it is.</summary>
    private const double Immovable = 1e40;

    /// <summary>A variance is a small difference of large terms, and is lowered by this share of them for what rounding may add.</summary>
    private const double Rounding = 1e-14;

    private readonly BlockCholesky _gain = new(sites.Pattern);
    private readonly Block[] _jacobian = new Block[sites.Buses.Length];
    private readonly Pair[] _step = new Pair[sites.BusCount];
    private readonly List<Constraint> _constraints = [];

    // By site. The measurements of one quantity act as one, with the sum of their weights.
    private readonly Pair[] _weights = new Pair[sites.Count];
    private readonly Pair[] _weightedTargets = new Pair[sites.Count];
    private readonly Pair[] _values = new Pair[sites.Count];
    private readonly Pair[] _variances = new Pair[sites.Count];

    /// <summary>By quantity, to first order in the last step.</summary>
    public ReadOnlySpan<double> Values => Flat(_values);

    /// <summary>By quantity, those of <see cref="Values"/>, after <see cref="FindVariances"/>.</summary>
    public ReadOnlySpan<double> Variances => Flat(_variances);

    public int Iterations { get; private set; }

    public void Clear()
    {
        Array.Clear(_weights);
        Array.Clear(_weightedTargets);
        _constraints.Clear();
    }

    public void Measure(int quantity, double value, double weight)
    {
        Flat(_weights)[quantity] += weight;
        Flat(_weightedTargets)[quantity] += weight * value;
    }

    public void Constrain(int quantity, double value, double weight)
    {
        Measure(quantity, value, weight);
        _constraints.Add(new Constraint(quantity, value, weight));
    }

    /// <summary>How far a constraint's target has had to move, which is its residual. They count in the order of their making.</summary>
    public double ShiftOf(int constraint) => _constraints[constraint].Shift;

    /// <param name="state">By bus, its angle and its magnitude: the start, and then the solution.</param>
    /// <returns>Whether it has converged.</returns>
    public bool Run(MeasurementModel model, Observability observability, Pair[] state, int maxIterations)
    {
        for (Iterations = 1; ; Iterations++)
        {
            model.Evaluate(state, _values, _jacobian);
            FillNormalEquations();
            Array.ForEach(observability.FreeAngles, bus => _gain.Values[bus].A = Immovable);
            Array.ForEach(observability.FreeMagnitudes, bus => _gain.Values[bus].D = Immovable);
            _gain.Factorise();
            _gain.Solve(_step);
            Predict();
            ShiftConstraints();
            var length = TakeStep(state);
            if (length < Tolerance || !double.IsFinite(length) || Iterations == maxIterations)
            {
                return length < Tolerance;
            }
        }
    }

    /// <summary>The diagonal of H·G⁻¹·Hᵀ, which needs no entry of the inverse beyond the gain matrix's own pattern.</summary>
    public void FindVariances()
    {
        _gain.Invert();
        var (start, slots, inverse) = (sites.Start, sites.GainSlots, _gain.Values);
        var place = 0;
        for (var site = 0; site < _variances.Length; site++)
        {
            var (own, mutual) = (default(Pair), default(Pair));
            for (var row = start[site]; row < start[site + 1]; row++)
            {
                for (var column = start[site]; column < row; column++)
                {
                    mutual += RowProducts(_jacobian[row] * inverse[slots[place++]], _jacobian[column]);
                }

                own += RowProducts(_jacobian[row] * inverse[slots[place++]], _jacobian[row]);
            }

            _variances[site] = new Pair(VarianceOf(own.First, mutual.First), VarianceOf(own.Second, mutual.Second));
        }
    }

    private static Span<double> Flat(Pair[] bySite) => MemoryMarshal.Cast<Pair, double>(bySite.AsSpan());

    private static Pair RowProducts(in Block x, in Block y) => new((x.A * y.A) + (x.B * y.B), (x.C * y.C) + (x.D * y.D));

    private static double VarianceOf(double own, double mutual) => Math.Max(0, ((1 - Rounding) * own) + (2 * mutual));

    // G = Hᵀ·W·H, and the right-hand side Hᵀ·W·(z − h).
    private void FillNormalEquations()
    {
        var (start, slots, gain) = (sites.Start, sites.GainSlots, _gain.Values);
        Array.Clear(gain);
        Array.Clear(_step);
        for (var site = 0; site < _weights.Length; site++)
        {
            var (active, reactive) = _weights[site];
            if (active == 0 && reactive == 0)
            {
                continue;
            }

            var pull = _weightedTargets[site] - new Pair(active * _values[site].First, reactive * _values[site].Second);
            var place = sites.GainStart[site];
            for (var row = start[site]; row < start[site + 1]; row++)
            {
                var slope = _jacobian[row];
                var weighted = new Block(active * slope.A, reactive * slope.C, active * slope.B, reactive * slope.D);
                _step[sites.Buses[row]] += pull * slope;
                for (var column = start[site]; column <= row; column++)
                {
                    gain[slots[place++]] += weighted * _jacobian[column];
                }
            }
        }
    }

    private void Predict()
    {
        var (start, buses) = (sites.Start, sites.Buses);
        for (var site = 0; site < _values.Length; site++)
        {
            var value = _values[site];
            for (var entry = start[site]; entry < start[site + 1]; entry++)
            {
                value += _jacobian[entry] * _step[buses[entry]];
            }

            _values[site] = value;
        }
    }

    private void ShiftConstraints()
    {
        foreach (ref var constraint in CollectionsMarshal.AsSpan(_constraints))
        {
            var violation = constraint.Value - Values[constraint.Quantity];
            constraint.Shift += violation;
            Flat(_weightedTargets)[constraint.Quantity] += constraint.Weight * violation;
        }
    }

    /// <returns>The whole step's largest part.</returns>
    private double TakeStep(Pair[] state)
    {
        var (largestAngle, largestMagnitude) = (0.0, 0.0);
        foreach (var move in _step)
        {
            largestAngle = Math.Max(largestAngle, Math.Abs(move.First));
            largestMagnitude = Math.Max(largestMagnitude, Math.Abs(move.Second));
        }

        var share = Math.Min(1, MaxVoltageStep / largestMagnitude);
        for (var bus = 0; bus < state.Length; bus++)
        {
            state[bus].First += share * _step[bus].First;
            state[bus].Second *= 1 + (share * _step[bus].Second);
        }

        return Math.Max(largestAngle, largestMagnitude);
    }

    private record struct Constraint(int Quantity, double Value, double Weight, double Shift = 0);
}
