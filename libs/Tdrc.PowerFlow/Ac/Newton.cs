using System.Numerics;

namespace Tdrc.PowerFlow;

/// <summary>What the solver knows and seeks at a bus, in per unit.</summary>
internal struct BusState
{
    public bool IsDead;
    public bool HoldsVoltage;
    public Complex Scheduled;
    public double SlackShare;
    public double Magnitude;
    public double Angle;
    public Complex Voltage;
    public Complex Injected;
}

internal readonly record struct NewtonOutcome(bool Converged, int Iterations, int WorstBus, double WorstMismatchPu);

/// <summary>
/// Plain Newton in polar form. Every bus keeps both of its unknowns, and a fixed one gets the equation "no change", so the
/// Jacobian's pattern outlives any switch between voltage and reactive control. Each island has one more unknown, its slack.
/// </summary>
internal sealed class Newton
{
    private const int MaxIterations = 25;
    private const double HopelessGrowth = 1e3;

    // Far from the solution a full step overshoots into the region of low-voltage solutions, or none.
    private const double MaxVoltageStep = 0.25;

    private readonly Admittances _admittances;
    private readonly Islands _islands;
    private readonly BlockLu _jacobian;
    private readonly int[] _slots;
    private readonly Complex[] _terms;
    private readonly Pair[] _step;
    private readonly Pair[] _stepPerSlack;
    private readonly double[] _slackStep;

    /// <param name="alike">One whose admittances have the same places. The two then share a Jacobian, and must take turns.</param>
    public Newton(Admittances admittances, Islands islands, Newton? alike = null)
    {
        var busCount = admittances.RowStart.Length - 1;
        _admittances = admittances;
        _islands = islands;
        _jacobian = alike?._jacobian ?? new BlockLu(busCount, admittances.Places);
        _slots = alike?._slots ?? [.. admittances.Places.Select(place => _jacobian.SlotOf(place.Row, place.Column))];
        _terms = new Complex[_slots.Length];
        _step = new Pair[busCount];
        _stepPerSlack = new Pair[busCount];
        _slackStep = new double[islands.Count];
        Buses = new BusState[busCount];
        SlackPu = new double[islands.Count];
    }

    public BusState[] Buses { get; }

    /// <summary>By island, what its slack buses give together beyond their schedules.</summary>
    public double[] SlackPu { get; }

    /// <param name="referenceBuses">By island, the bus whose angle stays as it is; -1 for a dead island.</param>
    public NewtonOutcome Run(int[] referenceBuses, double tolerancePu)
    {
        var closest = (Bus: 0, MismatchPu: double.MaxValue);
        for (var iteration = 0; ; iteration++)
        {
            UpdateInjections();
            var worst = FindMismatches();
            if (worst.MismatchPu < tolerancePu)
            {
                return new NewtonOutcome(true, iteration, worst.Bus, worst.MismatchPu);
            }

            closest = worst.MismatchPu < closest.MismatchPu ? worst : closest;
            if (iteration == MaxIterations || !(worst.MismatchPu / HopelessGrowth < Math.Max(1, closest.MismatchPu)))
            {
                return new NewtonOutcome(false, iteration, closest.Bus, closest.MismatchPu);
            }

            FindStep(referenceBuses);
            TakeStep();
        }
    }

    /// <summary>The factorised Jacobian at the present voltages, and by admittance entry the terms of the injections.</summary>
    public (BlockLu Jacobian, Complex[] Terms) Linearise(int[] referenceBuses)
    {
        UpdateInjections();
        FillJacobian(referenceBuses);
        _jacobian.Factorise();
        return (_jacobian, _terms);
    }

    // S_i = Σ_k V_i·conj(Y_ik·V_k). The terms are kept, because they are also the Jacobian's entries.
    private void UpdateInjections()
    {
        foreach (ref var bus in Buses.AsSpan())
        {
            var (sin, cos) = Math.SinCos(bus.Angle);
            bus.Voltage = new Complex(bus.Magnitude * cos, bus.Magnitude * sin);
        }

        var (rowStart, places, values) = (_admittances.RowStart, _admittances.Places, _admittances.Values);
        for (var row = 0; row < Buses.Length; row++)
        {
            var (voltage, sum) = (Buses[row].Voltage, Complex.Zero);
            for (var entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
            {
                sum += _terms[entry] = voltage * Complex.Conjugate(values[entry] * Buses[places[entry].Column].Voltage);
            }

            Buses[row].Injected = sum;
        }
    }

    private (int Bus, double MismatchPu) FindMismatches()
    {
        var (worstBus, worstSquare) = (0, 0.0);
        for (var index = 0; index < Buses.Length; index++)
        {
            ref var bus = ref Buses[index];
            var missing = bus.Scheduled - bus.Injected;
            var active = bus.IsDead ? 0 : missing.Real + (bus.SlackShare * SlackPu[_islands.IslandOf(index)]);
            var reactive = bus.IsDead || bus.HoldsVoltage ? 0 : missing.Imaginary;
            _step[index] = new Pair(active, reactive);
            var square = (active * active) + (reactive * reactive);
            if (square > worstSquare || double.IsNaN(square))
            {
                (worstBus, worstSquare) = (index, square);
            }
        }

        return (worstBus, Math.Sqrt(worstSquare));
    }

    // The step is x + y·slack, where x answers the mismatches and y one unit of slack. The reference bus's active balance,
    // which the Jacobian leaves out, then gives the slack. Islands do not touch, so one y serves them all.
    private void FindStep(int[] referenceBuses)
    {
        FillJacobian(referenceBuses);
        _jacobian.Factorise();
        for (var bus = 0; bus < Buses.Length; bus++)
        {
            _stepPerSlack[bus] = new Pair(Buses[bus].SlackShare, 0);
        }

        foreach (var (island, reference) in referenceBuses.Index().Where(pair => pair.Item >= 0))
        {
            _slackStep[island] = _step[reference].First;
            _step[reference].First = _stepPerSlack[reference].First = 0;
        }

        _jacobian.Solve(_step);
        _jacobian.Solve(_stepPerSlack);
        foreach (var (island, reference) in referenceBuses.Index().Where(pair => pair.Item >= 0))
        {
            _slackStep[island] = (_slackStep[island] - ActiveChange(reference, _step))
                / (ActiveChange(reference, _stepPerSlack) - Buses[reference].SlackShare);
            foreach (var bus in _islands.Buses[island])
            {
                _step[bus].First += _slackStep[island] * _stepPerSlack[bus].First;
                _step[bus].Second += _slackStep[island] * _stepPerSlack[bus].Second;
            }
        }
    }

    private void FillJacobian(int[] referenceBuses)
    {
        var (values, rowStart) = (_jacobian.Values, _admittances.RowStart);
        Array.Clear(values);
        for (var row = 0; row < Buses.Length; row++)
        {
            ref var bus = ref Buses[row];
            var active = bus.IsDead || referenceBuses[_islands.IslandOf(row)] == row ? 0.0 : 1.0;
            var reactive = bus.IsDead || bus.HoldsVoltage ? 0.0 : 1.0;
            for (var entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
            {
                var (p, q) = (_terms[entry].Real, _terms[entry].Imaginary);
                values[_slots[entry]] = new Block(active * q, active * p, reactive * -p, reactive * q);
            }

            var (totalP, totalQ) = (bus.Injected.Real, bus.Injected.Imaginary);
            values[row] -= new Block(active == 0 ? -1 : totalQ, active * -totalP, reactive * -totalP, reactive == 0 ? -1 : -totalQ);
        }
    }

    private double ActiveChange(int row, Pair[] step)
    {
        var change = (Buses[row].Injected.Real * step[row].Second) - (Buses[row].Injected.Imaginary * step[row].First);
        for (var entry = _admittances.RowStart[row]; entry < _admittances.RowStart[row + 1]; entry++)
        {
            var move = step[_admittances.Places[entry].Column];
            change += (_terms[entry].Imaginary * move.First) + (_terms[entry].Real * move.Second);
        }

        return change;
    }

    private void TakeStep()
    {
        var largest = MaxVoltageStep;
        foreach (var move in _step)
        {
            largest = Math.Abs(move.Second) > largest ? Math.Abs(move.Second) : largest;
        }

        var length = MaxVoltageStep / largest;
        for (var index = 0; index < Buses.Length; index++)
        {
            ref var bus = ref Buses[index];
            bus.Angle += length * _step[index].First;
            bus.Magnitude *= bus.HoldsVoltage ? 1 : 1 + (length * _step[index].Second);
        }

        for (var island = 0; island < SlackPu.Length; island++)
        {
            SlackPu[island] += length * _slackStep[island];
            _slackStep[island] = 0;
        }
    }
}
