using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using Tdrc.Dispatch;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>The HTML page of one solve.</summary>
internal static class SolveReport
{
    private const int NamedUnits = 7;

    public static HtmlReport Of(Solved solved)
    {
        var result = solved.Result;
        var report = new HtmlReport($"Dispatch of {solved.Title}", solved.Subtitle).Figures(
            ("Status", solved.Status),
            ("Total cost", Solved.Money(result.TotalCost)),
            ("Proven gap", Solved.Percent(result.Gap)),
            ($"Time of {EnumText.Of(solved.Options.Algorithm)} on {EnumText.Of(solved.Options.Solver)}",
                Invariant($"{result.Seconds:0.0} s")));
        if (result.Schedule is not { } schedule)
        {
            return result.Status == DispatchStatus.Infeasible
                ? report.Paragraph("No schedule keeps every limit. The nearest one breaks these:").Notes(Descriptions(result.Causes))
                : report.Paragraph("The solve was stopped before it found a schedule.");
        }

        var outlook = solved.Problem.Outlook;
        var time = Axis.Periods(outlook.Start, outlook.Period, outlook.PeriodCount);
        report.Section("Schedule")
            .Plot(Stack(solved, schedule, time))
            .Plot(new OnOffChart(
                "Commitment", time, [.. schedule.Units.Where(unit => unit.On.Contains(true)).Select(unit => (unit.Id, unit.On))]))
            .Plot(Reserves(solved, schedule, time));
        StoreResults.AddTo(report, schedule.Stores, time);
        report.Section("Cost").Table(["Kind", "Cost"], Solved.CostRows(schedule.Costs));
        AddRisk(report, schedule);
        solved.Evaluated?.AddTo(report, time);
        AddNetwork(report, solved, schedule, time);
        return report.Section("Convergence").Plot(Convergence(result));
    }

    private static string[] Descriptions(IEnumerable<Violation> violations) => [.. violations.Select(violation => violation.Description)];

    private static Chart Stack(Solved solved, Schedule schedule, Axis time)
    {
        var chart = new Chart("Dispatch", time, "MW");
        var units = schedule.Units.Where(unit => unit.On.Contains(true)).OrderByDescending(unit => unit.OutputMw.Sum()).ToList();
        var colours = Enumerable.Range(0, Colours.Count).Except([Colours.Wind, Colours.Stores]);
        foreach (var (unit, colour) in units.Take(NamedUnits).Zip(colours))
        {
            chart.Stack(unit.Id, unit.OutputMw, colour);
        }

        if (units.Count > NamedUnits)
        {
            chart.Stack($"{units.Count - NamedUnits} other units", solved.Periods.Select(t =>
                units.Skip(NamedUnits).Sum(unit => unit.OutputMw[t])), Colours.DearGeneration);
        }

        double[] loadMw = [.. solved.Periods.Select(t => solved.Problem.LoadMw.Sum(bus => bus[t]))];
        chart.Stack("Farms", solved.Periods.Select(t => schedule.Farms.Sum(farm => farm.ScheduledMw[t])), Colours.Wind);
        if (schedule.Stores.Count > 0)
        {
            chart.Stack("Stores", solved.Periods.Select(t => schedule.Stores.Sum(store => store.DischargeMw[t])), Colours.Stores);
            var drawnMw = loadMw.Select((mw, t) => mw + schedule.Stores.Sum(store => store.ChargeMw[t]));
            chart.Line("Load and charging", drawnMw, dashed: true, Colours.Ink);
        }

        return chart.Line("Load", loadMw, colour: Colours.Ink);
    }

    private static Chart Reserves(Solved solved, Schedule schedule, Axis time)
    {
        double[] upMw = [.. solved.Periods.Select(t => schedule.Plants.Sum(plant => plant.ReserveUpMw[t]))];
        double[] downMw = [.. solved.Periods.Select(t => schedule.Plants.Sum(plant => plant.ReserveDownMw[t]))];
        if (solved.Result.Band is not { } band)
        {
            return new Chart("Reserve", time, "MW")
                .Line("Upward", upMw, colour: Colours.ReserveUp).Line("Downward", downMw, colour: Colours.ReserveDown);
        }

        double[] windMw = [.. solved.Periods.Select(t => schedule.Farms.Sum(farm => farm.ScheduledMw[t]))];
        return new Chart("Reserves against the band", time, "MW of wind")
            .Band(
                "Wind that the reserves can follow",
                windMw.Zip(upMw, (wind, up) => wind - up),
                windMw.Zip(downMw, (wind, down) => wind + down),
                Colours.ReserveUp)
            .Line("Scheduled", windMw, colour: Colours.Wind)
            .Line("Band, low edge", band.LowMw, dashed: true, Colours.AvailableWind)
            .Line("Band, high edge × β", band.HighMw.Select(mw => mw * solved.Problem.Settings.Beta), dashed: true,
                Colours.AvailableWind);
    }

    private static void AddRisk(HtmlReport report, Schedule schedule)
    {
        if (schedule.Scenarios.Count > 0)
        {
            report.Section("Worst-case distribution")
                .Paragraph(
                    Invariant($"Expected: {schedule.ExpectedShedMwh:N1} MWh shed and {schedule.ExpectedCurtailedMwh:N1} MWh curtailed."))
                .Table(Solved.ScenarioHeadings, Solved.ScenarioRows(schedule));
        }
    }

    private static void AddNetwork(HtmlReport report, Solved solved, Schedule schedule, Axis time)
    {
        report.Section("Prices and lines");
        if (solved.Result.Prices is { } prices)
        {
            IEnumerable<double> Over(Func<IEnumerable<double>, double> pick) =>
                solved.Periods.Select(t => pick(prices.EnergyPerMwh.Select(bus => bus[t])));
            report.Plot(new Chart("Prices with the commitment fixed", time, "$/MWh")
                .Band("Energy, lowest to highest bus", Over(Enumerable.Min), Over(Enumerable.Max), Colours.Price)
                .Line("Energy, mean over buses", Over(Enumerable.Average), colour: Colours.Price)
                .Line("Upward reserve", prices.ReserveUpPerMwh, colour: Colours.ReserveUp)
                .Line("Downward reserve", prices.ReserveDownPerMwh, colour: Colours.ReserveDown));
        }

        _ = schedule.BindingLines.Count > 0
            ? report.Table(Solved.LineHeadings, solved.LineRows(schedule), textColumns: 2)
            : report.Paragraph("No line is at its rating.");
        report.Notes([.. new[] { solved.UnsecuredNote(schedule) }.OfType<string>(), .. Descriptions(schedule.Violations)]);
    }

    private static Chart Convergence(DispatchResult result)
    {
        static double Plotted(double value) => double.IsFinite(value) ? value : double.NaN;
        SolveProgress[] steps = [.. result.Convergence, new(result.Seconds, result.LowerBound, result.TotalCost)];
        return new Chart("Best cost and proven bound", Axis.Numbers("Seconds", [.. steps.Select(step => step.Seconds)]), "$")
            .Line("Cost", steps.Select(step => Plotted(step.Cost)))
            .Line("Bound", steps.Select(step => Plotted(step.LowerBound)));
    }
}
