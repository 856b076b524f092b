using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Cli;

/// <param name="Row">Among the file's data rows, from 1.</param>
/// <param name="NormalisedResidual">Of a rejected meter, at the time it was rejected. Null for a critical one.</param>
internal sealed record MeterRow(
    int Row, string Kind, int Element, double Value, double Sigma, double Estimate, double Residual, double? NormalisedResidual,
    MeasurementStatus Status);

/// <param name="Closed">What the meters show it to be.</param>
internal sealed record CorrectedBranch(int Number, bool Closed);

/// <summary>What <c>tdrc estimate --json</c> prints. With no estimate its lists are empty.</summary>
internal sealed record EstimateReport
{
    public required FlowStatus Status { get; init; }

    public required int Iterations { get; init; }

    public bool Consistent { get; init; }

    public double? Objective { get; init; }

    public double? InitialObjective { get; init; }

    public int? DegreesOfFreedom { get; init; }

    public double? LossesMw { get; init; }

    public IReadOnlyList<int> Rejected => RowsThatAre(MeasurementStatus.Rejected);

    public IReadOnlyList<int> Critical => RowsThatAre(MeasurementStatus.Critical);

    /// <summary>The rows in use that could be faulty in place of a rejected one.</summary>
    public IReadOnlyList<int> Suspects { get; init; } = [];

    public IReadOnlyList<CorrectedBranch> CorrectedBranches { get; init; } = [];

    public IReadOnlyList<int> UnobservableBuses { get; init; } = [];

    /// <summary>The network has nothing on them, but the meters show an injection.</summary>
    public IReadOnlyList<int> RejectedZeroInjections { get; init; } = [];

    public IReadOnlyList<int> DeadBuses { get; init; } = [];

    public IReadOnlyList<FlowBus> Buses { get; init; } = [];

    public IReadOnlyList<FlowBranch> Branches { get; init; } = [];

    public IReadOnlyList<MeterRow> Meters { get; init; } = [];

    /// <param name="given">The file's meters come first.</param>
    public static EstimateReport Of(Network network, IReadOnlyList<Measurement> given, StateEstimate estimate)
    {
        var flow = estimate.Flow;
        var outcome = new EstimateReport { Status = flow.Status, Iterations = flow.Iterations };
        var judged = given.Zip(estimate.Measurements, (measurement, result) => (Given: measurement, Result: result)).ToList();
        return !flow.Converged ? outcome : outcome with
        {
            Consistent = estimate.IsConsistent,
            Objective = estimate.Objective,
            InitialObjective = double.IsFinite(estimate.InitialObjective) ? estimate.InitialObjective : null,
            DegreesOfFreedom = estimate.DegreesOfFreedom,
            LossesMw = flow.LossesMw,
            Suspects = [.. estimate.Suspects.Where(index => given[index].Source == MeasurementSource.Meter).Select(index => index + 1)],
            CorrectedBranches =
                [.. estimate.CorrectedBranches.Select(index => new CorrectedBranch(index + 1, estimate.BranchClosed[index]))],
            UnobservableBuses = [.. estimate.UnobservableBuses.Select(bus => network.Buses[bus].Id)],
            RejectedZeroInjections = [.. judged
                .Where(each => each is { Given.Source: MeasurementSource.Constraint, Result.Status: MeasurementStatus.Rejected })
                .Select(each => network.Buses[each.Given.Element].Id).Distinct()],
            DeadBuses =
                [.. network.Buses.Where((bus, index) => flow.VoltagePu[index] == 0 && bus.Type != BusType.Isolated).Select(bus => bus.Id)],
            Buses = [.. network.Buses.Select((bus, index) => new FlowBus(
                bus.Id,
                flow.VoltagePu[index],
                FlowBus.DegreesOf(flow.AngleRad[index]),
                estimate.InjectionMw[index],
                estimate.InjectionMvar[index],
                ReactiveLimit.None))],
            Branches = FlowBranch.AllOf(network, flow),
            Meters = [.. judged.TakeWhile(each => each.Given.Source == MeasurementSource.Meter)
                .Select((each, index) => RowOf(network, index + 1, each.Given, each.Result))],
        };
    }

    private static MeterRow RowOf(Network network, int row, Measurement meter, MeasurementResult result) => new(
        row,
        MeterFile.NameOf(meter.Kind),
        meter.IsOfBranch ? meter.Element + 1 : network.Buses[meter.Element].Id,
        meter.Value,
        meter.Sigma,
        result.Estimate,
        meter.Value - result.Estimate,
        result.Status == MeasurementStatus.Critical ? null : result.NormalisedResidual,
        result.Status);

    private int[] RowsThatAre(MeasurementStatus status) => [.. Meters.Where(meter => meter.Status == status).Select(meter => meter.Row)];
}
