using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Scada.ControlRoom.Charts;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Dispatch;

internal static class PlanCharts
{
    private static readonly (string Name, int Colour)[] Tiers =
        [("Cheapest third", Colours.Generation), ("Middle third", Colours.MiddleGeneration), ("Dearest third", Colours.DearGeneration)];

    /// <summary>The units by energy cost, in thirds of the fleet's capacity, with wind and then the stores on top.</summary>
    public static ChartData Stack(Plan plan, GridCase grid, ChartSeries actual, long nowMs)
    {
        var (fleetMw, belowMw) = (grid.Units.Sum(unit => unit.MaxMw), 0.0);
        Dictionary<string, int> tierOf = [];
        foreach (var unit in grid.Units.OrderBy(unit => unit.EnergyCostPerMwh))
        {
            tierOf[unit.Id] = Math.Min(2, (int)(3 * belowMw / fleetMw));
            belowMw += unit.MaxMw;
        }

        var floor = new double[plan.LoadMw.Count];
        List<ChartSeries> series =
        [
            .. Tiers.Select((tier, index) => Layer(
                tier.Name, tier.Colour, plan.Units.Where(unit => tierOf.GetValueOrDefault(unit.UnitId) == index).Select(unit => unit.PMw))),
            Layer("Wind", Colours.Wind, plan.ScheduledWind.Select(farm => farm.Mw)),
        ];
        if (plan.Stores.Count > 0)
        {
            var chargeMw = plan.Stores.Select(store => store.PMw.Select(mw => Math.Max(0, -mw)).ToArray()).Total(floor.Length);
            series.Add(Layer("Stores", Colours.Stores, plan.Stores.Select(store => store.PMw.Select(mw => Math.Max(0, mw)).ToArray())));
            series.Add(plan.Series(
                "Load and charging", Stroke.Dashed, Colours.Load, plan.LoadMw.Zip(chargeMw, (load, charge) => load + charge)));
        }

        return Over(plan, "MW", nowMs, [.. series, actual]);

        ChartSeries Layer(string name, int tone, IEnumerable<IReadOnlyList<double>> parts)
        {
            var layer = parts.Total(floor.Length).Zip(floor, (mw, under) => (mw, under, High: under + mw)).ToList();
            floor = [.. layer.Select(period => period.High)];
            return ChartSeries.OfPeriods(name, Stroke.Layer, tone, plan.StartMs, plan.PeriodMinutes, layer);
        }
    }

    public static ChartData Reserves(Plan plan, long nowMs) => Over(plan, "MW", nowMs,
    [
        plan.Series("Up", Stroke.Line, Colours.ReserveUp, plan.ReserveUpMw()),
        plan.Series("Up required", Stroke.Dashed, Colours.ReserveUp, plan.ReserveUpRequiredMw),
        plan.Series("Down", Stroke.Line, Colours.ReserveDown, plan.ReserveDownMw().Select(mw => -mw)),
        plan.Series("Down required", Stroke.Dashed, Colours.ReserveDown, plan.ReserveDownRequiredMw.Select(mw => -mw)),
    ]);

    public static int ColourOfStore(int index) => (Colours.Stores + index) % Colours.Count;

    /// <summary>Each store's plan, and what it has really held.</summary>
    public static ChartData Stored(Plan plan, IEnumerable<ChartSeries> actual, long nowMs) => Over(plan, "MWh", nowMs,
    [
        .. plan.Stores.Select((store, index) => new ChartSeries(
            $"{store.StoreId} planned",
            Stroke.Dashed,
            ColourOfStore(index),
            [.. store.EnergyMwh.Select((mwh, period) => new ChartPoint(plan.TimeOf(period + 1), mwh))])),
        .. actual,
    ]);

    /// <summary>What the plan expects of the system's totals, to go with their measured lines.</summary>
    public static ChartSeries[] Supply(Plan plan) =>
    [
        plan.Series("Planned", Stroke.Dashed, Colours.Load, plan.LoadMw),
        plan.Series("", Stroke.Dashed, Colours.Generation, plan.Units.Select(unit => unit.PMw).Total(plan.LoadMw.Count)),
        plan.Series("", Stroke.Dashed, Colours.Wind, plan.ScheduledWind.Select(farm => farm.Mw).Total(plan.LoadMw.Count)),
    ];

    public static ChartData EnergyPrice(Plan plan, long nowMs) => Over(plan, "$/MWh", nowMs, [Energy(plan, "Mean, and range")]);

    public static ChartData Prices(Plan plan, long nowMs) => Over(plan, "$/MWh", nowMs,
    [
        Energy(plan, "Energy, mean and range of buses"),
        plan.Series("Reserve up", Stroke.Line, Colours.ReserveUp, plan.ReserveUpPricePerMwh),
        plan.Series("Reserve down", Stroke.Line, Colours.ReserveDown, plan.ReserveDownPricePerMwh),
    ]);

    public static ChartData Convergence(IReadOnlyList<SolveProgress> steps)
    {
        // The first bounds lie so far apart that they would flatten all the rest.
        var best = steps.LastOrDefault(step => step.HasUpperBound)?.UpperBound
            ?? steps.LastOrDefault(step => step.HasLowerBound)?.LowerBound ?? 0;
        var floor = steps.LastOrDefault(step => step.HasLowerBound)?.LowerBound ?? best;
        var reach = Math.Max(Math.Abs(best) / 3, 2 * (best - floor));
        var endSeconds = steps.Select(step => step.Seconds).DefaultIfEmpty().Max() * 1.05;
        return new ChartData("$", 0, endSeconds,
        [
            Bound("Best schedule", Stroke.Line, Colours.Price, step => step.HasUpperBound ? step.UpperBound : double.NaN),
            Bound("Lower bound", Stroke.Dashed, Colours.Limit, step => step.HasLowerBound ? step.LowerBound : double.NaN),
        ])
        { IsInSeconds = true };

        ChartSeries Bound(string name, Stroke stroke, int tone, Func<SolveProgress, double> of) => new(name, stroke, tone,
        [
            .. steps.Index().Where(step => Math.Abs(of(step.Item) - best) <= reach).SelectMany(step => new ChartPoint[]
            {
                new(step.Item.Seconds, of(step.Item)),
                new(steps.ElementAtOrDefault(step.Index + 1)?.Seconds ?? endSeconds, of(step.Item)),
            }),
        ]);
    }

    private static ChartSeries Energy(Plan plan, string name) => ChartSeries.OfPeriods(
        name, Stroke.Line, Colours.Price, plan.StartMs, plan.PeriodMinutes,
        Enumerable.Range(0, plan.LoadMw.Count).Select(period => PlanPrices.Of(plan, period) is { } prices
            ? (prices.MeanPerMwh, prices.Cheapest.PerMwh, prices.Dearest.PerMwh)
            : (double.NaN, 0, 0)));

    private static ChartData Over(Plan plan, string unit, long nowMs, IReadOnlyList<ChartSeries> series) =>
        new(unit, plan.StartMs, plan.EndMs(), series) { NowX = nowMs, Including = [0] };
}
