namespace Tdrc.Cases;

public enum BusType
{
    Load = 1,
    Generator = 2,
    Reference = 3,
    Isolated = 4,
}

/// <param name="ShuntMw">MATPOWER's Gs: consumed at 1 pu.</param>
/// <param name="ShuntMvar">MATPOWER's Bs: injected at 1 pu.</param>
public sealed record Bus(
    int Id,
    BusType Type,
    double LoadMw = 0,
    double LoadMvar = 0,
    double ShuntMw = 0,
    double ShuntMvar = 0,
    double VoltagePu = 1,
    double AngleDeg = 0,
    double BaseKv = 0,
    double MaxVoltagePu = 1.1,
    double MinVoltagePu = 0.9);

/// <summary>A line or transformer between two bus ids. Users know a branch by its row in the file, counted from 1.</summary>
/// <param name="RatingMw">MATPOWER's rateA; infinite where the file says 0.</param>
/// <param name="EmergencyRatingMw">MATPOWER's rateC; rateA where the file says 0.</param>
/// <param name="Tap">The off-nominal ratio at the from end; 1 where the file says 0.</param>
public sealed record Branch(
    int FromBus,
    int ToBus,
    double ResistancePu,
    double ReactancePu,
    double ChargingPu = 0,
    double RatingMw = double.PositiveInfinity,
    double EmergencyRatingMw = double.PositiveInfinity,
    double Tap = 1,
    double ShiftDeg = 0,
    bool InService = true)
{
    /// <summary>MATPOWER's angmin: the least by which the from end may lead the to end. Only an optimal flow heeds it.</summary>
    public double MinAngleDeg { get; init; } = double.NegativeInfinity;

    /// <summary>MATPOWER's angmax.</summary>
    public double MaxAngleDeg { get; init; } = double.PositiveInfinity;
}

/// <summary>A row of <c>mpc.gen</c>: an operating point for a power flow. The dispatch uses <see cref="Unit"/> instead.</summary>
public sealed record Generator(
    int Bus,
    double OutputMw,
    double OutputMvar = 0,
    double MaxMvar = double.PositiveInfinity,
    double MinMvar = double.NegativeInfinity,
    double VoltageSetPu = 1,
    bool InService = true,
    double MaxMw = double.PositiveInfinity,
    double MinMw = 0)
{
    /// <summary>Null if the file gives none, or was read without costs.</summary>
    public GeneratorCost? Cost { get; init; }
}

/// <summary>A network in file order. Arrays "by bus" and "by branch" everywhere else follow that order.</summary>
public sealed class Network
{
    private readonly Dictionary<int, int> _indexById;

    public Network(double baseMva, IReadOnlyList<Bus> buses, IReadOnlyList<Branch> branches, IReadOnlyList<Generator> generators)
    {
        BaseMva = baseMva;
        Buses = buses;
        Branches = branches;
        Generators = generators;
        _indexById = buses.Index().ToDictionary(bus => bus.Item.Id, bus => bus.Index);
        double[] loadMw = [.. buses.Select(bus => bus.Type == BusType.Isolated ? 0 : bus.LoadMw)];
        var totalMw = loadMw.Sum();
        LoadShares = [.. loadMw.Select(mw => totalMw == 0 ? 0 : mw / totalMw)];
    }

    public double BaseMva { get; }

    public IReadOnlyList<Bus> Buses { get; }

    public IReadOnlyList<Branch> Branches { get; }

    public IReadOnlyList<Generator> Generators { get; }

    /// <summary>Each bus's share of the system load. A negative load keeps its sign; an isolated bus has none.</summary>
    public IReadOnlyList<double> LoadShares { get; }

    public int IndexOf(int busId) => _indexById[busId];

    public bool HasBus(int busId) => _indexById.ContainsKey(busId);

    /// <summary>The same buses with other branch data, such as live breaker states or tighter ratings.</summary>
    public Network WithBranches(IReadOnlyList<Branch> branches) => new(BaseMva, Buses, branches, Generators);
}
