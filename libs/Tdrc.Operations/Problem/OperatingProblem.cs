using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>
/// The one problem that plans and re-dispatches both pose, over periods of any length. The risk model chooses the units and their reserve
/// in DC flow; the AC loop then finds MW and voltages for that choice, and its flows give the next round its losses and limits.
/// </summary>
internal sealed class OperatingProblem
{
    private const int MostRounds = 3;

    /// <summary>A round whose losses were wrong by more than this share of the demand is solved again.</summary>
    private const double LossTolerance = 0.005;

    /// <summary>The rest of each unit's upward ramp is left to secondary control.</summary>
    private const double ScheduledRampShare = 0.8;

    private readonly GridCase _grid;
    private readonly OperatingSettings _settings;
    private readonly CaseFlow _solver;
    private readonly DispatchProblem _base;
    private readonly double[][] _demandMw;
    private readonly Priorities? _changes;

    /// <param name="announced">The commitment that changes are counted from. With none, it is the units' present state.</param>
    /// <param name="solver">For this problem's use alone until it is solved.</param>
    public OperatingProblem(
        NetworkAnalysis now, OperatingSettings settings, StudySettings study, Outlook outlook, CommitmentPlan? announced,
        bool pricesChanges, IReadOnlyList<IFlexibleCourse> flexibles, CaseFlow solver)
    {
        _grid = now.Grid;
        _settings = settings;
        _solver = solver;
        Now = now with { State = PrimaryResponse.Withdrawn(now, settings.GovernorDroop) };
        Prices = new Priorities(_grid.Units);
        Ratings = new Ratings(Now, settings);
        Ac = new AcDispatcher(Now, settings, Ratings, Prices, solver);
        _changes = pricesChanges ? Prices : null;
        _demandMw = [.. Enumerable.Range(0, outlook.PeriodCount).Select(t => DemandMw(outlook, t))];
        _base = BaseProblem(study, outlook);
        Courses = LookAhead.Courses(_base, [.. State.Units.Select(unit => unit.Status)], State.Time, announced);
        Flexibles = flexibles;
        Present = NetworkView.Of(
            solver.ConditionsOf(now.State.OperatingPoint), now.Flow, solver.Dc, Ratings, now.State.Buses.Sum(bus => bus.ServedMw),
            [.. State.Units.Select(unit => unit.OutputMw), .. State.Flexibles.Select(plant => plant.OutputMw)]);
    }

    public NetworkAnalysis Now { get; }

    public Priorities Prices { get; }

    public Ratings Ratings { get; }

    public AcDispatcher Ac { get; }

    public IReadOnlyList<UnitCourse> Courses { get; }

    public IReadOnlyList<IFlexibleCourse> Flexibles { get; }

    /// <summary>The view of the grid as it is now.</summary>
    public NetworkView Present { get; }

    private GridState State => Now.State;

    /// <summary>By bus. Load that is cut off cannot be served, whatever is dispatched.</summary>
    public double[] DemandMw(DateTimeOffset time) =>
        [.. LoadForecast.DemandMw(_grid, State, time).Select((mw, bus) => Now.IsCutOff(bus) ? 0 : mw)];

    public FlowResult FlowOf(OperatingPoint point) => _solver.Solve(point, Now.Flow);

    /// <param name="views">By period, the nearest that is known.</param>
    /// <param name="checkedPeriods">In order. Every other period takes the view of the nearest of these.</param>
    /// <param name="options">Its time limit is for all rounds together.</param>
    public Operation Solve(
        IReadOnlyList<NetworkView> views, IReadOnlyList<int> checkedPeriods, SolveOptions options, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Operation? last = null;
        for (var round = 1; round <= MostRounds; round++)
        {
            var problem = Pose(views);
            var result = Dispatcher.Solve(problem, options with { TimeLimit = options.TimeLimit - clock.Elapsed }, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (result.Schedule is not { } schedule)
            {
                return last ?? new Operation(problem, result, [], views);
            }

            var (checks, seen) = Check(problem, schedule, views, checkedPeriods, cancellation);
            var isConfirmed = checkedPeriods.All(t => Confirms(checks[t]!, views[t], t)) && (round > 1 || !NeedsEmergency(schedule));

            // A limit that a check has found stays for the later rounds, which would otherwise take turns.
            views = round == 1 ? seen : [.. seen.Zip(views, (view, before) => view.NoLooserThan(before))];
            var isSame = last?.Result.Schedule is { } before
                && before.Units.Zip(schedule.Units).All(pair => pair.First.On.SequenceEqual(pair.Second.On));
            last = new Operation(problem, result with { Seconds = clock.Elapsed.TotalSeconds }, checks, seen);
            if (isConfirmed || isSame)
            {
                break;
            }
        }

        return last!;
    }

    /// <summary>
    /// At the middle of what is left of the period or, if that is higher, at the end of the interval around it. Set points that fall short
    /// leave the rest to secondary control, which takes it from the very units that were backed down to relieve a line.
    /// </summary>
    private double[] DemandMw(Outlook outlook, int t)
    {
        var (from, to) = (t == 0 ? State.Time : outlook.TimeOf(t), outlook.TimeOf(t + 1));
        var middle = from + ((to - from) / 2);
        var later = new[] { middle + (RedispatchTimer.Interval / 2), to }.Min();
        return new[] { DemandMw(middle), DemandMw(later) }.MaxBy(buses => buses.Sum())!;
    }

    private DispatchProblem BaseProblem(StudySettings study, Outlook outlook)
    {
        if (_settings.FixedReserveMw is { } fixedMw)
        {
            study = study with { Beta = 1, Ambiguity = AmbiguityKind.Stochastic };
            outlook = PlainOutlooks.WithFixedReserve(outlook, study, fixedMw);
        }

        outlook = PlainOutlooks.Capped(outlook, [.. State.Farms.Zip(_grid.Farms, MostMw)]);
        return new DispatchProblem
        {
            Network = _grid.Network.WithBranches(
                [.. _grid.Network.Branches.Zip(State.Branches, (branch, state) => branch with { InService = state.IsClosed })]),
            Units = _grid.Units,
            Farms = _grid.Farms,
            FarmMinMw = [.. outlook.ForecastMw.Zip(State.Farms, (mw, farm) => farm.IsHeld ? mw : new double[mw.Count])],
            LoadMw = [],
            Outlook = outlook,
            Settings = study,
            MarginMw = [.. _grid.Network.Branches.Select((branch, index) =>
                double.IsFinite(branch.RatingMw) ? Ratings.GuardMva(index) - Ratings.ScheduledMva(index) : 0)],
            Elastic = Prices.Elastic(Prices.GuardPerMwh),
        };
    }

    /// <summary>A farm that takes no orders gives all that its present cap allows.</summary>
    private double MostMw(FarmState farm, Farm data) =>
        Now.IsCutOff(_grid.Network.IndexOf(data.Bus)) ? 0
        : farm is { IsHeld: true, LimitMw: >= 0 and var capMw } ? capMw
        : data.CapacityMw;

    private DispatchProblem Pose(IReadOnlyList<NetworkView> views)
    {
        var reserve = new ReserveRule(_grid, _settings, _base.Outlook, State.Time);
        double[] totalMw = [.. _demandMw.Select(buses => buses.Sum())];

        // Governors and secondary control answer a trip, and they do so behind a dead RTU too. The band needs units that take orders.
        var unseenReserveMw = Courses.Where((_, unit) => State.Units[unit].RunsUnseen).Sum(course => course.HeadroomMw);
        var problem = _base with
        {
            LoadMw = [.. State.Buses.Select((_, bus) =>
                views.Select((view, t) => _demandMw[t][bus] + view.LossesMw(bus, totalMw[t])).ToArray())],
            RatingMw = [.. State.Branches.Select((_, branch) => views.Select(view => view.LimitMw[branch]).ToArray())],
            SpinningReserveMw = [.. views.Select((view, t) =>
                Math.Clamp(reserve.RequiredMw(t, totalMw[t], view.LargestUnitMw) - unseenReserveMw, 0, _base.Settings.ReserveUpMaxMw))],
        };
        problem = Flexibles.Aggregate(LookAhead.Pose(problem, Courses, _changes), (posed, course) => course.AddTo(posed));
        return problem with
        {
            Units = [.. problem.Units.Select(unit => unit with
            {
                RampMwPerHour = ScheduledRampShare * unit.RampMwPerHour,
                RampDownMwPerHour = unit.RampDownMwPerHour ?? unit.RampMwPerHour,
            })],
            Rules = [.. problem.Rules!.Select((rules, unit) =>
                VoltageSupport.Rules(rules, t => views[t].Support.Contains(unit), Prices, problem.PeriodHours))],
        };
    }

    /// <returns>Each by period.</returns>
    private (AcDispatch?[] Checks, NetworkView[] Views) Check(
        DispatchProblem posed, Schedule schedule, IReadOnlyList<NetworkView> views, IReadOnlyList<int> periods,
        CancellationToken cancellation)
    {
        var instants = new ScheduledInstants(Now, _base, Courses, Flexibles, Ratings, schedule);
        var support = new VoltageSupport(posed, Ac, Prices);
        var checks = new AcDispatch?[views.Count];
        NetworkView[] seen = [.. views];
        var before = Present.Flow;
        foreach (var t in periods)
        {
            var instant = instants.At(t, _demandMw[t]);
            var check = checks[t] = Ac.Solve(instant, views[t] == Present ? before : views[t].Flow, cancellation);
            if (check.Flow.Converged)
            {
                var servedMw = _demandMw[t].Sum() - check.ShedMw.Sum();
                var outputMw = check.UnitMw.Concat(check.FlexibleMw);
                seen[t] = NetworkView.Of(check.Conditions, check.Flow, _solver.Dc, Ratings, servedMw, outputMw) with
                {
                    Support = [.. views[t].Support.Union(support.Needed(t, instant, check, cancellation))],
                };
                before = check.Flow;
            }
        }

        return (checks, [.. views.Select((_, t) => seen[periods.MinBy(other => Math.Abs(other - t))])]);
    }

    private bool Confirms(AcDispatch check, NetworkView assumed, int t)
    {
        var demandMw = _demandMw[t].Sum();
        var assumedMw = State.Buses.Select((_, bus) => assumed.LossesMw(bus, demandMw)).Sum();
        return !check.Flow.Converged
            || (check.Breaches.Count == 0 && Math.Abs(check.Flow.LossesMw - assumedMw) <= LossTolerance * demandMw);
    }

    /// <summary>No unit is started against the plan on limits that no check of this schedule has given.</summary>
    private bool NeedsEmergency(Schedule schedule) =>
        _changes is not null && Courses.Zip(schedule.Units).Any(pair => pair.First.OrderFor(pair.Second) is { Run: true, IsOffPlan: true });
}
