using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <summary>Walks one unit through the horizon, checking each step and adding up its costs.</summary>
internal sealed class UnitAudit(DispatchProblem problem, int index, UnitSchedule plan, Findings findings)
{
    private const double Instant = 1e-9;

    private readonly Unit _unit = problem.Units[index];
    private readonly double _hours = problem.PeriodHours;

    public double EnergyCost { get; private set; }

    public double NoLoadCost { get; private set; }

    public double StartupCost { get; private set; }

    public double ShutdownCost { get; private set; }

    public double ReserveUpCost { get; private set; }

    public double ReserveDownCost { get; private set; }

    public double RuleCost { get; private set; }

    private double RiseMw => _unit.RampMwPerHour * _hours;

    private double FallMw => (_unit.RampDownMwPerHour ?? _unit.RampMwPerHour) * _hours;

    private bool IsIsolated => problem.Network.Buses[problem.Network.IndexOf(_unit.Bus)].Type == BusType.Isolated;

    public void Check()
    {
        var (wasOn, hoursInState) = (_unit.InitiallyOn, Math.Abs(_unit.InitialHours));
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            var (isOn, where) = (plan.On[t], $"unit {_unit.Id}, period {t + 1}");
            var mustBeOff = IsIsolated || Rule(t).Commitment == Commitment.Off || IsOnOutage(t);
            var mustBeOn = !mustBeOff && (_unit.MustRun || Rule(t).Commitment == Commitment.On);
            findings.Require(isOn ? !mustBeOff : !mustBeOn, where, isOn ? "it must be off" : "it must be on");
            CheckOutput(t, where);
            if (isOn && !wasOn)
            {
                findings.Require(mustBeOn || hoursInState >= _unit.MinDownHours - Instant, where, "it starts within its minimum down time");
                findings.AtMost(Rising(t), EdgeMw(_unit.StartupMw, RiseMw, MinMw(t)), where, "the start-up limit");
                StartupCost += _unit.StartupSteps.Where(step => hoursInState >= step.HoursOff - Instant)
                    .Select(step => step.Cost).Append(_unit.StartupCost).Max();
            }
            else if (wasOn && !isOn)
            {
                CheckStop(t, hoursInState, where);
                ShutdownCost += _unit.ShutdownCost;
            }
            else if (isOn && OutputBefore(t) is { } beforeMw)
            {
                // A step longer than the ramp is allowed only where the bounds of this period or an earlier one call for it.
                var (lowestMw, highestMw) = ReachBefore(t);
                findings.AtMost(Rising(t) - beforeMw, Math.Max(RiseMw, MinMw(t) - highestMw), where, "the upward ramp");
                findings.AtMost(beforeMw - plan.OutputMw[t], Math.Max(FallMw, lowestMw - MaxMw(t)), where, "the downward ramp");
            }

            (wasOn, hoursInState) = (isOn, isOn == wasOn ? hoursInState + _hours : _hours);
        }
    }

    private void CheckOutput(int t, string where)
    {
        var (on, mw, upMw, downMw) = (plan.On[t], plan.OutputMw[t], plan.ReserveUpMw[t], plan.ReserveDownMw[t]);
        findings.AtMost(mw + upMw, on ? MaxMw(t) : 0, where, "the maximum output");
        findings.AtMost(on ? MinMw(t) : 0, mw - downMw, where, "the minimum output");
        findings.Within(upMw, 0, _unit.ReserveUpMaxMw, where, "the upward reserve limit");
        findings.Within(downMw, 0, _unit.ReserveDownMaxMw, where, "the downward reserve limit");
        if (on)
        {
            EnergyCost += _hours * CostPerHour(mw);
            NoLoadCost += _hours * _unit.NoLoadCostPerHour;
            ReserveUpCost += _hours * _unit.ReserveUpCostPerMwh * upMw;
            ReserveDownCost += _hours * _unit.ReserveDownCostPerMwh * downMw;
            RuleCost += Rule(t).OnCost + (_hours * Rule(t).OutputCostPerMwh * mw);
        }
        else
        {
            RuleCost += Rule(t).OffCost;
        }
    }

    private void CheckStop(int t, double hoursOn, string where)
    {
        var limitMw = EdgeMw(_unit.ShutdownMw, FallMw, t == 0 ? _unit.MinMw : MinMw(t - 1));
        var tooSoon = _unit.InitiallyOn
            && (_unit.InitialHours + (t * _hours) < _unit.MinUpHours - Instant || _unit.InitialMw > limitMw + (t == 0 ? 0 : t * FallMw));
        var wasOrderedOn = Enumerable.Range(0, t).Any(before => Rule(before).Commitment == Commitment.On);
        if (IsIsolated || Rule(t).Commitment == Commitment.Off || (IsOnOutage(t) && (tooSoon || wasOrderedOn)))
        {
            return;
        }

        findings.Require(_unit.MustRun || hoursOn >= _unit.MinUpHours - Instant, where, "it stops within its minimum up time");
        findings.AtMost(OutputBefore(t) ?? 0, limitMw, where, "the shut-down limit");
        if (t > 0)
        {
            findings.AtMost(Rising(t - 1), Math.Max(limitMw, _unit.ShutdownMw ?? 0), where, "the shut-down limit with reserve");
        }
    }

    // A convex curve is the highest of its pieces' lines.
    private double CostPerHour(double mw) => _unit.CostCurve switch
    {
        [] => _unit.EnergyCostPerMwh * mw,
        [var only] => only.CostPerHour,
        var curve =>
            curve.Zip(curve.Skip(1), (a, b) => a.CostPerHour + ((mw - a.Mw) * (b.CostPerHour - a.CostPerHour) / (b.Mw - a.Mw))).Max(),
    };

    private (double LowestMw, double HighestMw) ReachBefore(int period)
    {
        var (lowestMw, highestMw) = (_unit.InitialMw ?? double.NegativeInfinity, _unit.InitialMw ?? double.PositiveInfinity);
        var isOff = !_unit.InitiallyOn;
        var isHeldOff = isOff;
        for (var t = 0; t < period; t++)
        {
            lowestMw = isOff ? MinMw(t) : Math.Clamp(lowestMw - FallMw, MinMw(t), MaxMw(t));
            highestMw = Math.Clamp(isOff ? EdgeMw(_unit.StartupMw, RiseMw, MinMw(t)) : highestMw + RiseMw, MinMw(t), MaxMw(t));
            isHeldOff &= !plan.On[t] && (t * _hours) - _unit.InitialHours < _unit.MinDownHours - Instant;
            isOff = isHeldOff || Rule(t).Commitment == Commitment.Off || IsOnOutage(t);
        }

        return (lowestMw, highestMw);
    }

    private double EdgeMw(double? givenMw, double rampMw, double minMw) =>
        Math.Max(minMw, problem.ReserveWithinRamps ? Math.Min(givenMw ?? rampMw, minMw + rampMw) : givenMw ?? rampMw);

    private double Rising(int t) => plan.OutputMw[t] + (problem.ReserveWithinRamps ? plan.ReserveUpMw[t] : 0);

    private double? OutputBefore(int t) => t == 0 ? _unit.InitialMw : plan.OutputMw[t - 1];

    private UnitRule Rule(int t) => problem.Rules?[index][t] ?? UnitRule.Free;

    private double MaxMw(int t) => Rule(t).MaxMw ?? Math.Max(_unit.MaxMw, Rule(t).MinMw ?? 0);

    private double MinMw(int t) => Math.Min(MaxMw(t), Rule(t).MinMw ?? _unit.MinMw);

    private bool IsOnOutage(int t) =>
        _unit.Outages.Any(outage => outage.To > problem.Outlook.TimeOf(t) && outage.From < problem.Outlook.TimeOf(t + 1));
}
