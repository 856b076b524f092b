using Tdrc.Cases;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Operations;

/// <summary>A state with its AC power flow, and how long each excursion has lasted.</summary>
internal sealed record NetworkAnalysis(GridCase Grid, GridState State, FlowResult Flow)
{
    /// <summary>An overload goes on until the loading is below this, so that a meter's noise does not start its time anew.</summary>
    private const double ClearLoading = 0.997;

    /// <summary>A flow or a voltage this close to its limit is mended before it gets there.</summary>
    private const double WarningLoading = 0.99;

    private const double WarningPu = 0.0015;

    /// <summary>A meter and the model may differ by this share of the rating through noise and dead bands alone.</summary>
    private const double MeterNoise = 0.01;

    /// <summary>By branch.</summary>
    public IReadOnlyDictionary<int, DateTimeOffset> OverloadedSince { get; private init; } = new Dictionary<int, DateTimeOffset>();

    public DateTimeOffset? FrequencyLowSince { get; private init; }

    public bool IsNearRating => Enumerable.Range(0, Branches.Count).Any(branch => Loading(branch) > WarningLoading);

    public bool IsNearVoltageLimit => BusesNearLimits(WarningPu).Any();

    /// <summary>
    /// What studies start from. Where there are estimates, they give each load's Mvar, and the voltage of a unit that reports no set point.
    /// </summary>
    public OperatingPoint EstimatedPoint
    {
        get
        {
            var point = State.OperatingPoint;
            double? VoltageAt(Unit unit) => State.Buses[Grid.Network.IndexOf(unit.Bus)].VoltagePu is > 0 and var pu ? pu : null;
            return point with
            {
                BusLoadMvar = [.. State.Buses.Zip(CaseFlow.LoadMvar(Grid.Network, point.BusLoadMw), (bus, mvar) => bus.ServedMvar ?? mvar)],
                UnitVoltagePu = [.. State.Units.Zip(Grid.Units, (unit, data) =>
                    unit.TakesVoltageOrders ? unit.VoltagePu : VoltageAt(data) ?? unit.VoltagePu)],
            };
        }
    }

    private IReadOnlyList<Branch> Branches => Grid.Network.Branches;

    /// <param name="before">The analysis of the snapshot before.</param>
    public static NetworkAnalysis Of(GridCase grid, GridState state, CaseFlow solver, NetworkAnalysis? before)
    {
        var analysis = new NetworkAnalysis(grid, state, solver.Solve(state.OperatingPoint, before?.Flow));
        Dictionary<int, DateTimeOffset> overloadedSince = [];
        for (var branch = 0; branch < state.Branches.Count; branch++)
        {
            var since = state.Time;
            var wasOverloaded = before?.OverloadedSince.TryGetValue(branch, out since) == true;
            if (analysis.Loading(branch) > (wasOverloaded ? ClearLoading : 1))
            {
                overloadedSince[branch] = wasOverloaded ? since : state.Time;
            }
        }

        return analysis with
        {
            // What an outage has cut off from the live grid could deliver nothing, so it gets no orders.
            State = state.WithPlants(grid, (plant, seen) => seen switch
            {
                _ when !analysis.IsCutOff(grid.Network.IndexOf(plant.Bus)) => seen,
                FlexibleState flexible => flexible with { IsHeld = true, OutputMw = 0, TargetMw = null },
                UnitState unit => unit with { IsHeld = true, RunsUnseen = false },
                _ => seen,
            }),
            OverloadedSince = overloadedSince,
            FrequencyLowSince = state.IsFrequencyLow ? before?.FrequencyLowSince ?? state.Time : null,
        };
    }

    /// <summary>The bus is dead while another part of the grid lives.</summary>
    public bool IsCutOff(int bus) => Flow.Status != FlowStatus.NoSource && Flow.VoltagePu[bus] == 0;

    /// <summary>What a branch's meters show beyond the model and their own noise. The meters win.</summary>
    public double UnmodelledMva(int branch) =>
        Math.Max(0, State.Branches[branch].MeasuredMva - Flow.Mva(branch) - (MeterNoise * Branches[branch].RatingMw));

    public double Loading(int branch) => (Flow.Mva(branch) + UnmodelledMva(branch)) / Branches[branch].RatingMw;

    /// <summary>The live buses that are outside their voltage limits, or within this of one.</summary>
    public IEnumerable<Bus> BusesNearLimits(double withinPu) => Grid.Network.Buses.Where((bus, index) =>
        Flow.Converged && Flow.VoltagePu[index] is > 0 and var voltagePu && bus.MaxVoltagePu > bus.MinVoltagePu
        && (voltagePu > bus.MaxVoltagePu - withinPu || voltagePu < bus.MinVoltagePu + withinPu));

    public IEnumerable<Condition> Overloads() =>
        OverloadedSince.Keys.Where(branch => Loading(branch) > 1).Select(branch => Condition.Urgent(
            Invariant($"overload.{branch + 1}"),
            Invariant($"By the estimate, {NameOf(branch)} carries {100 * Loading(branch):F0}% of its rating.")));

    public IEnumerable<Condition> Divergence() => Flow is { Converged: false, WorstBus: { } bus }
        ? [Condition.Warning(
            "power-flow", $"The AC power flow has no solution, worst at bus {Grid.Network.Buses[bus].Id}; margins rest on DC and meters.")]
        : [];

    public string NameOf(int branch) => Grid.Network.NameOfBranch(branch);
}
