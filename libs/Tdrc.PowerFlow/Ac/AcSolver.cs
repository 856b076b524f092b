using System.Numerics;
using Tdrc.Cases;
using static System.Runtime.InteropServices.ImmutableCollectionsMarshal;

namespace Tdrc.PowerFlow;

/// <summary>
/// AC power flow on one topology: Newton's method inside a loop over reactive limits. Build it once and solve many times, from one
/// thread at a time. A result depends only on the arguments.
/// </summary>
public sealed class AcSolver
{
    private const double TolerancePu = 1e-8;
    private const double LimitTolerancePu = 1e-6;
    private const int MaxLimitRounds = 40;

    // After this many rounds a bus stays at the limit that it reaches, so that neighbours cannot take turns for ever.
    private const int ReleaseRounds = 15;

    private readonly Network _network;
    private readonly Islands _islands;
    private readonly Admittances _admittances;
    private readonly Newton _newton;
    private readonly Lazy<DcModel> _dc;

    /// <exception cref="InputException">A branch has no impedance.</exception>
    public AcSolver(Network network)
    {
        _network = network;
        _islands = new Islands(network);
        _admittances = new Admittances(network, _islands);
        _newton = new Newton(_admittances, _islands);
        _dc = new(() => DcModelOf(network));
    }

    private AcSolver(AcSolver whole, int lostBranch)
    {
        var network = whole._network;
        Network Remaining() =>
            network.WithBranches([.. network.Branches.Select((b, index) => index == lostBranch ? b with { InService = false } : b)]);

        _network = network;
        _islands = whole._islands.Splits(lostBranch) ? new Islands(Remaining()) : whole._islands;
        _admittances = whole._admittances.Without(lostBranch);
        _newton = new Newton(_admittances, _islands, whole._newton);
        _dc = new(() => DcModelOf(Remaining()));
    }

    /// <summary>The DC model of the same topology.</summary>
    public DcModel Dc => _dc.Value;

    /// <summary>Which buses lie together.</summary>
    internal Islands Islands => _islands;

    /// <summary>Starts from an earlier result if there is one, then from the network's own voltages, then from DC angles.</summary>
    /// <param name="conditions">By bus.</param>
    /// <param name="previous">An earlier result for the same buses, on any topology.</param>
    public FlowResult Solve(ReadOnlySpan<BusCondition> conditions, FlowResult? previous = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(conditions.Length, _network.Buses.Count);
        var shares = SlackShares.Of(_islands, conditions);
        if (!shares.AnyLive)
        {
            return DcFlow.Solve(Dc, conditions);
        }

        var start = previous is { Converged: true } ? previous : null;
        var (outcome, limits) = Attempt(conditions, shares, start);
        if (outcome.Converged)
        {
            return Result(conditions, limits, outcome);
        }

        var linear = DcFlow.Solve(Dc, conditions, withLosses: true);
        var (retry, retryLimits) = Attempt(conditions, shares, linear);
        retry = retry with { Iterations = outcome.Iterations + retry.Iterations };
        var closest = retry.WorstMismatchPu < outcome.WorstMismatchPu ? retry : outcome;
        return retry.Converged ? Result(conditions, retryLimits, retry) : linear with
        {
            Status = FlowStatus.NotConverged,
            Iterations = retry.Iterations,
            WorstBus = closest.WorstBus,
            WorstMismatchMva = Math.Min(closest.WorstMismatchPu * _network.BaseMva, double.MaxValue),
        };
    }

    /// <summary>
    /// The flow equations around a result's voltages, which need not be a solution. It holds until this solver is next used.
    /// </summary>
    internal Linearisation Linearise(ReadOnlySpan<BusCondition> conditions, FlowResult around)
    {
        var shares = SlackShares.Of(_islands, conditions);
        Begin(conditions, shares, around);
        return new Linearisation(_newton, _admittances, _islands, shares, _network.BaseMva);
    }

    /// <summary>For the loss of one live branch. It costs far less than a new solver, and must take turns with this one.</summary>
    internal AcSolver Without(int branch) => new(this, branch);

    // A purely resistive branch is sound in AC, and must not cost the solver its DC start.
    private static DcModel DcModelOf(Network network) => new(network.WithBranches(
        [.. network.Branches.Select(branch => branch.ReactancePu == 0 ? branch with { ReactancePu = branch.ResistancePu } : branch)]));

    private (NewtonOutcome Outcome, ReactiveLimit[] Limits) Attempt(
        ReadOnlySpan<BusCondition> conditions, SlackShares shares, FlowResult? start)
    {
        var limits = Begin(conditions, shares, start);
        var iterations = 0;
        for (var round = 0; ; round++)
        {
            var outcome = _newton.Run(shares.ReferenceBuses, TolerancePu);
            iterations += outcome.Iterations;
            var isSettled = outcome.Converged && !SwitchLimits(conditions, limits, mayRelease: round < ReleaseRounds);
            if (isSettled || !outcome.Converged || round == MaxLimitRounds)
            {
                return (outcome with { Converged = isSettled, Iterations = iterations }, limits);
            }
        }
    }

    private ReactiveLimit[] Begin(ReadOnlySpan<BusCondition> conditions, SlackShares shares, FlowResult? start)
    {
        var limits = new ReactiveLimit[conditions.Length];
        Array.Clear(_newton.SlackPu);
        for (var index = 0; index < conditions.Length; index++)
        {
            ref var bus = ref _newton.Buses[index];
            bus = new BusState { IsDead = shares.IsDead(_islands.IslandOf(index)), SlackShare = shares.ByBus[index] };
            if (!bus.IsDead)
            {
                var magnitude = start?.VoltagePu[index] ?? _network.Buses[index].VoltagePu;
                bus.Magnitude = magnitude > 0 ? magnitude : 1;
                bus.Angle = start?.AngleRad[index] ?? double.DegreesToRadians(_network.Buses[index].AngleDeg);
                var limit = start?.Limits[index] ?? ReactiveLimit.None;
                limits[index] = conditions[index].VoltageSetPu > 0 && double.IsFinite(MvarAt(limit, conditions[index])) ? limit : default;
                Schedule(ref bus, conditions[index], limits[index]);
            }
        }

        return limits;
    }

    // A bus that passes a limit is held at it, and goes back to voltage control once its voltage crosses the set point.
    private bool SwitchLimits(ReadOnlySpan<BusCondition> conditions, ReactiveLimit[] limits, bool mayRelease)
    {
        var switched = false;
        var marginMvar = LimitTolerancePu * _network.BaseMva;
        for (var index = 0; index < conditions.Length; index++)
        {
            ref var bus = ref _newton.Buses[index];
            var condition = conditions[index];
            var mvar = ControlMvar(bus, condition);
            var limit = limits[index] switch
            {
                ReactiveLimit.None when bus.HoldsVoltage && mvar > condition.MaxMvar + marginMvar => ReactiveLimit.Upper,
                ReactiveLimit.None when bus.HoldsVoltage && mvar < condition.MinMvar - marginMvar => ReactiveLimit.Lower,
                ReactiveLimit.Upper when mayRelease && bus.Magnitude > condition.VoltageSetPu + LimitTolerancePu => ReactiveLimit.None,
                ReactiveLimit.Lower when mayRelease && bus.Magnitude < condition.VoltageSetPu - LimitTolerancePu => ReactiveLimit.None,
                var same => same,
            };
            if (limit != limits[index])
            {
                (limits[index], switched) = (limit, true);
                Schedule(ref bus, condition, limit);
            }
        }

        return switched;
    }

    private void Schedule(ref BusState bus, BusCondition condition, ReactiveLimit limit)
    {
        bus.HoldsVoltage = condition.VoltageSetPu > 0 && limit == ReactiveLimit.None;
        bus.Magnitude = bus.HoldsVoltage ? condition.VoltageSetPu : bus.Magnitude;
        bus.Scheduled = new Complex(condition.Mw / _network.BaseMva, (condition.Mvar + MvarAt(limit, condition)) / _network.BaseMva);
    }

    private static double MvarAt(ReactiveLimit limit, BusCondition condition) => limit switch
    {
        ReactiveLimit.Lower => condition.MinMvar,
        ReactiveLimit.Upper => condition.MaxMvar,
        _ => 0,
    };

    private double ControlMvar(in BusState bus, BusCondition condition) =>
        condition.VoltageSetPu > 0 && !bus.IsDead ? (bus.Injected.Imaginary * _network.BaseMva) - condition.Mvar : 0;

    private FlowResult Result(ReadOnlySpan<BusCondition> conditions, ReactiveLimit[] limits, NewtonOutcome outcome)
    {
        var (buses, branches) = (_newton.Buses, _admittances.Branches);
        double[] ByBus() => new double[buses.Length];
        var (voltagePu, angleRad, slackMw, controlMvar, lossesMw) = (ByBus(), ByBus(), ByBus(), ByBus(), ByBus());
        for (var index = 0; index < buses.Length; index++)
        {
            ref var bus = ref buses[index];
            (voltagePu[index], angleRad[index]) = (bus.Magnitude, bus.Angle);
            slackMw[index] = bus.IsDead ? 0 : bus.SlackShare * _newton.SlackPu[_islands.IslandOf(index)] * _network.BaseMva;
            controlMvar[index] = ControlMvar(bus, conditions[index]);
            lossesMw[index] = _network.Buses[index].ShuntMw * bus.Magnitude * bus.Magnitude;
        }

        double[] ByBranch() => new double[branches.Length];
        var (fromMw, fromMvar, toMw, toMvar, loading) = (ByBranch(), ByBranch(), ByBranch(), ByBranch(), ByBranch());
        for (var index = 0; index < branches.Length; index++)
        {
            ref var branch = ref branches[index];
            var (near, far) = (buses[branch.From].Voltage, buses[branch.To].Voltage);
            var from = near * Complex.Conjugate((branch.FromFrom * near) + (branch.FromTo * far)) * _network.BaseMva;
            var to = far * Complex.Conjugate((branch.ToFrom * near) + (branch.ToTo * far)) * _network.BaseMva;
            (fromMw[index], fromMvar[index], toMw[index], toMvar[index]) = (from.Real, from.Imaginary, to.Real, to.Imaginary);
            loading[index] = FlowResult.HeavierEndMva(from.Real, from.Imaginary, to.Real, to.Imaginary) / _network.Branches[index].RatingMw;
            lossesMw[branch.From] += (from.Real + to.Real) / 2;
            lossesMw[branch.To] += (from.Real + to.Real) / 2;
        }

        return new FlowResult
        {
            Status = FlowStatus.Converged,
            Iterations = outcome.Iterations,
            WorstMismatchMva = outcome.WorstMismatchPu * _network.BaseMva,
            VoltagePu = AsImmutableArray(voltagePu),
            AngleRad = AsImmutableArray(angleRad),
            SlackMw = AsImmutableArray(slackMw),
            ControlMvar = AsImmutableArray(controlMvar),
            Limits = AsImmutableArray(limits),
            BusLossesMw = AsImmutableArray(lossesMw),
            FromMw = AsImmutableArray(fromMw),
            FromMvar = AsImmutableArray(fromMvar),
            ToMw = AsImmutableArray(toMw),
            ToMvar = AsImmutableArray(toMvar),
            Loading = AsImmutableArray(loading),
        };
    }
}
