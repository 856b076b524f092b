using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>What one unit may do in each period, from its data, its state and its rules. Durations are in periods.</summary>
internal sealed class UnitLimits
{
    public UnitLimits(DispatchProblem problem, int index)
    {
        Unit = problem.Units[index];
        Bus = problem.Network.IndexOf(Unit.Bus);
        ReserveWithinRamps = problem.ReserveWithinRamps;
        var (count, hours) = (problem.PeriodCount, problem.PeriodHours);
        Rules = problem.Rules?[index] ?? Arrays.Of(count, _ => UnitRule.Free);
        int InPeriods(double duration) => (int)Math.Clamp(Math.Ceiling((duration / hours) - 1e-9), 0, count + 1);
        (MinUp, MinDown) = Unit.MustRun ? (1, 1) : (Math.Max(1, InPeriods(Unit.MinUpHours)), Math.Max(1, InPeriods(Unit.MinDownHours)));
        var held = InPeriods(Unit.InitiallyOn ? Unit.MinUpHours - Unit.InitialHours : Unit.MinDownHours + Unit.InitialHours);

        MaxMw = Arrays.Of(count, t => Rules[t].MaxMw ?? Math.Max(Unit.MaxMw, Rules[t].MinMw ?? 0));
        MinMw = Arrays.Of(count, t => Math.Min(Rules[t].MinMw ?? Unit.MinMw, MaxMw[t]));
        var (upMw, downMw) = (Unit.RampMwPerHour * hours, (Unit.RampDownMwPerHour ?? Unit.RampMwPerHour) * hours);
        StartMw = Arrays.Of(count, t => EdgeMw(Unit.StartupMw, upMw, MinMw[t]));
        StopMw = Arrays.Of(count, t => EdgeMw(Unit.ShutdownMw, downMw, t == 0 ? Unit.MinMw : MinMw[t - 1]));

        (Fixed, Trips) = (new Commitment[count], new bool[count]);
        var isIsolated = problem.Network.Buses[Bus].Type == BusType.Isolated;
        for (var t = 0; t < count; t++)
        {
            var (from, to) = (problem.Outlook.TimeOf(t), problem.Outlook.TimeOf(t + 1));
            var isOut = Unit.Outages.Any(outage => outage.From < to && outage.To > from);
            var cannotStop = Unit.InitiallyOn && (t < held || Unit.InitialMw > StopMw[t] + (t == 0 ? 0 : t * downMw));
            Trips[t] = isIsolated || Rules[t].Commitment == Commitment.Off
                || (isOut && (cannotStop || Rules.Take(t).Any(rule => rule.Commitment == Commitment.On)));
            Fixed[t] = Trips[t] || isOut ? Commitment.Off : Unit.MustRun ? Commitment.On : Rules[t].Commitment;
            StopMw[t] = Trips[t] ? double.PositiveInfinity : StopMw[t];
        }

        IsOrderedOn = [.. Fixed.Select(state => state == Commitment.On)];
        HoldInitialState(Unit.InitiallyOn && Unit.InitialMw > StopMw[0] + 1e-9 ? Math.Max(1, held) : held);
        (RampUpMw, RampDownMw) = RampsThatReachTheBounds(upMw, downMw);
    }

    public Unit Unit { get; }

    public int Bus { get; }

    public bool ReserveWithinRamps { get; }

    public IReadOnlyList<UnitRule> Rules { get; }

    public int MinUp { get; }

    public int MinDown { get; }

    public Commitment[] Fixed { get; }

    /// <summary>The unit is off in this period, whatever its minimum up time and its ramp.</summary>
    public bool[] Trips { get; }

    /// <summary>The unit is on in this period, whatever its minimum down time.</summary>
    public bool[] IsOrderedOn { get; }

    public double[] MinMw { get; }

    public double[] MaxMw { get; }

    /// <summary>Into this period.</summary>
    public double[] RampUpMw { get; }

    /// <summary>Into this period.</summary>
    public double[] RampDownMw { get; }

    /// <summary>The most output in this period, if the unit starts in it.</summary>
    public double[] StartMw { get; }

    /// <summary>The most output in the period before, if the unit stops in this one.</summary>
    public double[] StopMw { get; }

    public double ReserveUpMw(int t) => Math.Min(Unit.ReserveUpMaxMw, MaxMw[t] - MinMw[t]);

    public double ReserveDownMw(int t) => Math.Min(Unit.ReserveDownMaxMw, MaxMw[t] - MinMw[t]);

    /// <summary>As <see cref="StartMw"/>, for output and upward reserve together.</summary>
    public double StartTopMw(int t) => StartMw[t] + (ReserveWithinRamps ? 0 : ReserveUpMw(t));

    /// <summary>As <see cref="StopMw"/>, for output and upward reserve together.</summary>
    public double StopTopMw(int t) =>
        ReserveWithinRamps ? Math.Max(StopMw[t], Unit.ShutdownMw ?? 0) : StopMw[t] + ReserveUpMw(t - 1);

    private double EdgeMw(double? limitMw, double rampMw, double minMw) =>
        Math.Clamp(limitMw ?? rampMw, minMw, ReserveWithinRamps ? minMw + rampMw : double.PositiveInfinity);

    private void HoldInitialState(int periods)
    {
        var (state, opposite) = Unit.InitiallyOn ? (Commitment.On, Commitment.Off) : (Commitment.Off, Commitment.On);
        for (var t = 0; t < Math.Min(periods, Fixed.Length) && Fixed[t] != opposite; t++)
        {
            Fixed[t] = state;
        }
    }

    // A measured output or a rule may lie further from the next period's bounds than one ramp. That step is then allowed.
    private (double[] Up, double[] Down) RampsThatReachTheBounds(double upMw, double downMw)
    {
        var (up, down) = (new double[Fixed.Length], new double[Fixed.Length]);
        var (lowestMw, highestMw) = (Unit.InitialMw ?? double.NegativeInfinity, Unit.InitialMw ?? double.PositiveInfinity);
        for (var t = 0; t < Fixed.Length; t++)
        {
            var wasOff = t == 0 ? !Unit.InitiallyOn : Fixed[t - 1] == Commitment.Off;
            up[t] = wasOff ? upMw : Math.Max(upMw, MinMw[t] - highestMw);
            down[t] = wasOff ? downMw : Math.Max(downMw, lowestMw - MaxMw[t]);
            lowestMw = wasOff ? MinMw[t] : Math.Max(MinMw[t], lowestMw - down[t]);
            highestMw = Math.Min(MaxMw[t], wasOff ? StartMw[t] : highestMw + up[t]);
        }

        return (up, down);
    }
}
