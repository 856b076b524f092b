using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>What a store can do from its measured charge. One that takes no orders goes on as it is until it is empty or full.</summary>
internal sealed class StoreCourse(Plant plant, Store store, StoreState state, StoreGoal goal, double periodHours) : IFlexibleCourse
{
    public Plant Plant => plant;

    /// <summary>A held store's output is taken off its bus's load.</summary>
    public DispatchProblem AddTo(DispatchProblem problem)
    {
        var modelled = store.Between(state.EnergyMwh, goal.FinalMwh, state.IsHeld);
        IReadOnlyList<double>[] loadMw = [.. problem.LoadMw];
        var bus = problem.Network.IndexOf(store.Bus);
        loadMw[bus] = [.. loadMw[bus].Select((mw, t) => mw - HeldMw(t))];
        return problem with
        {
            LoadMw = loadMw,
            Stores = [.. problem.Stores, modelled],
            FinalValues = [.. problem.FinalValues ?? [], state.IsHeld ? [] : goal.Value],
        };
    }

    public FlexibleOffer OfferIn(Schedule schedule, int t)
    {
        if (state.IsHeld)
        {
            return FlexibleOffer.At(plant, HeldMw(t));
        }

        var planned = schedule.Stores[plant.Index];
        var mw = planned.OutputMw[t];
        var (leastMw, mostMw) = store.RangeFor(t == 0 ? state.EnergyMwh : planned.EnergyMwh[t - 1], periodHours);
        return new FlexibleOffer(plant, new MwRange(Math.Min(leastMw, mw), Math.Max(mostMw, mw)), mw);
    }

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
