using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>
/// One unit over the look-ahead: when it is to run, and the outputs that it can reach by the end of each period. Reserve must lie
/// within that reach too, so the reserve that a re-dispatch counts can be delivered in time.
/// </summary>
/// <param name="Change">The period in which a committed unit is to be off, or any other unit on; <see cref="Never"/> for neither.</param>
internal sealed record UnitCourse(Unit Unit, UnitStatus Status, double PeriodHours, int Change)
{
    public const int Never = int.MaxValue;

    /// <summary>A state's age is a measurement, and an order is carried out a little after its period has begun.</summary>
    private const double SlackHours = 0.05;

    public bool IsOffPlan { get; private init; }

    /// <summary>Whether the unit may depart from the plan: it need not run, and no planned outage is near.</summary>
    public bool IsOptional { get; private init; }

    /// <summary>The first period in which the unit could be off, or back at its minimum.</summary>
    public int EarliestChange => Status switch
    {
        { IsHeld: true } => Never,
        { Phase: UnitPhase.Off } => Math.Max(StartLead, PeriodsFor(Unit.MinDownHours - Status.HoursInState - SlackHours)),
        { Phase: UnitPhase.On } => PeriodsFor(Unit.MinUpHours - Status.HoursInState - SlackHours),
        _ => Never,
    };

    /// <summary>The rate between no output and the minimum, on the way up and on the way down.</summary>
    private double TrajectoryMwPerHour => Math.Max(Unit.RampMwPerHour, Unit.MinMw);

    /// <summary>A unit that is ordered to start now reaches its minimum in this period.</summary>
    private int StartLead => Math.Max(0, PeriodsFor(HoursToMinimum(0)) - 1);

    private double FallMwPerHour => Unit.RampDownMwPerHour ?? Unit.RampMwPerHour;

    private double RunningMw => Math.Clamp(Status.OutputMw, Unit.MinMw, Unit.MaxMw);

    /// <summary>The stop waits until the unit is within one period's ramp of its minimum, where secondary control may hold it.</summary>
    private int StopPeriod => Math.Max(Change, PeriodsFor((RunningMw - Unit.MinMw) / Math.Max(FallMwPerHour, 1e-6)) - 1);

    public static UnitCourse Following(RedispatchRequest request, int index)
    {
        var (unit, status, outlook) = (request.Problem.Units[index], request.Units[index], request.Problem.Outlook);
        bool IsOut(int from, int to) => unit.Outages.Any(outage => outage.From < outlook.TimeOf(to) && outage.To > outlook.TimeOf(from));
        var course = new UnitCourse(unit, status, request.Problem.PeriodHours, Never)
        {
            IsOptional = !unit.MustRun && !IsOut(0, outlook.PeriodCount),
        };

        // A unit starts one period early, to be at its minimum when its hour begins. It does not stop if it could not be back in time.
        var notice = Math.Max(2, status.IsCommitted ? course.PeriodsFor(unit.MinDownHours) : 0);
        for (var t = course.EarliestChange; t < outlook.PeriodCount; t++)
        {
            var isWanted = !IsOut(status.IsCommitted ? t : 0, t + 1)
                && (unit.MustRun || (request.Plan?.IsOnWithin(index, outlook.TimeOf(t), outlook.TimeOf(t + notice)) ?? status.IsCommitted));
            if (isWanted != status.IsCommitted)
            {
                return course with { Change = t };
            }
        }

        return course;
    }

    /// <summary>Started as soon as it can be, or kept on past its planned stop.</summary>
    public UnitCourse Needed() => this with { Change = Status.IsCommitted ? Never : EarliestChange, IsOffPlan = true };

    /// <summary>
    /// As <see cref="Needed()"/>, but started no sooner than it takes to give what <paramref name="schedule"/> asks of it.
    /// </summary>
    public UnitCourse Needed(UnitSchedule schedule)
    {
        bool Suffices(UnitCourse course) => Enumerable.Range(0, schedule.On.Count).All(t =>
            !schedule.On[t] || course.RuleAt(t).MaxMw >= schedule.OutputMw[t] + schedule.ReserveUpMw[t] - 1e-3);
        var course = Needed();
        while (course.Change < schedule.On.Count - 1 && course with { Change = course.Change + 1 } is var later && Suffices(later))
        {
            course = later;
        }

        return course;
    }

    /// <summary>Whether the unit could be left off, or could be stopped by this period though the plan has it run on.</summary>
    public bool CanBeOffAt(int t) =>
        Status.Phase == UnitPhase.Off || (Status.Phase == UnitPhase.On && Change == Never && t >= EarliestChange);

    /// <summary>Stopped as soon as it can be, or not started.</summary>
    public UnitCourse Unwanted() => this with { Change = Status.IsCommitted ? EarliestChange : Never, IsOffPlan = true };

    /// <summary>The unit as the model sees it. The rules carry its commitment, and its ramps too unless it runs steadily.</summary>
    public Unit Modelled()
    {
        var isSteady = Status is { Phase: UnitPhase.On, IsHeld: false } && Change == Never;
        return Unit with
        {
            InitialHours = Status.IsSynchronised ? double.PositiveInfinity : double.NegativeInfinity,
            InitialMw = isSteady ? RunningMw : null,
            RampMwPerHour = isSteady ? Unit.RampMwPerHour : double.PositiveInfinity,
            RampDownMwPerHour = isSteady ? Unit.RampDownMwPerHour : null,
            StartupMw = null,
            ShutdownMw = null,
            MustRun = false,
            Outages = [],
        };
    }

    public UnitRule RuleAt(int t) => Status switch
    {
        { Phase: UnitPhase.Stopping } when Status.OutputMw - (TrajectoryMwPerHour * (t + 0.5) * PeriodHours) is > 0 and var mw => At(mw),
        { Phase: UnitPhase.On, IsHeld: true } => At(RunningMw),
        { Phase: UnitPhase.On } when t < StopPeriod => Running(t),
        { Phase: UnitPhase.Starting } => Rising(Status.OutputMw, t + 1),
        { Phase: UnitPhase.Off } when t >= Change - StartLead => Rising(0, t + 1 - (Change - StartLead)),
        _ => new UnitRule { Commitment = Commitment.Off },
    };

    public UnitOrder OrderFor(UnitSchedule schedule)
    {
        bool? run = Status.Phase switch
        {
            UnitPhase.Off when Change == StartLead => true,
            UnitPhase.On when StopPeriod == 0 => false,
            _ => null,
        };
        var takesSetPoint = !Status.IsHeld && (run ?? Status.IsCommitted);
        return new UnitOrder(run, takesSetPoint ? Math.Clamp(schedule.OutputMw[0], Unit.MinMw, Unit.MaxMw) : null, IsOffPlan);
    }

    private UnitRule Running(int t)
    {
        var hours = (t + 1) * PeriodHours;
        var leastMw = Math.Max(Unit.MinMw, RunningMw - (FallMwPerHour * hours));
        var mostMw = Math.Min(Unit.MaxMw, RunningMw + (Unit.RampMwPerHour * hours));
        // On its way to a stop it must be at its minimum by the end of its last period.
        var descentMw = Change - 1 > t ? Unit.MinMw + (FallMwPerHour * (Change - 1 - t) * PeriodHours) : Unit.MinMw;
        return Between(leastMw, Math.Clamp(descentMw, leastMw, mostMw));
    }

    private UnitRule Rising(double fromMw, int periods)
    {
        var spareHours = (periods * PeriodHours) - HoursToMinimum(fromMw);
        return spareHours <= 0 ? At(Math.Min(Unit.MinMw, Math.Max(0, fromMw) + (TrajectoryMwPerHour * (periods - 0.5) * PeriodHours)))
            : Status.IsHeld ? At(Unit.MinMw)
            : Between(Unit.MinMw, Math.Min(Unit.MaxMw, Unit.MinMw + (Unit.RampMwPerHour * spareHours)));
    }

    private double HoursToMinimum(double fromMw) => fromMw >= Unit.MinMw ? 0 : (Unit.MinMw - fromMw) / TrajectoryMwPerHour;

    private int PeriodsFor(double hours) => (int)Math.Clamp(Math.Ceiling((hours / PeriodHours) - 1e-9), 0, 1e6);

    private static UnitRule At(double mw) => Between(mw, mw);

    private static UnitRule Between(double leastMw, double mostMw) => new() { Commitment = Commitment.On, MinMw = leastMw, MaxMw = mostMw };
}
