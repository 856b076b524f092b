using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <param name="Bus">An id.</param>
/// <param name="SizeMw">Sets its reactive range. It is 0 for one that is not connected, and gives nothing.</param>
/// <param name="VoltagePu">Null holds <see cref="CaseFlow.InverterVoltagePu"/>.</param>
public readonly record struct InverterPoint(int Bus, double SizeMw, double Mw, double? VoltagePu = null);

/// <summary>What a case's equipment is doing. Lists follow the case's order.</summary>
public sealed record OperatingPoint
{
    /// <summary>Whether each unit is synchronised, which it also is while it starts or stops.</summary>
    public required IReadOnlyList<bool> UnitOn { get; init; }

    public required IReadOnlyList<double> UnitMw { get; init; }

    /// <summary>By unit. If left out, each holds the set point that the case gives it.</summary>
    public IReadOnlyList<double>? UnitVoltagePu { get; init; }

    public required IReadOnlyList<double> FarmMw { get; init; }

    /// <summary>By farm. Where it is null or left out, the farm holds <see cref="CaseFlow.InverterVoltagePu"/>.</summary>
    public IReadOnlyList<double?>? FarmVoltagePu { get; init; }

    /// <summary>The flexible plants, such as stores.</summary>
    public IReadOnlyList<InverterPoint> Inverters { get; init; } = [];

    public required IReadOnlyList<double> BusLoadMw { get; init; }

    /// <summary>If left out, each bus keeps the power factor that it has in the network.</summary>
    public IReadOnlyList<double>? BusLoadMvar { get; init; }

    /// <summary>If left out, branches are as in the network.</summary>
    public IReadOnlyList<bool>? BranchClosed { get; init; }
}

/// <summary>
/// AC power flow for a case's units, farms and stores. All hold their bus's voltage within their reactive limits, the units share any
/// imbalance by their size, and an island with no unit on is dead. Use it from one thread at a time.
/// </summary>
public sealed class CaseFlow(GridCase grid)
{
    // The reactive range that grid codes ask of a farm or a store: a power factor of 0.95 at full output.
    private const double InverterMvarPerMw = 0.33;

    private readonly int[] _unitBuses = [.. grid.Units.Select(unit => grid.Network.IndexOf(unit.Bus))];
    private readonly int[] _farmBuses = [.. grid.Farms.Select(farm => grid.Network.IndexOf(farm.Bus))];
    private readonly bool[] _closedInCase = [.. grid.Network.Branches.Select(branch => branch.InService)];
    private readonly BusCondition[] _conditions = new BusCondition[grid.Network.Buses.Count];
    private bool[] _closed = [.. grid.Network.Branches.Select(branch => branch.InService)];
    private AcSolver _solver = new(grid.Network);

    /// <summary>What a farm or a store holds until it is given a set point: the mean of the units'.</summary>
    public double InverterVoltagePu { get; } = grid.Units.Select(unit => unit.VoltageSetPu).DefaultIfEmpty(1).Average();

    /// <summary>The DC model of the topology that was last solved.</summary>
    public DcModel Dc => _solver.Dc;

    /// <param name="previous">An earlier result to start from.</param>
    public FlowResult Solve(OperatingPoint point, FlowResult? previous = null)
    {
        var conditions = ConditionsOf(point);
        return _solver.Solve(conditions, previous);
    }

    /// <summary>Of the topology that was last asked for.</summary>
    internal AcSolver Solver => _solver;

    /// <summary>Switches to the point's topology. The array is used again by the next call.</summary>
    internal BusCondition[] ConditionsOf(OperatingPoint point)
    {
        var network = grid.Network;
        var closed = point.BranchClosed ?? _closedInCase;
        if (!_closed.SequenceEqual(closed))
        {
            _solver = new AcSolver(network.WithBranches([.. network.Branches.Select((b, index) => b with { InService = closed[index] })]));
            _closed = [.. closed];
        }

        var loadMvar = point.BusLoadMvar ?? LoadMvar(network, point.BusLoadMw);
        for (var bus = 0; bus < _conditions.Length; bus++)
        {
            _conditions[bus] = new BusCondition(-point.BusLoadMw[bus], -loadMvar[bus], 0, 0, 0);
        }

        for (var farm = 0; farm < _farmBuses.Length; farm++)
        {
            AddInverter(_farmBuses[farm], point.FarmMw[farm], grid.Farms[farm].CapacityMw, point.FarmVoltagePu?[farm]);
        }

        foreach (var inverter in point.Inverters.Where(inverter => inverter.SizeMw > 0))
        {
            AddInverter(network.IndexOf(inverter.Bus), inverter.Mw, inverter.SizeMw, inverter.VoltagePu);
        }

        for (var index = 0; index < _unitBuses.Length; index++)
        {
            if (point.UnitOn[index] && grid.Units[index] is var unit)
            {
                var voltagePu = point.UnitVoltagePu?[index] ?? unit.VoltageSetPu;
                AddSource(_unitBuses[index], new BusCondition(point.UnitMw[index], 0, voltagePu, unit.MinMvar, unit.MaxMvar, unit.MaxMw));
            }
        }

        return _conditions;
    }

    /// <summary>By unit, its part of its bus's voltage control: all sources there stand at the same point of their ranges.</summary>
    public double[] UnitMvar(IReadOnlyList<bool> unitOn, FlowResult result) => PlantMvar(unitOn, [], result).Units;

    /// <summary>As <see cref="UnitMvar"/>, and by inverter.</summary>
    public (double[] Units, double[] Inverters) PlantMvar(
        IReadOnlyList<bool> unitOn, IReadOnlyList<InverterPoint> inverters, FlowResult result)
    {
        // Stands in for a missing limit; at equal points of their ranges, unlimited units then take nearly all.
        const double UnlimitedMvar = 1e6;
        var (leastMvar, rangeMvar) = (new double[_conditions.Length], new double[_conditions.Length]);
        (double Least, double Range)[] units = [.. grid.Units.Select((unit, index) => unitOn[index]
            ? (Math.Max(unit.MinMvar, -UnlimitedMvar), Math.Min(unit.MaxMvar, UnlimitedMvar) - Math.Max(unit.MinMvar, -UnlimitedMvar))
            : (0, 0))];
        static (double Least, double Range) Inverter(double sizeMw) => (-InverterMvarPerMw * sizeMw, 2 * InverterMvarPerMw * sizeMw);
        var farms = grid.Farms.Select(farm => Inverter(farm.CapacityMw));
        var others = inverters.Select(inverter => (Bus: grid.Network.IndexOf(inverter.Bus), Source: Inverter(inverter.SizeMw)));
        foreach (var (bus, source) in _unitBuses.Zip(units).Concat(_farmBuses.Zip(farms)).Concat(others))
        {
            leastMvar[bus] += source.Least;
            rangeMvar[bus] += source.Range;
        }

        double PartOf(int bus, (double Least, double Range) source) => !result.Converged || result.VoltagePu[bus] == 0 ? 0
            : source.Least + (source.Range == 0 ? 0 : source.Range / rangeMvar[bus] * (result.ControlMvar[bus] - leastMvar[bus]));

        return ([.. _unitBuses.Zip(units, PartOf)], [.. others.Select(other => PartOf(other.Bus, other.Source))]);
    }

    /// <summary>By bus, the reactive load at the network's power factors. A purely reactive load follows the system's total.</summary>
    public static double[] LoadMvar(Network network, IReadOnlyList<double> busLoadMw)
    {
        var (totalMw, networkMw) = (0.0, 0.0);
        for (var bus = 0; bus < busLoadMw.Count; bus++)
        {
            totalMw += busLoadMw[bus];
            networkMw += network.Buses[bus].Type == BusType.Isolated ? 0 : network.Buses[bus].LoadMw;
        }

        var loadMvar = new double[busLoadMw.Count];
        for (var index = 0; index < loadMvar.Length; index++)
        {
            var bus = network.Buses[index];
            loadMvar[index] = bus.LoadMvar * (bus.LoadMw != 0 ? busLoadMw[index] / bus.LoadMw : networkMw != 0 ? totalMw / networkMw : 0);
        }

        return loadMvar;
    }

    private void AddInverter(int bus, double mw, double sizeMw, double? voltagePu) =>
        AddSource(bus, new BusCondition(mw, 0, voltagePu ?? InverterVoltagePu, -InverterMvarPerMw * sizeMw, InverterMvarPerMw * sizeMw));

    // The set point of the last source holds: a unit's before a store's, and that before a farm's.
    private void AddSource(int bus, BusCondition source)
    {
        var sum = _conditions[bus];
        _conditions[bus] = new BusCondition(
            sum.Mw + source.Mw, sum.Mvar, source.VoltageSetPu, sum.MinMvar + source.MinMvar, sum.MaxMvar + source.MaxMvar,
            sum.SlackWeight + source.SlackWeight);
    }
}
