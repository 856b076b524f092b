using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Operations;

/// <summary>The best that can be done at an instant, as an AC flow confirms it. Lists follow the case's order.</summary>
/// <param name="Conditions">By bus, what gives the flow.</param>
/// <param name="PenaltyPerHour">For the margins that it uses, the limits that it breaks, the load that it sheds and any imbalance.</param>
/// <param name="Breaches">The limits that it cannot keep, in words.</param>
internal sealed record AcDispatch(
    double[] UnitMw, double[] WindMw, double[] FlexibleMw, double[] ShedMw, BusCondition[] Conditions, FlowResult Flow,
    double PenaltyPerHour, IReadOnlyList<string> Breaches);

/// <summary>Poses instants of the live grid to the AC loop: MW, voltage set points and, only where nothing else helps, shedding.</summary>
internal sealed class AcDispatcher(NetworkAnalysis now, OperatingSettings settings, Ratings ratings, Priorities prices, CaseFlow solver)
{
    /// <summary>A limit that is passed by less is kept, as far as the loop can tell.</summary>
    private const double TrifleMw = 0.05;

    /// <summary>A reactive limit that is passed by more is one that the loop cannot keep.</summary>
    private const double SaturatedMvar = 0.5;

    /// <summary>An imbalance beyond this is one that the step has paid for, and not its error in the losses.</summary>
    private const double LackingMw = 1;

    /// <summary>
    /// Of the demand. A voltage that takes more to mend is left to the operator, as its limit or the network's data may be wrong.
    /// </summary>
    private const double MostVoltageShedShare = 0.005;

    /// <summary>Load that is off already is this share cheaper to keep off, so that shedding does not wander from bus to bus.</summary>
    private const double AlreadyShedRebate = 0.1;

    /// <summary>
    /// Losses fall when all voltages rise together, a move that the steps are slow to find. So each solve begins with it.
    /// </summary>
    private const double LiftPu = 0.005;

    private readonly GridCase _grid = now.Grid;
    private readonly AcSearch _search =
        new(MostSteps: 12, CostTolerance: 5e-4, LimitTolerance: 0.004, VoltageMovePu: 0.01, settings.Solver);

    private Network Network => _grid.Network;

    /// <param name="near">A flow whose voltages are a good start.</param>
    public AcDispatch Solve(Instant instant, FlowResult near, CancellationToken cancellation)
    {
        var limits = new AcLimits(now, settings, ratings, prices, instant);
        var serving = instant with { Shed = [.. instant.Shed.Select(range => MwRange.At(range.LeastMw))] };

        // A branch's time above its rating puts off shedding, and nothing else.
        var normal = serving with { LimitMva = branch => Math.Min(ratings.NormalMva(branch), instant.LimitMva(branch)) };
        var dispatch = Optimise(serving, new AcLimits(now, settings, ratings, prices, normal), near, cancellation);
        var flow = dispatch.Flow;
        var isOverloaded = limits.RatedBranches.Any(branch => flow.Mva(branch) > limits.ShedsFromMva(branch) + TrifleMw);
        var mustShed = LacksPower(instant, flow) || isOverloaded;
        if (!flow.Converged || !(mustShed || IsVoltageLow(flow, instant.ShedsForVoltagePu)))
        {
            return dispatch;
        }

        var shedding = Optimise(instant, limits, near, cancellation);
        return mustShed || shedding.ShedMw.Sum() <= MostVoltageShedShare * instant.DemandMw.Sum() ? shedding : dispatch;
    }

    private bool IsVoltageLow(FlowResult flow, double? withinPu) => settings.VoltageControl
        && Network.Buses.Where((_, index) => flow.VoltagePu[index] > 0)
            .Any(bus => bus.MaxVoltagePu > bus.MinVoltagePu && flow.VoltagePu[Network.IndexOf(bus.Id)] < bus.MinVoltagePu + withinPu);

    /// <summary>What is lacking or left over, beyond what regulation takes up.</summary>
    private static double ImbalanceMw(Instant instant, FlowResult flow) =>
        Math.Max(0, Math.Max(DeficitMw(instant, flow), SurplusMw(instant, flow)));

    private static bool LacksPower(Instant instant, FlowResult flow) => DeficitMw(instant, flow) > 0;

    private static double DeficitMw(Instant instant, FlowResult flow) => flow.SlackMw.Sum() - (instant.Regulation?.UpMw ?? 0) - LackingMw;

    private static double SurplusMw(Instant instant, FlowResult flow) =>
        -flow.SlackMw.Sum() - (instant.Regulation?.DownMw ?? 0) - LackingMw;

    private AcDispatch Optimise(Instant instant, AcLimits limits, FlowResult near, CancellationToken cancellation)
    {
        var (problem, (controls, flow, _, _)) = SolveWithinMvar(instant, limits, near, cancellation);
        var farmsAt = _grid.Units.Count;
        var flexiblesAt = farmsAt + _grid.Farms.Count;
        var busesAt = flexiblesAt + instant.Flexibles.Count;
        double[] shedMw = [.. instant.Shed.Select(range => range.LeastMw)];
        foreach (var (control, moreMw) in problem.PowerControls.Zip(controls.Mw).Skip(busesAt))
        {
            shedMw[control.Bus] += moreMw > TrifleMw / 10 ? moreMw : 0;
        }

        string[] breaches = flow.Converged ? [.. BreachesOf(instant, limits, flow, shedMw)] : [];

        // A limit that the loop has missed by its own tolerance would outweigh all that a comparison is after.
        var penalty = (prices.ShedPerMwh * shedMw.Sum()) + (prices.ImbalancePerMwh * ImbalanceMw(instant, flow))
            + problem.Limits.Sum(limit => limit.PenaltyPerHour(limit.In(flow) - (_search.LimitTolerance * limit.Scale)));
        return new AcDispatch(
            controls.Mw[..farmsAt], controls.Mw[farmsAt..flexiblesAt], controls.Mw[flexiblesAt..busesAt], shedMw,
            controls.ConditionsIn(problem), flow, penalty, breaches);
    }

    /// <summary>A bus whose Mvar cannot hold any set point that it may be given lets its voltage go, as it would on the grid.</summary>
    private (AcProblem Problem, AcOptimum Optimum) SolveWithinMvar(
        Instant instant, AcLimits limits, FlowResult near, CancellationToken cancellation)
    {
        Dictionary<int, double> saturatedPu = [];
        while (true)
        {
            var problem = Pose(instant, limits, near, saturatedPu);
            var optimum = new AcOptimiser(solver.Solver, _search).Solve(problem, near, cancellation);
            var flow = optimum.Flow;
            var passed = problem.Limits.OfType<MvarLimit>().Where(limit => limit.In(flow) > limit.Tiers[^1].Level + SaturatedMvar).ToList();
            if (!flow.Converged || passed.Count == 0)
            {
                return (problem, optimum);
            }

            passed.ForEach(limit => saturatedPu[limit.Bus] = flow.VoltagePu[limit.Bus]);
        }
    }

    /// <param name="saturatedPu">By bus, the set points that are no controls, since their Mvar are at a limit.</param>
    private AcProblem Pose(Instant instant, AcLimits limits, FlowResult near, Dictionary<int, double> saturatedPu)
    {
        var conditions = ConditionsOf(instant);
        var controlled = ControlledBuses(instant);
        List<SoftLimit> posed = [.. limits.RatedBranches.Select(limits.OfBranch)];
        List<VoltageControl> voltages = [];
        foreach (var (index, bus) in Network.Buses.Index())
        {
            if (now.IsCutOff(index) || bus.MaxVoltagePu <= bus.MinVoltagePu)
            {
                continue;
            }

            if (saturatedPu.TryGetValue(index, out var setPointPu))
            {
                controlled.Remove(index);
                conditions[index] = conditions[index] with { VoltageSetPu = setPointPu };
            }

            if (!controlled.Contains(index))
            {
                posed.AddRange(limits.OfVoltage(index, bus));
                continue;
            }

            var (lowPu, highPu) = limits.SetPointsOf(bus);
            var nearPu = near.Converged && near.VoltagePu[index] > 0 ? near.VoltagePu[index] : conditions[index].VoltageSetPu;
            double Within(double movePu) => Math.Clamp(nearPu + movePu, lowPu, highPu);
            voltages.Add(new VoltageControl(index, Within(-instant.VoltageReachPu), Within(instant.VoltageReachPu), nearPu + LiftPu));
            posed.AddRange(limits.OfMvar(index, conditions[index]));
            conditions[index] = conditions[index] with { MinMvar = double.NegativeInfinity, MaxMvar = double.PositiveInfinity };
        }

        return new AcProblem
        {
            Network = Network,
            Conditions = conditions,
            PowerControls =
            [
                .. _grid.Units.Zip(instant.Units, UnitControl),
                .. FarmControls(instant),
                .. instant.Flexibles.Select(offer => offer.ControlIn(Network, prices)),
                .. ShedControls(instant),
            ],
            VoltageControls = voltages,
            Limits = posed,
            Regulation = instant.Regulation,
            ImbalancePerMwh = prices.ImbalancePerMwh,
        };
    }

    /// <summary>By bus, with no MW from units, farms and stores, which are controls.</summary>
    private BusCondition[] ConditionsOf(Instant instant)
    {
        BusCondition[] conditions = [.. solver.ConditionsOf(now.State.OperatingPoint with
        {
            UnitOn = [.. instant.Units.Select(unit => unit.HoldsVoltage)],
            UnitMw = new double[_grid.Units.Count],
            FarmMw = new double[_grid.Farms.Count],
            Inverters = [.. now.State.Flexibles.Select(plant => plant.Point with { Mw = 0 })],
            BusLoadMw = [.. instant.DemandMw.Zip(instant.Shed, (mw, shed) => mw - shed.LeastMw)],
        })];
        foreach (var (unit, _) in _grid.Units.Zip(instant.Units).Where(unit => unit.Second is { HoldsVoltage: true, Regulates: false }))
        {
            // A trace of its share stays, so that an island in which no unit regulates still has a slack.
            var bus = Network.IndexOf(unit.Bus);
            conditions[bus] = conditions[bus] with { SlackWeight = conditions[bus].SlackWeight - (0.999 * unit.MaxMw) };
        }

        return conditions;
    }

    /// <summary>The sources whose set point holds at a bus share it, so all of them must take it.</summary>
    private HashSet<int> ControlledBuses(Instant instant) =>
    [
        .. from source in VoltageSource.AllOf(now, unit => instant.Units[unit].HoldsVoltage)
           group source by source.Bus into bus
           where settings.VoltageControl && bus.All(source => source.TakesOrders || source.Kind != bus.First().Kind)
           select bus.Key,
    ];

    private PowerControl UnitControl(Unit unit, UnitOffer offer)
    {
        var (range, window) = (offer.Range, offer.Window);
        double CostPerHour(double mw) => (offer.HoldsVoltage ? unit.RunningCostPerHour(mw) : 0)
            + (prices.OffSchedulePerMwh * Math.Abs(mw - window.Nearest(mw)));
        double[] cornersMw = [range.LeastMw, range.MostMw, window.LeastMw, window.MostMw, .. unit.CostCurve.Select(point => point.Mw)];
        var cost =
            cornersMw.Select(mw => Math.Round(range.Nearest(mw), 6)).Distinct().Order().Select(mw => new CostPoint(mw, CostPerHour(mw)));
        return new PowerControl(Network.IndexOf(unit.Bus), [.. cost], offer.StartMw);
    }

    private IEnumerable<PowerControl> FarmControls(Instant instant) => _grid.Farms.Select((farm, index) =>
    {
        var range = instant.Wind[index];
        var cost = new[] { range.LeastMw, range.MostMw }.Distinct()
            .Select(mw => new CostPoint(mw, _grid.Settings.CurtailCostPerMwh * (range.MostMw - mw)));
        return new PowerControl(Network.IndexOf(farm.Bus), [.. cost], instant.StartWindMw[index]);
    });

    /// <summary>Each is what is shed beyond the least.</summary>
    private IEnumerable<PowerControl> ShedControls(Instant instant)
    {
        foreach (var (index, range) in instant.Shed.Index().Where(bus => bus.Item.MostMw > bus.Item.LeastMw))
        {
            var bus = Network.Buses[index];
            var offMw = range.Nearest(now.State.Buses[index].OrderedShedMw) - range.LeastMw;
            var cost = new[] { 0, offMw, range.MostMw - range.LeastMw }.Distinct()
                .Select(mw => new CostPoint(mw, prices.ShedPerMwh * (mw - (AlreadyShedRebate * Math.Min(mw, offMw)))));
            yield return new PowerControl(index, [.. cost], offMw, bus.LoadMw != 0 ? bus.LoadMvar / bus.LoadMw : 0);
        }
    }

    private IEnumerable<string> BreachesOf(Instant instant, AcLimits limits, FlowResult flow, double[] shedMw) =>
    [
        .. shedMw.Index().Where(bus => bus.Item > TrifleMw).OrderByDescending(bus => bus.Item)
            .Select(bus => Invariant($"{bus.Item:0.#} MW of load at bus {Network.Buses[bus.Index].Id} cannot be served")),
        .. LacksPower(instant, flow) ? [Invariant($"{flow.SlackMw.Sum():0.#} MW are lacking, and cannot be shed")] : Array.Empty<string>(),
        .. limits.RatedBranches.Where(branch => flow.Mva(branch) > instant.LimitMva(branch) + TrifleMw)
            .Select(branch => Invariant($"{now.NameOf(branch)} carries {100 * flow.Loading[branch]:F0}% of its rating")),
        .. (now with { Flow = flow }).BusesNearLimits(withinPu: 0)
            .Select(bus => Invariant($"bus {bus.Id} is at {flow.VoltagePu[Network.IndexOf(bus.Id)]:F3} pu")),
    ];
}
