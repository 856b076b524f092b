using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>What a store can do from its measured charge. One that takes no orders goes on as it is until it is empty or full.</summary>
internal sealed class StoreCourse(Store store, StoreState state, StoreGoal goal, double periodHours)
{
    /// <summary>A held store has no choices, so the model gives it no power.</summary>
    public Store Modelled => state.IsHeld
        ? store with { InitialMwh = state.EnergyMwh, FinalMwh = 0, PowerMw = 0, ChargeMw = 0 }
        : store with { InitialMwh = state.EnergyMwh, FinalMwh = goal.FinalMwh };

    /// <summary>Its output is no choice, so it is taken off its bus's load.</summary>
    public static DispatchProblem Pose(DispatchProblem problem, IReadOnlyList<StoreCourse> courses)
    {
        IReadOnlyList<double>[] loadMw = [.. problem.LoadMw];
        foreach (var course in courses)
        {
            var bus = problem.Network.IndexOf(course.Modelled.Bus);
            loadMw[bus] = [.. loadMw[bus].Select((mw, t) => mw - course.HeldMw(t))];
        }

        return problem with
        {
            LoadMw = loadMw,
            Stores = [.. courses.Select(course => course.Modelled)],
            FinalValues = [.. courses.Select(course => course.FinalValue)],
        };
    }

    private IReadOnlyList<EnergyStep> FinalValue => state.IsHeld ? [] : goal.Value;

    /// <summary>What a period of its schedule leaves for the AC loop.</summary>
    public StoreOffer OfferIn(StoreSchedule planned, int t)
    {
        if (state.IsHeld)
        {
            return StoreOffer.At(HeldMw(t));
        }

        var mw = planned.OutputMw[t];
        var (leastMw, mostMw) = store.RangeFor(t == 0 ? state.EnergyMwh : planned.EnergyMwh[t - 1], periodHours);
        return new StoreOffer(new MwRange(Math.Min(leastMw, mw), Math.Max(mostMw, mw)), mw);
    }

    /// <summary>The outputs that it can keep up from now for so long.</summary>
    public MwRange ReachFor(double hours)
    {
        var (leastMw, mostMw) = store.RangeFor(state.EnergyMwh, hours);
        var range = new MwRange(leastMw, mostMw);
        return state.IsHeld ? MwRange.At(range.Nearest(SteadyMw)) : range;
    }

    /// <summary>A locked store is on its way to the operator's set point.</summary>
    private double SteadyMw => state is { IsLocked: true, IsTripped: false, TargetMw: { } mw } ? mw : state.OutputMw;

    private double HeldMw(int t)
    {
        double GivenMwh(double hours) => hours == 0 ? 0 : ReachFor(hours).MostMw * hours;
        return state.IsHeld ? (GivenMwh((t + 1) * periodHours) - GivenMwh(t * periodHours)) / periodHours : 0;
    }
}

/// <summary>What a store can do at an instant. It leaves its scheduled output only for a limit.</summary>
internal sealed record StoreOffer(MwRange Range, double ScheduledMw)
{
    public static StoreOffer At(double mw) => new(MwRange.At(mw), mw);

    public PowerControl ControlAt(int bus, Priorities prices)
    {
        double[] cornersMw = [Range.LeastMw, ScheduledMw, Range.MostMw];
        var cost = cornersMw.Select(mw => Math.Round(mw, 6)).Distinct()
            .Select(mw => new CostPoint(mw, prices.ShortNoticePerMwh * Math.Abs(mw - ScheduledMw)));
        return new PowerControl(bus, [.. cost], ScheduledMw);
    }
}
