using MathNet.Numerics.RootFinding;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>
/// Voltages and shedding act at once, and units take minutes. So while the grid is at a limit, or would be with the new voltages,
/// those two are chosen for the state that the next re-dispatch will find. Load is then shed as late as the ratings allow, and comes back
/// as soon as it can be carried.
/// </summary>
/// <param name="orders">By unit, as they are about to be given.</param>
/// <param name="capMw">By farm, likewise.</param>
/// <param name="flexibleMw">By flexible plant, likewise.</param>
internal sealed class Relief(
    OperatingProblem problem, OperatingSettings settings, IReadOnlyList<UnitOrder> orders, IReadOnlyList<double> capMw,
    IReadOnlyList<double> flexibleMw)
{
    /// <summary>Governors are counted on for what they give at this share of nominal frequency: 0.1 Hz in 50.</summary>
    private const double AllowedSag = 0.002;

    /// <summary>Shedding leaves this share of each rating and of each unit free, or the grid would hover at its limit.</summary>
    private const double RoomShare = 0.005;

    private const double VoltageRoomPu = 0.0008;

    /// <summary>With the MW out of its hands, a free choice of voltages would burn power just to make other units rise.</summary>
    private const double TrimPu = 0.01;

    /// <summary>A unit with less than this share of its size left to move takes no part in the governors' answer.</summary>
    private const double LeastRoomShare = 0.02;

    private static readonly TimeSpan Ahead = RedispatchTimer.Settling;

    private NetworkAnalysis Now => problem.Now;

    private GridState State => Now.State;

    /// <summary>Nothing is brought back while anything is still wrong.</summary>
    private bool IsInTrouble => Now.OverloadedSince.Count > 0 || State.IsFrequencyLow;

    private bool IsRestoring => State.IsShedding && !IsInTrouble;

    /// <param name="target">Where the orders lead by the end of the interval.</param>
    /// <returns>Null if the grid needs none.</returns>
    public AcDispatch? Solve(AcDispatch target, CancellationToken cancellation)
    {
        var cannotServe = State.IsShedding || target.ShedMw.Sum() > 0;
        var mayShed = cannotServe || Now.OverloadedSince.Count > 0;
        double? voltagePu = cannotServe ? VoltageRoomPu : null;
        if (!mayShed && !IsNearLimit(Now) && !(settings.VoltageControl && IsNearLimit(JustAfter(target))))
        {
            return null;
        }

        if (!IsRestoring)
        {
            var instant = InstantWith(roomShare: 0, mayShed) with { ShedsForVoltagePu = voltagePu };
            var relief = problem.Ac.Solve(instant, target.Flow, cancellation);
            if (relief.ShedMw.Sum() <= instant.Shed.Sum(range => range.LeastMw))
            {
                return relief;
            }
        }

        var roomy = InstantWith(RoomShare, mayShed) with { ShedsForVoltagePu = voltagePu, ShedsForGuard = true };
        return problem.Ac.Solve(roomy, target.Flow, cancellation);
    }

    private static bool IsNearLimit(NetworkAnalysis analysis) => analysis.IsNearRating || analysis.IsNearVoltageLimit;

    /// <summary>The grid with the target's voltages, before any output has moved.</summary>
    private NetworkAnalysis JustAfter(AcDispatch target)
    {
        double VoltageAt(int busId) => target.Flow.VoltagePu[Now.Grid.Network.IndexOf(busId)];
        var point = State.OperatingPoint with
        {
            UnitOn = [.. State.Units.Select((unit, index) => unit.Status.IsSynchronised || orders[index].Run == true)],
            UnitVoltagePu = [.. Now.Grid.Units.Select(unit => VoltageAt(unit.Bus))],
            FarmVoltagePu = [.. Now.Grid.Farms.Select(farm => VoltageAt(farm.Bus))],
            Inverters = [.. State.Flexibles.Select(plant => plant.Point with { VoltagePu = VoltageAt(plant.Bus) })],
        };
        return Now with { Flow = problem.FlowOf(point) };
    }

    private Instant InstantWith(double roomShare, bool mayShed)
    {
        // Load that relays have dropped comes back by itself, when there is room for it.
        double[] demandMw = [.. problem.DemandMw(State.Time + Ahead).Zip(State.Buses, (mw, bus) =>
            bus.IsHeld || mw <= 0 ? mw : Math.Max(0, mw - bus.ShedMw + bus.OrderedShedMw))];
        MwRange[] shed = [.. State.Buses.Zip(demandMw, (bus, mw) =>
            bus.IsHeld || mw <= 0 || !mayShed ? MwRange.At(0) : new MwRange(IsInTrouble ? Math.Min(mw, bus.OrderedShedMw) : 0, mw))];
        double[] windMw = [.. State.Farms.Zip(capMw, (farm, mw) => farm.IsHeld ? farm.OutputMw : Math.Min(farm.AvailableMw, mw))];
        var outputMw =
            ExpectedMw(demandMw.Sum() - State.Buses.Sum(bus => bus.IsHeld ? 0 : bus.OrderedShedMw) + Now.Flow.LossesMw - windMw.Sum());
        return new Instant(
            [.. Now.Grid.Units.Select((unit, index) => UnitOffer.At(outputMw[index], holdsVoltage: IsToRun(index)) with
            {
                Regulates = (IsRestoring ? unit.MaxMw - outputMw[index] : outputMw[index] - unit.MinMw) > LeastRoomShare * unit.MaxMw,
            })],
            [.. windMw.Select(MwRange.At)],
            windMw,
            demandMw,
            shed,
            branch => (1 - roomShare) * (IsRestoring ? problem.Ratings.NormalMva(branch) : problem.Ratings.AllowedMva(branch, Ahead)))
        {
            Flexibles = [.. problem.Flexibles.Zip(outputMw.Skip(orders.Count), (course, mw) => FlexibleOffer.At(course.Plant, mw))],
            Regulation = RegulationFrom(outputMw, roomShare),
            VoltageReachPu = TrimPu,
        };
    }

    private bool IsToRun(int unit) => orders[unit].Run ?? problem.Courses[unit].Status.IsCommitted;

    private MwRange ReachOf(int unit)
    {
        var course = problem.Courses[unit];
        var (leastMw, mostMw) = course.ReachBy(Ahead.TotalHours);
        return IsToRun(unit) ? new MwRange(leastMw, mostMw) : MwRange.At(course.FadingMw(Ahead.TotalHours));
    }

    /// <summary>
    /// A store fades as it comes to be empty or full, so it is counted on only for what lasts well beyond the next check.
    /// </summary>
    private static MwRange ReachOf(IFlexibleCourse course) => course.ReachFor(2 * Ahead.TotalHours);

    /// <summary>
    /// By unit, then by flexible plant. Each ramps towards its set point, to which secondary control adds the share of its size that
    /// meets the need.
    /// </summary>
    private double[] ExpectedMw(double needMw)
    {
        (double SizeMw, MwRange Reach, double SetPointMw)[] plants =
        [
            .. Now.Grid.Units.Select(
                (unit, index) => (unit.MaxMw, ReachOf(index), orders[index].SetPointMw ?? State.Units[index].OutputMw)),
            .. problem.Flexibles.Zip(flexibleMw, (course, mw) => (course.Plant.MostMw - course.Plant.LeastMw, ReachOf(course), mw)),
        ];
        double[] At(double share) => Array.ConvertAll(plants, plant => plant.Reach.Nearest(plant.SetPointMw + (share * plant.SizeMw)));
        var reachableMw = Math.Clamp(needMw, At(-1).Sum(), At(1).Sum());
        return At(Bisection.FindRoot(share => At(share).Sum() - reachableMw, -1, 1, accuracy: 1e-6));
    }

    private Regulation RegulationFrom(double[] outputMw, double roomShare)
    {
        var (upMw, downMw) = (0.0, 0.0);
        var governorShare = Math.Max(0, AllowedSag - State.FrequencySag) / settings.GovernorDroop;
        foreach (var (index, unit) in Now.Grid.Units.Index().Where(unit => IsToRun(unit.Index) && outputMw[unit.Index] >= unit.Item.MinMw))
        {
            upMw += Math.Min(ReachOf(index).MostMw + (governorShare * unit.MaxMw), (1 - roomShare) * unit.MaxMw) - outputMw[index];
            downMw += outputMw[index] - unit.MinMw;
        }

        foreach (var (course, mw) in problem.Flexibles.Zip(outputMw.Skip(orders.Count)))
        {
            upMw += ReachOf(course).MostMw - mw;
            downMw += mw - ReachOf(course).LeastMw;
        }

        var meanPerMwh = Now.Grid.Units.Zip(outputMw, (unit, mw) => mw > 0 ? unit.RunningCostPerHour(mw) : 0).Sum()
            / Math.Max(1, outputMw.Take(orders.Count).Sum());
        return new Regulation(Math.Max(upMw, -downMw), downMw, meanPerMwh);
    }
}
