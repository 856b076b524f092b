using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>What a schedule leaves for the AC loop to choose in each of its periods.</summary>
/// <param name="problem">With the units as the case gives them.</param>
internal sealed class ScheduledInstants(
    NetworkAnalysis now, DispatchProblem problem, IReadOnlyList<UnitCourse> courses, IReadOnlyList<IFlexibleCourse> flexibles,
    Ratings ratings, Schedule schedule)
{
    /// <param name="demandMw">By bus.</param>
    public Instant At(int t, IReadOnlyList<double> demandMw) => new(
        [.. schedule.Units.Select((unit, index) => OfferOf(problem.Units[index], courses[index], unit, t))],
        [.. problem.Outlook.ForecastMw.Zip(problem.FarmMinMw!, (most, least) => new MwRange(least[t], most[t]))],
        [.. schedule.Farms.Select(farm => farm.ScheduledMw[t])],
        demandMw,
        [.. demandMw.Zip(now.State.Buses, (mw, bus) => new MwRange(0, bus.IsHeld ? 0 : Math.Max(0, mw)))],
        branch => ratings.AllowedMva(branch, problem.Outlook.Period * (t + 1)))
    {
        Flexibles = [.. flexibles.Select(course => course.OfferIn(schedule, t))],
        ShedsForVoltagePu = 0,
    };

    private UnitOffer OfferOf(Unit unit, UnitCourse course, UnitSchedule planned, int t)
    {
        if (!planned.On[t])
        {
            var isFading = course.Status.Phase == UnitPhase.Stopping || t == 0;
            return UnitOffer.At(isFading ? course.FadingMw((t + 1) * problem.PeriodHours) : 0, holdsVoltage: false);
        }

        var mw = planned.OutputMw[t];
        if (mw < unit.MinMw || course.Status.IsHeld)
        {
            return UnitOffer.At(mw, holdsVoltage: true);
        }

        var (leastMw, mostMw) = t == 0 ? course.ReachBy(problem.PeriodHours) : (unit.MinMw, unit.MaxMw);
        return new UnitOffer(new MwRange(leastMw, mostMw), WindowOf(unit, planned, t), mw, HoldsVoltage: true);
    }

    /// <summary>The outputs that keep the unit's reserve, and its next period within reach.</summary>
    private MwRange WindowOf(Unit unit, UnitSchedule planned, int t)
    {
        var mw = planned.OutputMw[t];
        if (problem.Settings.Security == SecurityKind.NMinus1)
        {
            // The AC loop knows nothing of outages, so a secure schedule is left only for a limit.
            return MwRange.At(mw);
        }

        var lowMw = unit.MinMw + planned.ReserveDownMw[t];
        var highMw = unit.MaxMw - planned.ReserveUpMw[t];
        if (t + 1 < planned.On.Count)
        {
            var fallMw = (unit.RampDownMwPerHour ?? unit.RampMwPerHour) * problem.PeriodHours;
            lowMw = Math.Max(lowMw, planned.OutputMw[t + 1] - (unit.RampMwPerHour * problem.PeriodHours));
            highMw = Math.Min(highMw, planned.On[t + 1] ? planned.OutputMw[t + 1] + fallMw : mw);
        }

        return new MwRange(Math.Min(lowMw, mw), Math.Max(highMw, mw));
    }
}
