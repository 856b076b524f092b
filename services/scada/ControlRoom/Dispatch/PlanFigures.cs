using Tdrc.Charts;
using Tdrc.Scada.ControlRoom.Charts;
using Tdrc.V1;

namespace Tdrc.Scada.ControlRoom.Dispatch;

/// <summary>Sums over a plan. A list that the EMS left short reads as unknown, not as an error.</summary>
internal static class PlanFigures
{
    public static long EndMs(this Plan plan) => plan.TimeOf(plan.LoadMw.Count);

    public static long TimeOf(this Plan plan, int period) => plan.StartMs + (period * plan.PeriodMinutes * 60_000L);

    public static double Hours(this Plan plan) => plan.LoadMw.Count * plan.PeriodMinutes / 60.0;

    public static double Gap(this Plan plan) => (plan.TotalCost - plan.LowerBound) / Math.Abs(plan.TotalCost);

    public static int? PeriodAt(this Plan plan, long timeMs) =>
        timeMs >= plan.StartMs && timeMs < plan.EndMs() ? (int)((timeMs - plan.StartMs) / (plan.PeriodMinutes * 60_000L)) : null;

    public static double? At(this IReadOnlyList<double> values, int? period) => period < values.Count ? values[period.Value] : null;

    public static double[] Total(this IEnumerable<IReadOnlyList<double>> series, int periods) =>
        [.. Enumerable.Range(0, periods).Select(period => series.Sum(values => values.At(period) ?? 0))];

    public static double EnergyMwh(this Plan plan, IEnumerable<IReadOnlyList<double>> series) =>
        series.Sum(values => values.Sum()) * plan.PeriodMinutes / 60;

    public static double[] ReserveUpMw(this Plan plan) =>
        plan.Units.Select(unit => unit.ReserveUpMw).Concat(plan.Stores.Select(store => store.ReserveUpMw)).Total(plan.LoadMw.Count);

    public static double[] ReserveDownMw(this Plan plan) =>
        plan.Units.Select(unit => unit.ReserveDownMw).Concat(plan.Stores.Select(store => store.ReserveDownMw)).Total(plan.LoadMw.Count);

    public static int Starts(this Plan plan) => plan.Units.Sum(unit => unit.On.Zip(unit.On.Skip(1)).Count(pair => pair is (false, true)));

    /// <summary>Null where the plan does not reach.</summary>
    public static bool? IsOn(this Plan plan, string unitId, long timeMs) =>
        plan.PeriodAt(timeMs) is { } period
            ? plan.Units.FirstOrDefault(unit => unit.UnitId == unitId)?.On.ElementAtOrDefault(period)
            : null;

    public static ChartSeries Series(this Plan plan, string name, Stroke stroke, int tone, IEnumerable<double> values) =>
        ChartSeries.OfPeriods(name, stroke, tone, plan.StartMs, plan.PeriodMinutes, values);

    public static ChartSeries Band(this WindOutlook outlook, string name) => ChartSeries.OfPeriods(
        name, Stroke.Band, Colours.AvailableWind, outlook.StartMs, outlook.PeriodMinutes,
        outlook.LowMw.Zip(outlook.HighMw, (low, high) => (low, low, high)));

    public static ChartSeries ForecastLine(this WindOutlook outlook) => ChartSeries.OfPeriods(
        "Forecast", Stroke.Dashed, Colours.AvailableWind, outlook.StartMs, outlook.PeriodMinutes,
        outlook.Forecast.Select(farm => farm.Mw).Total(outlook.LowMw.Count));
}
