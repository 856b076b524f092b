using MathNet.Numerics.Distributions;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Physics.Tests;

/// <summary>A network with its AC solution, from which meters are read.</summary>
internal sealed class Metered
{
    public const double SigmaMw = 0.5;
    public const double SigmaPu = 0.002;

    private readonly BusCondition[] _conditions;

    public Metered(Network network)
    {
        Network = network;
        _conditions = NetworkConditions.Of(network);
        Truth = new AcSolver(network).Solve(_conditions);
        Assert.True(Truth.Converged);
    }

    public Network Network { get; }

    public FlowResult Truth { get; }

    /// <summary>A ring with chords, taps, a phase shifter and shunts. Every third bus has nothing on it, and bus 1 is the slack.</summary>
    public static Metered Mesh(int seed, int busCount = 12)
    {
        var random = new Random(seed);
        double Between(double least, double most) => least + ((most - least) * random.NextDouble());
        Bus[] buses = [.. Enumerable.Range(1, busCount).Select(id =>
            id == 1 ? new Bus(id, BusType.Reference, AngleDeg: 10)
            : id % 3 == 0 ? new Bus(id, BusType.Load, ShuntMvar: Between(0, 3))
            : new Bus(id, BusType.Load, Between(10, 30), Between(3, 8)))];
        Branch Line(int from, int to) => new(from, to, Between(0.002, 0.02), Between(0.03, 0.08), Between(0, 0.02));
        Branch[] branches =
        [
            .. Enumerable.Range(1, busCount).Select(id => Line(id, (id % busCount) + 1)),
            Line(1, busCount / 2) with { Tap = Between(0.96, 1.02), ShiftDeg = Between(-2, 2) },
            Line(2, busCount - 2),
        ];
        return new Metered(new Network(100, buses, branches, [new Generator(1, 0, VoltageSetPu: 1.04)]));
    }

    public Metered WithOpen(int branch) =>
        new(Network.WithBranches([.. Network.Branches.Select((each, index) => index == branch ? each with { InService = false } : each)]));

    public Measurement Meter(MeasurementKind kind, int element) =>
        new(kind, element, ValueOf(kind, element), kind == MeasurementKind.VoltagePu ? SigmaPu : SigmaMw);

    /// <summary>Each of these kinds at every bus or branch, without noise. No kinds means all.</summary>
    public Measurement[] Meters(params MeasurementKind[] kinds) =>
    [
        .. from kind in kinds.Length > 0 ? kinds : Enum.GetValues<MeasurementKind>()
           from element in Enumerable.Range(0, kind >= MeasurementKind.FromMw ? Network.Branches.Count : Network.Buses.Count)
           select Meter(kind, element),
    ];

    public static Measurement[] Noisy(IEnumerable<Measurement> meters, Random random) =>
        [.. meters.Select(meter => meter with { Value = Normal.Sample(random, meter.Value, meter.Sigma) })];

    public static int[] RowsThatAre(MeasurementStatus status, StateEstimate estimate) =>
        [.. estimate.Measurements.Index().Where(result => result.Item.Status == status).Select(result => result.Index)];

    public StateEstimate Estimate(IEnumerable<Measurement> measurements, EstimatorOptions? options = null) =>
        new StateEstimator(Network, options).Estimate([.. measurements], cancellation: TestContext.Current.CancellationToken);

    public void AssertRecovered(StateEstimate estimate, double tolerancePu = 1e-8)
    {
        Assert.True(estimate.Flow.Converged);
        foreach (var bus in Enumerable.Range(0, Network.Buses.Count).Except(estimate.UnobservableBuses))
        {
            Assert.Equal(Truth.VoltagePu[bus], estimate.Flow.VoltagePu[bus], tolerancePu);
            Assert.Equal(0, Math.IEEERemainder(Truth.AngleRad[bus] - estimate.Flow.AngleRad[bus], Math.Tau), tolerancePu);
        }
    }

    private double ValueOf(MeasurementKind kind, int element) => kind switch
    {
        MeasurementKind.VoltagePu => Truth.VoltagePu[element],
        MeasurementKind.InjectionMw or MeasurementKind.InjectionMvar when Truth.VoltagePu[element] == 0 => 0,
        MeasurementKind.InjectionMw => _conditions[element].Mw + Truth.SlackMw[element],
        MeasurementKind.InjectionMvar => _conditions[element].Mvar + Truth.ControlMvar[element],
        MeasurementKind.FromMw => Truth.FromMw[element],
        MeasurementKind.FromMvar => Truth.FromMvar[element],
        MeasurementKind.ToMw => Truth.ToMw[element],
        _ => Truth.ToMvar[element],
    };
}
