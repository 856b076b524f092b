using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>
/// What one unit can do over a horizon, from the state that it is in, and what it costs to depart from the announced plan. A unit
/// counts as on from the order to start until the order to stop.
/// </summary>
internal sealed class UnitCourse
{
    /// <summary>The time in which reserve must be there. Governors bridge it.</summary>
    private const double ReserveHours = 0.5;

    private const double NoticeHours = 1;

    /// <summary>A state's age is a measurement, and an order is carried out a little after its period has begun.</summary>
    private const double SlackHours = 0.05;

    /// <summary>The least age of a state, since its sign tells on from off.</summary>
    private const double MomentHours = 1e-3;

    private readonly Unit _unit;
    private readonly Outlook _horizon;
    private readonly double _lateHours;
    private readonly bool[] _announced;
    private readonly DateTimeOffset _announcedUntil;

    /// <param name="horizon">Only its periods are read.</param>
    /// <param name="now">Within the first period.</param>
    /// <param name="plan">With none, the unit is expected to stay as it is.</param>
    public UnitCourse(Unit unit, int index, UnitStatus status, Outlook horizon, DateTimeOffset now, CommitmentPlan? plan)
    {
        _unit = unit;
        _horizon = horizon;
        _lateHours = (now - horizon.Start).TotalHours;
        _announcedUntil = plan?.End ?? now;
        Status = status;
        _announced = Arrays.Of(horizon.PeriodCount, t => t < EarliestChange ? status.IsCommitted : IsWanted(plan, index, t));
    }

    public UnitStatus Status { get; }

    /// <summary>The unit as the model sees it. Its <see cref="RuleAt"/> says the rest.</summary>
    public Unit Modelled => _unit with
    {
        MinMw = Status.IsCommitted ? _unit.MinMw : Math.Min(_unit.MinMw, FirstPeriodMw),
        InitialHours = (Status.IsCommitted ? 1 : -1) * Math.Max(MomentHours, AgeHours),
        InitialMw = Status.Phase switch { UnitPhase.On => RunningMw, UnitPhase.Starting => Math.Max(0, Status.OutputMw), _ => null },
        StartupMw = Math.Min(_unit.StartupMw ?? _unit.MaxMw, FirstPeriodMw),
        ShutdownMw = Math.Min(_unit.ShutdownMw ?? _unit.MaxMw, StopFromMw),
        ReserveUpMaxMw = Math.Min(_unit.ReserveUpMaxMw, _unit.RampMwPerHour * ReserveHours),
        ReserveDownMaxMw = Math.Min(_unit.ReserveDownMaxMw, FallMwPerHour * ReserveHours),
    };

    /// <summary>The upward reserve that a running unit has where it is.</summary>
    public double HeadroomMw => Math.Min(_unit.MaxMw - RunningMw, Modelled.ReserveUpMaxMw);

    private double PeriodHours => _horizon.Period.TotalHours;

    /// <summary>At the start of the first period. A down time lasts until the period in which the unit is back at its minimum.</summary>
    private double AgeHours =>
        Status.HoursInState + SlackHours - _lateHours + (Status.IsCommitted ? 0 : Math.Max(0, StartPeriods - 1) * PeriodHours);

    private double FallMwPerHour => _unit.RampDownMwPerHour ?? _unit.RampMwPerHour;

    /// <summary>The rate between no output and the minimum, on the way up and on the way down.</summary>
    private double TrajectoryMwPerHour => Math.Max(_unit.RampMwPerHour, _unit.MinMw);

    private double RunningMw => Math.Clamp(Status.OutputMw, _unit.MinMw, _unit.MaxMw);

    /// <summary>From the order to start until the unit is at its minimum.</summary>
    private int StartPeriods => PeriodsFor(HoursToMinimum(0));

    private double FirstPeriodMw => RisenMw(0, PeriodHours);

    /// <summary>Secondary control may hold a unit a little above its minimum, which must not put off a stop.</summary>
    private double StopTopMw => _unit.MinMw + (FallMwPerHour * Math.Min(PeriodHours, 0.25));

    /// <summary>A unit is led down to its minimum for a stop. A period's output is a mean where the period is long.</summary>
    private double StopFromMw => Math.Max(
        _unit.MinMw + (PeriodHours > 0.25 ? FallMwPerHour * (PeriodHours - 0.25) * 2 / 3 : 0),
        Status.Phase == UnitPhase.On && !_announced[0] ? StopTopMw : 0);

    /// <summary>The first period in which the unit could be ordered to stop, or to start.</summary>
    private int EarliestChange => Status switch
    {
        { IsHeld: true } or { Phase: UnitPhase.Tripped } => int.MaxValue,
        { Phase: UnitPhase.Off } => PeriodsFor(_unit.MinDownHours - AgeHours),
        { Phase: UnitPhase.Stopping } =>
            Math.Max(1, PeriodsFor(Math.Max(Status.OutputMw / TrajectoryMwPerHour, _unit.MinDownHours - AgeHours))),
        { Phase: UnitPhase.Starting } => Math.Max(1, PeriodsFor(Math.Max(HoursToMinimum(Status.OutputMw), _unit.MinUpHours - AgeHours))),
        _ => PeriodsFor(_unit.MinUpHours - AgeHours),
    };

    /// <param name="prices">Null if changes cost nothing, as when nothing has been announced.</param>
    public UnitRule RuleAt(int t, Priorities? prices)
    {
        var (leastMw, mostMw) = ReachBy((t + 1) * PeriodHours);
        if (t < EarliestChange && !(Status is { IsCommitted: true, IsHeld: false } && IsOut(t, t + 1)))
        {
            return !Status.IsCommitted ? new UnitRule { Commitment = Commitment.Off }
                : leastMw == mostMw ? new UnitRule { Commitment = Commitment.On, MinMw = mostMw, MaxMw = mostMw }
                : new UnitRule { Commitment = Commitment.On };
        }

        return prices is null ? UnitRule.Free : ChangeAt(t, prices);
    }

    /// <summary>
    /// The outputs that a committed unit can have this long from now. It has no choice while it is held or below its minimum.
    /// </summary>
    public (double LeastMw, double MostMw) ReachBy(double hours)
    {
        if (Status.Phase == UnitPhase.On)
        {
            return Status.IsHeld || hours == 0 ? (RunningMw, RunningMw)
                : (Math.Max(_unit.MinMw, RunningMw - (FallMwPerHour * hours)),
                    Math.Min(_unit.MaxMw, RunningMw + (_unit.RampMwPerHour * hours)));
        }

        var mostMw = RisenMw(Status.Phase == UnitPhase.Starting ? Math.Max(0, Status.OutputMw) : 0, hours);
        var leastMw = Math.Min(_unit.MinMw, mostMw);
        return (leastMw, Status.IsHeld ? leastMw : mostMw);
    }

    /// <summary>What the unit still gives this long from now, if it is stopping or is ordered to now.</summary>
    public double FadingMw(double hours) =>
        Status.IsSynchronised && hours > 0 ? Math.Max(0, Status.OutputMw - (TrajectoryMwPerHour * hours)) : Status.OutputMw;

    /// <summary>What must be ordered now for the unit to follow a schedule.</summary>
    public UnitOrder OrderFor(UnitSchedule schedule)
    {
        bool? run = Status switch
        {
            { IsHeld: true } => null,
            { Phase: UnitPhase.Off } when schedule.On[0] => true,
            { IsCommitted: true } when !schedule.On[0] => false,
            _ => null,
        };
        var takesSetPoint = !Status.IsHeld && (run ?? Status.IsCommitted);
        var isLedDown = Status.Phase == UnitPhase.On && ReachBy((schedule.On.Count - 1) * PeriodHours).LeastMw > StopFromMw;
        var isOffPlan = (schedule.On[^1] != _announced[^1] && !(isLedDown && schedule.On[^1])) || (run == true && !_announced[0]);
        return new UnitOrder(run, takesSetPoint ? Math.Clamp(schedule.OutputMw[0], _unit.MinMw, _unit.MaxMw) : null, isOffPlan);
    }

    private UnitRule ChangeAt(int t, Priorities prices)
    {
        var sizeMwh = Math.Max(1, _unit.MaxMw) * PeriodHours;
        var isStart = !_announced[t] && !Status.IsCommitted;

        // A plan's start is ordered ahead of its period, by its trajectory in whole quarters of an hour.
        var noticeHours = (t * PeriodHours) - _lateHours - (isStart ? Math.Ceiling(4 * HoursToMinimum(0)) / 4 : 0);
        var isShort = noticeHours < NoticeHours - SlackHours;
        if (!isShort && _horizon.TimeOf(t) >= _announcedUntil)
        {
            return UnitRule.Free;
        }

        if (_announced[t])
        {
            return new UnitRule { OffCost = sizeMwh * (isShort ? prices.ShortNoticePerMwh : prices.ChangePerMwh) };
        }

        return !isShort ? new UnitRule { OnCost = sizeMwh * prices.ChangePerMwh }
            : isStart ? new UnitRule { OnCost = sizeMwh * prices.ShortNoticePerMwh }
            : new UnitRule { OnCost = sizeMwh * prices.LateStopPerMwh, OutputCostPerMwh = prices.LateStopPerMwh };
    }

    private bool IsWanted(CommitmentPlan? plan, int index, int t)
    {
        if (IsOut(t, t + 1) || _unit.MustRun || plan is null)
        {
            return !IsOut(t, t + 1) && (_unit.MustRun || Status.IsCommitted);
        }

        // A unit is at its minimum when the plan's period begins. It does not stop if it could not be back in time.
        var ahead = _horizon.Period < plan.Period ? 1 + StartPeriods : 1;
        var backBy = Status.IsCommitted ? PeriodsFor(_unit.MinDownHours) : 0;
        return plan.IsOnWithin(index, _horizon.TimeOf(t), _horizon.TimeOf(Math.Max(t + ahead, backBy)));
    }

    private bool IsOut(int from, int to) =>
        _unit.Outages.Any(outage => outage.From < _horizon.TimeOf(to) && outage.To > _horizon.TimeOf(from));

    /// <summary>The most that a starting unit gives after this long.</summary>
    private double RisenMw(double fromMw, double hours) => hours <= HoursToMinimum(fromMw)
        ? fromMw + (hours > 0 ? TrajectoryMwPerHour * hours : 0)
        : Math.Min(_unit.MaxMw, Math.Max(fromMw, _unit.MinMw) + (_unit.RampMwPerHour * (hours - HoursToMinimum(fromMw))));

    private double HoursToMinimum(double fromMw) => fromMw >= _unit.MinMw ? 0 : (_unit.MinMw - fromMw) / TrajectoryMwPerHour;

    private int PeriodsFor(double hours) => hours > 0 ? (int)Math.Min(Math.Ceiling((hours / PeriodHours) - 1e-9), 1e6) : 0;
}
