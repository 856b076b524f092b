using MathNet.Numerics.Distributions;
using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.Operations.Studies;
using Tdrc.PowerFlow;
using Tdrc.Simulation;
using Tdrc.Testing;
using static System.FormattableString;
using Reading = Tdrc.PowerFlow.Measurement;

namespace Tdrc.Benchmarks;

/// <summary>An estimate from the one before, after every load has risen by 2%, in turn with the AC flow of the same change.</summary>
internal static class EstimateBenchmark
{
    private const double TargetRatio = 10;
    private const double SigmaMw = 1;
    private const double SigmaPu = 0.002;
    private const int Scans = 16;
    private const int Rounds = 100;

    /// <returns>Whether the targets are met.</returns>
    public static bool Run(TextWriter output)
    {
        var isMet = true;
        foreach (var name in new[] { "case118_ieee", "case1354_pegase" })
        {
            var network = MatpowerFile.Read(ReferenceData.PathOf($"networks/pglib_opf_{name}.m"));
            Func<FlowResult>[] solvers =
                [AcFlowBenchmark.Prepare(name, reactiveLimits: false), Prepare(network, bothEnds: false), Prepare(network, bothEnds: true)];

            // The first pass lets the runtime finish optimising.
            AcFlowBenchmark.MedianMs(solvers, Rounds);
            var ms = AcFlowBenchmark.MedianMs(solvers, Rounds);
            output.WriteLine(Invariant($"{network.Buses.Count} buses: AC flow {ms[0]:F3} ms"));
            foreach (var (index, ends) in new[] { (1, "one end"), (2, "both ends") })
            {
                output.WriteLine(Invariant(
                    $"  flows at {ends}: {ms[index]:F3} ms, {solvers[index]().Iterations} iterations, ratio {ms[index] / ms[0]:F1}"));
                isMet &= ms[index] <= TargetRatio * ms[0];
            }
        }

        Func<FlowResult>[] scans = [PrepareScan(faultCount: 0), PrepareScan(faultCount: 5)];
        AcFlowBenchmark.MedianMs(scans, Rounds);
        var scanMs = AcFlowBenchmark.MedianMs(scans, Rounds);
        output.WriteLine(Invariant($"A scan of sg126 in the EMS: {scanMs[0]:F2} ms, and {scanMs[1]:F2} ms with five bad meters"));
        output.WriteLine(Invariant($"Target (ratio {TargetRatio}): {(isMet ? "met" : "MISSED")}"));
        return isMet;
    }

    private static Func<FlowResult> Prepare(Network network, bool bothEnds)
    {
        var random = new Random(1);
        var conditions = NetworkConditions.Of(network);
        var estimator = new StateEstimator(network);
        var before = estimator.Estimate(Scan(network, conditions, bothEnds, random));
        var moved = AcFlowBenchmark.WithMoreLoad(network, conditions);
        Reading[][] scans = [.. Enumerable.Range(0, Scans).Select(_ => Scan(network, moved, bothEnds, random))];
        var count = 0;
        return () => estimator.Estimate(scans[count++ % Scans], previous: before).Flow is { Converged: true } flow
            ? flow
            : throw new InvalidOperationException("The estimate diverged.");
    }

    /// <summary>From telemetry to telemetry with estimates, minute by minute.</summary>
    private static Func<FlowResult> PrepareScan(int faultCount)
    {
        var grid = CaseFolder.Load(ObservedDay.Case);
        var field = new SimulatedField(grid, new GridSimulator(grid, new DateTimeOffset(2012, 10, 1, 0, 0, 0, TimeSpan.Zero)), rtuCount: 1);
        foreach (var number in Enumerable.Range(1, faultCount))
        {
            field.Simulator.Disturb(new Disturbance(DisturbanceType.MeterOffset, Invariant($"branch.{30 * number}.p_mw"), 50));
        }

        Telemetry[] scans = [.. Enumerable.Range(0, Scans).Select(_ =>
        {
            field.AdvanceTo(field.Simulator.Time.AddMinutes(1), CancellationToken.None);
            return field.ReadAsync(CancellationToken.None).Result;
        })];
        var estimator = new Estimator(grid, new OperatingSettings(), new Journal());
        var count = 0;
        return () =>
            estimator.Estimate(scans[count++ % Scans], CancellationToken.None) is { Network: { } network, Rejected.Count: var rejected }
            && rejected == faultCount ? network.Flow : throw new InvalidOperationException("The estimator has not found the bad meters.");
    }

    /// <summary>Every voltage, every flow, and every injection but the zero ones, which are constraints.</summary>
    private static Reading[] Scan(Network network, BusCondition[] conditions, bool bothEnds, Random random)
    {
        var flow = new AcSolver(network).Solve(conditions);
        var zeros = NetworkPriors.ZeroInjections(network, []).ToList();
        var isZero = zeros.Select(zero => (zero.Kind, zero.Element)).ToHashSet();
        IEnumerable<Reading> Meters(MeasurementKind kind, IEnumerable<double> values, double sigma = SigmaMw) =>
            values.Select((value, element) => new Reading(kind, element, Normal.Sample(random, value, sigma), sigma))
                .Where(meter => !isZero.Contains((kind, meter.Element)));
        return
        [
            .. Meters(MeasurementKind.VoltagePu, flow.VoltagePu, SigmaPu),
            .. Meters(MeasurementKind.InjectionMw, conditions.Zip(flow.SlackMw, (bus, slackMw) => bus.Mw + slackMw)),
            .. Meters(MeasurementKind.InjectionMvar, conditions.Zip(flow.ControlMvar, (bus, controlMvar) => bus.Mvar + controlMvar)),
            .. Meters(MeasurementKind.FromMw, flow.FromMw),
            .. Meters(MeasurementKind.FromMvar, flow.FromMvar),
            .. Meters(MeasurementKind.ToMw, bothEnds ? flow.ToMw : []),
            .. Meters(MeasurementKind.ToMvar, bothEnds ? flow.ToMvar : []),
            .. zeros,
        ];
    }
}
