using Tdrc.Cases;
using Tdrc.Dispatch;

namespace Tdrc.Operations;

/// <summary>What a flexible plant can do from its present state. This is all that the operating problem knows of it.</summary>
internal interface IFlexibleCourse
{
    Plant Plant { get; }

    /// <summary>The problem with this plant after those that it has.</summary>
    DispatchProblem AddTo(DispatchProblem problem);

    /// <summary>What a period of that problem's schedule leaves for the AC loop.</summary>
    FlexibleOffer OfferIn(Schedule schedule, int t);

    /// <summary>The outputs that it can keep up from now for so long.</summary>
    MwRange ReachFor(double hours);
}

/// <summary>What a flexible plant can do at an instant. It leaves its scheduled output only for a limit.</summary>
internal sealed record FlexibleOffer(Plant Plant, MwRange Range, double ScheduledMw)
{
    public static FlexibleOffer At(Plant plant, double mw) => new(plant, MwRange.At(mw), mw);

    public PowerControl ControlIn(Network network, Priorities prices)
    {
        double[] cornersMw = [Range.LeastMw, ScheduledMw, Range.MostMw];
        var cost = cornersMw.Select(mw => Math.Round(mw, 6)).Distinct()
            .Select(mw => new CostPoint(mw, prices.ShortNoticePerMwh * Math.Abs(mw - ScheduledMw)));
        return new PowerControl(network.IndexOf(Plant.Bus), [.. cost], ScheduledMw);
    }
}

/// <summary>The courses of every kind, in the order of <see cref="GridCase.Plants"/>.</summary>
internal static class FlexibleCourses
{
    public static IFlexibleCourse[] OfPlan(NetworkAnalysis now, Outlook outlook) => OfStores(now, outlook, StoreGoal.OfPlan(now.Grid));

    public static IFlexibleCourse[] OfLookAhead(NetworkAnalysis now, Outlook outlook, Announcement? plan) =>
        OfStores(now, outlook, StoreGoal.OfLookAhead(now.Grid, now.State, plan, outlook.TimeOf(outlook.PeriodCount)));

    private static IFlexibleCourse[] OfStores(NetworkAnalysis now, Outlook outlook, StoreGoal[] goals) =>
    [
        .. now.Grid.Plants.Where(plant => plant.Kind == Plant.Store).Select(plant => new StoreCourse(
            plant, now.Grid.Stores[plant.Index], now.State.Stores[plant.Index], goals[plant.Index], outlook.Period.TotalHours)),
    ];
}
