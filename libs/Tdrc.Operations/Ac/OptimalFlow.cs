using Tdrc.Cases;
using Tdrc.PowerFlow;
using Tdrc.Solvers;
using static System.FormattableString;

namespace Tdrc.Operations;

internal enum OptimalFlowStatus
{
    /// <summary>Within all limits, and no small move is cheaper.</summary>
    Optimal,

    /// <summary>Within all limits, but the steps ran out first.</summary>
    Feasible,

    /// <summary>The search ended with a limit broken or with no AC solution.</summary>
    Infeasible,
}

/// <param name="OutputMw">By generator; 0 for one that is out of service.</param>
/// <param name="Conditions">By bus, what gives <paramref name="Flow"/>.</param>
/// <param name="Breach">The worst limit that is broken, in words; null if there is none.</param>
internal sealed record OptimalFlowResult(
    OptimalFlowStatus Status, double CostPerHour, double[] OutputMw, BusCondition[] Conditions, FlowResult Flow, int Steps, string? Breach);

/// <summary>The AC optimal power flow of a network file, with its own generators, costs and limits.</summary>
internal sealed class OptimalFlow
{
    /// <summary>The straight pieces that stand for a polynomial cost.</summary>
    private const int CostPieces = 50;

    /// <summary>
    /// Limits are aimed at from this share of their scale inside, so that what the last step leaves over stays within them.
    /// </summary>
    private const double Inset = 2e-5;

    /// <summary>A percent of any limit's scale costs this many times the dearest MW, which is far more than keeping it can.</summary>
    private const double PenaltyFactor = 2000;

    private const double BalancedMw = 0.01;

    private readonly Network _network;
    private readonly (int Index, Generator Data, int Bus)[] _generators;
    private readonly AcProblem _problem;
    private readonly double _penalty;

    /// <exception cref="InputException">A generator has no cost or one that is not convex, or limits that cross.</exception>
    public OptimalFlow(Network network, string source)
    {
        _network = network;
        _generators = [.. network.Generators.Select((generator, index) => (index, Data: generator, Bus: network.IndexOf(generator.Bus)))
            .Where(generator => generator.Data.InService && network.Buses[generator.Bus].Type != BusType.Isolated)];
        var loadMw = network.Buses.Where(bus => bus.Type != BusType.Isolated).Sum(bus => bus.LoadMw);
        var boundMw = 2 * network.Buses.Sum(bus => Math.Abs(bus.LoadMw));
        var costs = Array.ConvertAll(_generators, generator => CostOf(generator.Data, boundMw, source, generator.Index + 1));
        var rangeMw = costs.Sum(cost => cost[^1].Mw - cost[0].Mw);
        var share = rangeMw > 0 ? Math.Clamp((loadMw - costs.Sum(cost => cost[0].Mw)) / rangeMw, 0, 1) : 0;
        PowerControl[] outputs = [.. _generators.Zip(costs, (generator, cost) =>
            new PowerControl(generator.Bus, cost, double.Lerp(cost[0].Mw, cost[^1].Mw, share)))];
        _penalty = PenaltyFactor
            * outputs.SelectMany(output => output.Pieces(output.MinMw, output.MaxMw)).Select(piece => Math.Abs(piece.PerMwh)).Append(1)
                .Max();

        var sizeMw = outputs.ToLookup(output => output.Bus, output => Math.Max(0, output.MaxMw));
        BusCondition[] conditions =
            [.. network.Buses.Select((bus, index) => new BusCondition(-bus.LoadMw, -bus.LoadMvar, SlackWeight: sizeMw[index].Sum()))];
        var islands = new Islands(network);
        var shares = SlackShares.Of(islands, conditions);
        int[] live = [.. Enumerable.Range(0, conditions.Length).Where(bus => !shares.IsDead(islands.IslandOf(bus)))];
        _problem = new AcProblem
        {
            Network = network,
            Conditions = conditions,
            PowerControls = outputs,
            VoltageControls = [.. live.Where(sizeMw.Contains).Select(VoltageControlAt)],
            Limits = [.. live.SelectMany(LimitsAt),
                .. Enumerable.Range(0, network.Branches.Count).Where(islands.IsLive).SelectMany(LimitsOf)],
            ImbalancePerMwh = 10 * _penalty,
        };
    }

    public OptimalFlowResult Solve(SolverKind kind, CancellationToken cancellation)
    {
        var solver = new AcSolver(_network);
        var search = new AcSearch(MostSteps: 300, CostTolerance: 1e-6, LimitTolerance: Inset, VoltageMovePu: 0.04, kind);
        var optimum = new AcOptimiser(solver, search).Solve(_problem, near: null, cancellation);
        var (conditions, flow) = (optimum.Controls.ConditionsIn(_problem), optimum.Flow);
        var outputMw = new double[_network.Generators.Count];
        foreach (var (generator, mw) in _generators.Zip(optimum.Controls.Mw))
        {
            outputMw[generator.Index] = mw;
        }

        var breach = BreachIn(flow);
        var status = breach is not null ? OptimalFlowStatus.Infeasible
            : optimum.IsSettled ? OptimalFlowStatus.Optimal
            : OptimalFlowStatus.Feasible;
        var cost = _generators.Sum(generator => generator.Data.Cost!.PerHour(outputMw[generator.Index]));
        return new OptimalFlowResult(status, cost, outputMw, conditions, flow, optimum.Steps, breach);
    }

    private static CostPoint[] CostOf(Generator generator, double boundMw, string source, int number)
    {
        InputException Refusal(string cause) => new(source, Invariant($"generator {number}"), cause);
        var cost = generator.Cost ?? throw Refusal("it has no cost, which an optimal flow needs; in a MATPOWER file, add mpc.gencost");
        var minMw = double.IsFinite(generator.MinMw) ? generator.MinMw : -boundMw;
        var maxMw = double.IsFinite(generator.MaxMw) ? generator.MaxMw : Math.Max(minMw, boundMw);
        if (minMw > maxMw || generator.MinMvar > generator.MaxMvar)
        {
            throw Refusal("its lower limit in MW or Mvar lies above the upper one; correct them, or take it out of service");
        }

        var pieces = cost.Coefficients.SkipLast(2).Any(coefficient => coefficient != 0) ? CostPieces : 1;
        CostPoint[] points = [.. Enumerable.Range(0, pieces + 1).Select(piece => double.Lerp(minMw, maxMw, (double)piece / pieces))
            .Concat(cost.Points.Select(point => point.Mw).Where(mw => mw > minMw && mw < maxMw))
            .Distinct().Order().Select(mw => new CostPoint(mw, cost.PerHour(mw)))];
        double[] slopes = [.. new PowerControl(0, points, 0).Pieces(minMw, maxMw).Select(piece => piece.PerMwh)];
        return slopes.Zip(slopes.Skip(1)).Any(pair => pair.Second < pair.First - 1e-3 - (1e-3 * Math.Abs(pair.First)))
            ? throw Refusal("its cost is not convex: the price of a further MW must not fall as the output rises")
            : points;
    }

    private VoltageControl VoltageControlAt(int index)
    {
        var bus = _network.Buses[index];
        var (minPu, maxPu) = (Math.Max(0.5, bus.MinVoltagePu), Math.Clamp(bus.MaxVoltagePu, 0.5, 1.5));
        return new VoltageControl(index, Math.Min(minPu, maxPu), maxPu, StartPu: 1.02);
    }

    private IEnumerable<SoftLimit> LimitsAt(int index)
    {
        var bus = _network.Buses[index];
        Generator[] here = [.. _generators.Where(generator => generator.Bus == index).Select(generator => generator.Data)];
        return here.Length == 0
            ? Between(bus.MinVoltagePu, bus.MaxVoltagePu, (sign, tiers) => new VoltageLimit(index, sign, tiers))
            : Between(here.Sum(unit => unit.MinMvar), here.Sum(unit => unit.MaxMvar), (sign, tiers) => new MvarLimit(index, sign, tiers));
    }

    private IEnumerable<SoftLimit> LimitsOf(int index)
    {
        var branch = _network.Branches[index];
        var (minRad, maxRad) = (double.DegreesToRadians(branch.MinAngleDeg), double.DegreesToRadians(branch.MaxAngleDeg));
        return Between(minRad, maxRad, (sign, tiers) => new AngleLimit(_network, index, sign, tiers))
            .Concat(Between(double.NegativeInfinity, branch.RatingMw, (_, tiers) => new FlowLimit(index, tiers)));
    }

    private IEnumerable<SoftLimit> Between(double low, double high, Func<int, Tier[], SoftLimit> make)
    {
        foreach (var (sign, level) in new[] { (-1, -low), (1, high) }.Where(side => double.IsFinite(side.Item2)))
        {
            var scale = make(sign, [new Tier(level, 0)]).Scale;
            var inset = Math.Min(Inset * scale, Math.Max(0, high - low) / 2);
            yield return make(sign, [new Tier(level - inset, 100 * _penalty / scale)]);
        }
    }

    private string? BreachIn(FlowResult flow)
    {
        if (!flow.Converged)
        {
            return flow.Status == FlowStatus.NoSource ? "no generator is in service" : "no dispatch was found that has an AC solution";
        }

        if (_network.Buses.Where((bus, index) => flow.VoltagePu[index] == 0 && bus is { Type: not BusType.Isolated, LoadMw: > 0 })
            .FirstOrDefault() is { } dead)
        {
            return Invariant($"the load at bus {dead.Id} is cut off from every generator");
        }

        if (flow.SlackMw.Sum(Math.Abs) > BalancedMw)
        {
            return flow.SlackMw.Sum() is > 0 and var lackingMw
                ? Invariant($"the generators are {lackingMw:0.##} MW short of the load and the losses")
                : Invariant($"the generators' least outputs leave {-flow.SlackMw.Sum():0.##} MW over");
        }

        double ShareOver(SoftLimit limit) => limit.ShareOver(limit.In(flow));
        return _problem.Limits.MaxBy(ShareOver) is { } worst && ShareOver(worst) > Inset ? Describe(worst, flow) : null;
    }

    private string Describe(SoftLimit limit, FlowResult flow) => limit switch
    {
        FlowLimit line => Invariant($"branch {line.Branch + 1} carries {100 * flow.Loading[line.Branch]:0.##}% of its rating"),
        VoltageLimit bus => Invariant($"bus {_network.Buses[bus.Bus].Id} is at {flow.VoltagePu[bus.Bus]:0.####} pu, outside its limits"),
        MvarLimit bus =>
            Invariant(
                $"the generators at bus {_network.Buses[bus.Bus].Id} give {flow.ControlMvar[bus.Bus]:0.##} Mvar, outside their limits"),
        AngleLimit line => Invariant($"the angle across branch {line.Branch + 1} is outside its limits"),
        _ => throw new ArgumentOutOfRangeException(nameof(limit)),
    };
}
