using Tdrc.Cases;

namespace Tdrc.PowerFlow;

/// <summary>Switchings and new outputs, by index from 0.</summary>
internal sealed record GridChange
{
    public IReadOnlyDictionary<int, bool> BranchClosed { get; init; } = new Dictionary<int, bool>();

    /// <summary>A unit at 0 is off, and any other runs.</summary>
    public IReadOnlyDictionary<int, double> UnitMw { get; init; } = new Dictionary<int, double>();
}

/// <param name="Stresses">The worst first.</param>
/// <param name="LostLoadMw">At the buses that the change leaves dead.</param>
internal sealed record StudyOutcome(FlowResult Flow, IReadOnlyList<Stress> Stresses, double LostLoadMw);

/// <summary>
/// What would follow from a change to an operating point, once the governors have acted and before anyone else has: the other units make
/// up for it by their size, within their ranges. It uses its solver until it is done with.
/// </summary>
internal sealed class GridStudy
{
    private readonly CaseFlow _solver;
    private readonly BusCondition[] _conditions;
    private readonly AcSolver _whole;
    private readonly int[] _unitBuses;

    public GridStudy(GridCase grid, CaseFlow solver, OperatingPoint point, StudyLimits limits, FlowResult? start = null)
    {
        Grid = grid;
        Point = point;
        Limits = limits;
        _solver = solver;
        _conditions = [.. solver.ConditionsOf(point)];
        _whole = solver.Solver;
        _unitBuses = [.. grid.Units.Select(unit => grid.Network.IndexOf(unit.Bus))];
        Flow = _whole.Solve(_conditions, start);
    }

    public GridCase Grid { get; }

    public OperatingPoint Point { get; }

    public StudyLimits Limits { get; }

    /// <summary>Before any change.</summary>
    public FlowResult Flow { get; }

    public DcModel Dc => _whole.Dc;

    public int BusOf(int unit) => _unitBuses[unit];

    public StudyOutcome After(GridChange change)
    {
        var branches = Grid.Network.Branches;
        bool[] closed = [.. branches.Select((branch, index) =>
            change.BranchClosed.GetValueOrDefault(index, Point.BranchClosed?[index] ?? branch.InService))];
        var point = Point with
        {
            BranchClosed = closed,
            UnitOn = [.. Point.UnitOn.Select((isOn, unit) => change.UnitMw.TryGetValue(unit, out var mw) ? mw > 0 : isOn)],
            UnitMw = OutputsAfter(change.UnitMw),
        };
        var flow = _solver.Solve(point, Flow);
        return OutcomeOf(flow, point, _solver.Solver.Islands);
    }

    /// <summary>As <see cref="After"/> for one live branch that opens, in a fraction of the time.</summary>
    public StudyOutcome Without(int branch)
    {
        var solver = _whole.Without(branch);
        return OutcomeOf(solver.Solve(_conditions, Flow), Point, solver.Islands);
    }

    /// <summary>By unit. What the others cannot make up is left to the power flow's slack.</summary>
    public double[] OutputsAfter(IReadOnlyDictionary<int, double> moved)
    {
        double[] outputMw = [.. Point.UnitMw.Select((mw, unit) => moved.GetValueOrDefault(unit, mw))];
        foreach (var island in Enumerable.Range(0, outputMw.Length).GroupBy(unit => _whole.Islands.IslandOf(_unitBuses[unit])))
        {
            var missingMw = island.Sum(unit => (Point.UnitOn[unit] ? Point.UnitMw[unit] : 0) - (IsOn(unit) ? outputMw[unit] : 0));
            var sign = Math.Sign(missingMw);
            double RoomMw(int unit) =>
                Math.Max(0, sign > 0 ? Grid.Units[unit].MaxMw - outputMw[unit] : outputMw[unit] - Grid.Units[unit].MinMw);

            // Those with the least room for their size come first, so that what they cannot take is shared among the rest.
            int[] others = [.. island.Where(unit => Point.UnitOn[unit] && !moved.ContainsKey(unit) && Grid.Units[unit].MaxMw > 0)
                .OrderBy(unit => RoomMw(unit) / Grid.Units[unit].MaxMw)];
            var sizeMw = others.Sum(unit => Grid.Units[unit].MaxMw);
            foreach (var unit in others)
            {
                var stepMw = sign * Math.Min(RoomMw(unit), Math.Abs(missingMw) * Grid.Units[unit].MaxMw / sizeMw);
                outputMw[unit] += stepMw;
                missingMw -= stepMw;
                sizeMw -= Grid.Units[unit].MaxMw;
            }
        }

        return outputMw;

        bool IsOn(int unit) => Point.UnitOn[unit] || moved.ContainsKey(unit);
    }

    private StudyOutcome OutcomeOf(FlowResult flow, OperatingPoint point, Islands islands)
    {
        var lostLoadMw = 0.0;
        for (var bus = 0; bus < point.BusLoadMw.Count; bus++)
        {
            lostLoadMw += flow.VoltagePu[bus] == 0 && Flow.VoltagePu[bus] > 0 ? Math.Max(0, point.BusLoadMw[bus]) : 0;
        }

        // Without a solution the flows are DC figures, which still tell where the power would have to go.
        List<Stress> stresses = flow.WorstBus is { } worst ? [new Stress(LimitKind.NoSolution, worst, 0, 0, 0)] : [];
        AddOverloads(flow, stresses);
        AddShortfalls(flow, point, islands, stresses);
        if (flow.Converged)
        {
            AddVoltages(flow, stresses);
        }

        return new StudyOutcome(flow, [.. stresses.OrderByDescending(stress => stress.Severity)], lostLoadMw);
    }

    private static void AddIfNear(List<Stress> stresses, Stress stress)
    {
        if (stress.Severity > Stress.LeastSeverity)
        {
            stresses.Add(stress);
        }
    }

    private void AddOverloads(FlowResult flow, List<Stress> stresses)
    {
        var branches = Grid.Network.Branches;
        for (var branch = 0; branch < branches.Count; branch++)
        {
            AddIfNear(stresses, new Stress(LimitKind.Overload, branch, flow.Mva(branch), Limits.MvaOf(branches[branch]), Flow.Mva(branch)));
        }
    }

    private void AddVoltages(FlowResult flow, List<Stress> stresses)
    {
        for (var bus = 0; bus < flow.VoltagePu.Length; bus++)
        {
            var (lowPu, highPu) = Limits.VoltageOf(Grid.Network.Buses[bus]);
            if (flow.VoltagePu[bus] is > 0 and var voltagePu)
            {
                AddIfNear(stresses, new Stress(LimitKind.LowVoltage, bus, voltagePu, lowPu, Flow.VoltagePu[bus]));
                AddIfNear(stresses, new Stress(LimitKind.HighVoltage, bus, voltagePu, highPu, Flow.VoltagePu[bus]));
            }
        }
    }

    private void AddShortfalls(FlowResult flow, OperatingPoint point, Islands islands, List<Stress> stresses)
    {
        var (sizeMw, neededMw, beforeMw) = (new double[islands.Count], new double[islands.Count], new double[islands.Count]);
        for (var unit = 0; unit < _unitBuses.Length; unit++)
        {
            if (point.UnitOn[unit] && islands.IslandOf(_unitBuses[unit]) is var island and not Islands.None)
            {
                sizeMw[island] += Grid.Units[unit].MaxMw;
                neededMw[island] += point.UnitMw[unit];
                beforeMw[island] += Point.UnitMw[unit];
            }
        }

        foreach (var (island, buses) in islands.Buses.Index().Where(island => sizeMw[island.Index] > 0))
        {
            var slackMw = buses.Sum(bus => flow.SlackMw[bus]);
            AddIfNear(stresses, new Stress(LimitKind.Shortfall, buses[0], neededMw[island] + slackMw, sizeMw[island], beforeMw[island]));
        }
    }
}
