using System.Numerics;

namespace Tdrc.Cases;

/// <summary>A line or transformer in per unit: an ideal transformer at the from end, then a π whose legs may differ.</summary>
internal sealed record PiBranch(int FromBus, int ToBus, Complex SeriesPu)
{
    public Complex FromShuntPu { get; init; }

    public Complex ToShuntPu { get; init; }

    public double Tap { get; init; } = 1;

    public double ShiftDeg { get; init; }

    /// <summary>0 is no limit.</summary>
    public double RatingMva { get; init; }

    /// <summary>0 is the normal rating.</summary>
    public double EmergencyRatingMva { get; init; }

    public bool FromClosed { get; init; } = true;

    public bool ToClosed { get; init; } = true;

    public PiBranch InService(bool inService) => inService ? this : this with { FromClosed = false, ToClosed = false };
}

/// <summary>Gathers the elements of another tool's model into MATPOWER's, and counts what it had to change on the way.</summary>
internal sealed class NetworkBuilder(string path, double baseMva, InputReport report)
{
    /// <summary>Stands for no impedance, so that the buses on both sides of a switch keep their numbers.</summary>
    public const double SwitchReactancePu = 1e-5;

    private const int MaxProblems = 200;

    private readonly List<Bus> _buses = [];
    private readonly Dictionary<int, int> _indexById = [];
    private readonly List<Branch> _branches = [];
    private readonly List<Generator> _generators = [];
    private readonly Dictionary<int, double> _heldVoltagePu = [];
    private readonly OrderedDictionary<string, (string FirstPlace, int Count)> _notes = [];
    private readonly int _problemsBefore = report.ProblemCount;
    private int _highestId;
    private string _place = "";

    public double BaseMva => baseMva;

    public Bus this[int id] => _indexById.TryGetValue(id, out var index) ? _buses[index] : throw Fault($"bus {id} is not among the buses");

    /// <summary>Reads elements one by one. A fault in one is reported, and the next is read.</summary>
    public void Each<T>(IEnumerable<T> elements, Func<T, string> place, Action<T> read)
    {
        foreach (var element in elements.TakeWhile(_ => report.ProblemCount - _problemsBefore < MaxProblems))
        {
            _place = place(element);
            report.Try(() => read(element));
        }
    }

    /// <summary>A fault of the element that is being read.</summary>
    public InputException Fault(string cause) => new(path, _place, cause);

    /// <summary>Said once, with the first element that it is about and their number.</summary>
    public void Note(string text)
    {
        var (first, count) = _notes.GetValueOrDefault(text, (_place, 0));
        _notes[text] = (first, count + 1);
    }

    public void AddBus(Bus bus)
    {
        if (_buses.Count == InputLimits.Buses)
        {
            throw Fault($"more buses than the limit of {InputLimits.Buses}");
        }

        if (bus.Id is < 0 or > int.MaxValue - InputLimits.Buses || !_indexById.TryAdd(bus.Id, _buses.Count))
        {
            throw Fault($"bus {bus.Id} {(_indexById.ContainsKey(bus.Id) ? "is there twice" : "is not a usable bus number")}");
        }

        _buses.Add(bus);
        _highestId = Math.Max(_highestId, bus.Id);
    }

    /// <summary>A bus that the file has no number for, such as a star point.</summary>
    /// <returns>Its number: the next after all others.</returns>
    public int AddInnerBus(Bus like, bool inService)
    {
        var type = inService ? BusType.Load : BusType.Isolated;
        AddBus(new Bus(_highestId + 1, type, 0, 0, 0, 0, like.VoltagePu, like.AngleDeg, like.BaseKv, 1.5, 0.5));
        return _highestId;
    }

    public void AddLoad(int bus, double mw, double mvar) =>
        Replace(this[bus] with { LoadMw = Usable(this[bus].LoadMw + mw), LoadMvar = Usable(this[bus].LoadMvar + mvar) });

    /// <param name="mva">At 1 pu: MW consumed, and Mvar injected.</param>
    public void AddShunt(int bus, Complex mva) => Replace(this[bus] with
    {
        ShuntMw = Usable(this[bus].ShuntMw + mva.Real),
        ShuntMvar = Usable(this[bus].ShuntMvar + mva.Imaginary),
    });

    /// <param name="role">The type that it gives its bus; <see cref="BusType.Load"/> if it holds no voltage.</param>
    public void AddGenerator(Generator generator, BusType role)
    {
        var bus = this[generator.Bus];
        _ = Usable(generator.OutputMw) + Usable(generator.OutputMvar);
        if (generator.InService && role != BusType.Load && bus.Type != BusType.Isolated)
        {
            if (!(Usable(generator.VoltageSetPu) > 0))
            {
                throw Fault("the voltage set point must be above 0");
            }

            _heldVoltagePu.TryAdd(bus.Id, generator.VoltageSetPu);
            Replace(bus with { Type = bus.Type == BusType.Reference ? bus.Type : role });
        }

        _generators.Add(generator);
    }

    /// <summary>A device that holds a voltage with reactive power alone.</summary>
    public void AddCondenser(int bus, double voltagePu, double minMvar, double maxMvar) => AddGenerator(
        new Generator(bus, 0, 0, maxMvar, minMvar, voltagePu, MaxMw: 0) { Cost = new GeneratorCost { Coefficients = [0] } },
        BusType.Generator);

    public void SetAngle(int bus, double angleDeg) => Replace(this[bus] with { AngleDeg = angleDeg });

    public void AddBranch(PiBranch branch)
    {
        var (from, to) = (this[branch.FromBus].Id, this[branch.ToBus].Id);
        var inService = branch is { FromClosed: true, ToClosed: true };
        if (_branches.Count == InputLimits.Branches)
        {
            throw Fault($"more branches than the limit of {InputLimits.Branches}");
        }

        if (inService && from == to)
        {
            throw Fault($"the branch starts and ends at bus {to}");
        }

        if (!(Usable(branch.Tap) > 0) || branch.RatingMva < 0 || branch.EmergencyRatingMva < 0)
        {
            throw Fault("a ratio must be above 0, and a rating cannot be negative");
        }

        var series = branch.SeriesPu;
        if (Usable(series.Magnitude) < 1e-9)
        {
            series = new Complex(0, SwitchReactancePu);
            Note($"switches and other branches with no impedance get a reactance of {SwitchReactancePu.Text()} pu");
        }

        // MATPOWER's branch has equal legs of susceptance alone. The rest goes to the buses.
        var chargingPu = Usable(branch.FromShuntPu.Imaginary + branch.ToShuntPu.Imaginary);
        var leg = new Complex(0, chargingPu / 2);
        var fromScale = baseMva / (branch.Tap * branch.Tap);
        if (inService)
        {
            AddShunt(from, (branch.FromShuntPu - leg) * fromScale);
            AddShunt(to, (branch.ToShuntPu - leg) * baseMva);
        }
        else if (branch.FromClosed)
        {
            AddShunt(from, OpenEnded(branch.FromShuntPu, series, branch.ToShuntPu) * fromScale);
        }
        else if (branch.ToClosed)
        {
            AddShunt(to, OpenEnded(branch.ToShuntPu, series, branch.FromShuntPu) * baseMva);
        }

        var ratingMw = branch.RatingMva > 0 ? branch.RatingMva : double.PositiveInfinity;
        var emergencyMw = branch.EmergencyRatingMva > 0 ? branch.EmergencyRatingMva : ratingMw;
        _branches.Add(new Branch(
            from, to, series.Real, series.Imaginary, chargingPu, ratingMw, emergencyMw, branch.Tap, Usable(branch.ShiftDeg), inService));
    }

    /// <returns>Null if a problem was reported.</returns>
    public Network? Build()
    {
        foreach (var (text, (place, count)) in _notes)
        {
            report.Note(path, count == 1 ? place : $"{place} and {count - 1} more", text);
        }

        if (_buses.Count == 0 && report.ProblemCount == _problemsBefore)
        {
            report.Fail(path, "", "has no buses");
        }

        // All generators at a bus share its one set point.
        Generator[] generators =
            [.. _generators.Select(one => one with { VoltageSetPu = _heldVoltagePu.GetValueOrDefault(one.Bus, one.VoltageSetPu) })];
        return report.ProblemCount > _problemsBefore ? null : new Network(baseMva, _buses, _branches, generators);
    }

    /// <summary>What a branch draws that is open at its far end.</summary>
    private static Complex OpenEnded(Complex near, Complex series, Complex far) => near + (far / (1 + (far * series)));

    private void Replace(Bus bus) => _buses[_indexById[bus.Id]] = bus;

    private double Usable(double value) => Math.Abs(value) <= InputLimits.Magnitude
        ? value
        : throw Fault("its data give no usable value in per unit; look for a rated power or voltage of 0");
}
