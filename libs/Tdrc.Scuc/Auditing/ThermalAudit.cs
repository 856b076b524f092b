using Tdrc.Cases;

namespace Tdrc.Scuc;

/// <summary>Follows one thermal unit through its schedule.</summary>
internal sealed class ThermalAudit(ThermalUnit unit, ThermalSchedule run, Findings findings)
{
    private IEnumerable<int> Periods => Enumerable.Range(0, run.On.Count);

    public void Check()
    {
        var periodsInState = Math.Abs(unit.InitialPeriods);
        foreach (var t in Periods)
        {
            if (IsOn(t) != IsOn(t - 1))
            {
                findings.Require(
                    periodsInState >= (IsOn(t) ? unit.MinDown : unit.MinUp), unit.Name, t, "it switches before its minimum time");
                periodsInState = 0;
            }

            periodsInState++;
            findings.Require((unit.FixedOn[t] ?? IsOn(t)) == IsOn(t), unit.Name, t, "it does not keep its fixed commitment");
            CheckOutput(t);
            CheckRamps(t);
        }
    }

    public double ProductionCost() => Periods.Where(IsOn).Sum(t =>
    {
        // A convex curve is the highest of its pieces' lines.
        var curve = unit.Curves[t];
        return curve.Zip(curve.Skip(1), (from, to) =>
            double.Lerp(from.CostPerHour, to.CostPerHour, (run.OutputMw[t] - from.Mw) / (to.Mw - from.Mw)))
            .DefaultIfEmpty(curve[0].CostPerHour).Max();
    });

    /// <summary>A start pays the cheapest category that the time since any earlier stop falls into, and else the last.</summary>
    public double StartupCost()
    {
        List<int> stops = [.. Periods.Where(t => IsOn(t - 1) && !IsOn(t))];
        if (unit.InitialPeriods < 0)
        {
            stops.Add(unit.InitialPeriods);
        }

        return Periods.Where(t => IsOn(t) && !IsOn(t - 1)).Sum(t => stops
            .Select(stop => unit.Startups.LastOrDefault(category => category.Delay <= t - stop))
            .OfType<StartupCategory>().Append(unit.Startups[^1]).Min(category => category.Cost));
    }

    private bool IsOn(int t) => t < 0 ? unit.InitialPeriods > 0 : run.On[t];

    private double OutputMw(int t) => t < 0 ? unit.InitialMw : run.OutputMw[t];

    private double HeldMw(int t) => t < 0 ? 0 : run.ReserveMw.Values.Sum(mw => mw[t]);

    private void AtMost(double mw, double limitMw, int t, string what) =>
        findings.Within(mw, double.NegativeInfinity, limitMw, unit.Name, t, what);

    private void CheckOutput(int t)
    {
        var (leastMw, mostMw) = IsOn(t) ? (unit.MinMw(t), unit.MaxMw(t)) : (0, 0);
        findings.Within(OutputMw(t), leastMw, mostMw, unit.Name, t, "output");
        AtMost(OutputMw(t) + HeldMw(t), mostMw, t, "output with reserve");
        foreach (var (reserve, mw) in run.ReserveMw)
        {
            findings.Within(mw[t], 0, unit.Eligibility.GetValueOrDefault(reserve)?[t] == true ? mostMw : 0, unit.Name, t, "reserve");
        }

        if (IsOn(t) && !IsOn(t - 1))
        {
            AtMost(OutputMw(t) + HeldMw(t), unit.StartupMw, t, "output at a start");
        }

        if (!IsOn(t) && IsOn(t - 1))
        {
            AtMost(OutputMw(t - 1), unit.ShutdownMw, t, "output before a stop");
        }
    }

    private void CheckRamps(int t)
    {
        if (t == 0 && !IsOn(-1))
        {
            return;
        }

        if (t > 0 && Math.Abs(unit.MinMw(t) - unit.MinMw(t - 1)) >= 1e-7)
        {
            AtMost(OutputMw(t) + HeldMw(t) - OutputMw(t - 1), IsOn(t - 1) ? unit.RampUpMw : unit.StartupMw, t, "rise");
            AtMost(OutputMw(t - 1) + HeldMw(t - 1) - OutputMw(t), IsOn(t) ? unit.RampDownMw : unit.ShutdownMw, t, "fall");
            return;
        }

        // A unit that is off counts as standing at its least output.
        var nowMw = IsOn(t) ? OutputMw(t) : unit.MinMw(t);
        var beforeMw = IsOn(t - 1) ? OutputMw(t - 1) : unit.MinMw(t);
        AtMost(nowMw + HeldMw(t) - beforeMw, unit.RampUpMw, t, "rise");
        AtMost(beforeMw + HeldMw(t - 1) - nowMw, unit.RampDownMw, t, "fall");
    }
}
