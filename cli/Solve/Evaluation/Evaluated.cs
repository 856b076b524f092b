using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using Tdrc.Dispatch;
using static System.FormattableString;
using static Tdrc.Cli.SolveDocument;

namespace Tdrc.Cli;

/// <summary>What <c>--evaluate</c> found, for the terminal, the report and the table.</summary>
/// <param name="IsForecast">The samples are the forecaster's; otherwise they follow a fixed outlook's sigmas.</param>
internal sealed record Evaluated(OutOfSample Result, StudySettings Settings, bool IsForecast)
{
    private static readonly string[] Headings = ["Chance in a period", "Promised", "Mean", "Highest"];

    private string Headline =>
        Invariant($"On {Result.SampleCount:N0} fresh samples {(IsForecast ? "of past errors" : "of the outlook's sigmas")}, the expected ")
        + $"cost is {Solved.Money(Result.ExpectedCost)} with a standard error of {Solved.Money(Result.StandardError)}; "
        + $"{Solved.Money(Result.PromisedCost)} was promised.";

    private string BelowBeta => Invariant($"less than {100 * Settings.Beta:0.##}% of the wind");

    private IEnumerable<string[]> Rows =>
    [
        Row("Load is shed", Result.PromisedShedChance, period => period.ShedChance),
        Row("  with the total inside the band", null, period => period.ShedInsideBandChance),
        Row($"Use of {BelowBeta}", Result.PromisedBelowBetaChance, period => period.BelowBetaChance),
        Row("  with the total inside the band", null, period => period.BelowBetaInsideBandChance),
        Row("Any wind is curtailed", null, period => period.CurtailChance),
        Row("The total is below the band", Result.PromisedShedChance, period => period.BelowBandChance),
        Row("The total is above the band", Result.PromisedBelowBetaChance, period => period.AboveBandChance),
        Row("No dispatch keeps the limits", null, period => period.InfeasibleChance),
    ];

    public static Table<InPeriod<OutOfSample>> Columns(Table<InPeriod<OutOfSample>> table)
    {
        static Func<InPeriod<OutOfSample>, double?> Of(Func<PeriodRisk, double> value) => row => Rounded(value(row.Item.Periods[row.T]));
        return table
            .Number("promised_shed_chance", row => row.Item.PromisedShedChance)
            .Number("shed_chance", Of(period => period.ShedChance))
            .Number("shed_inside_band_chance", Of(period => period.ShedInsideBandChance))
            .Number("below_band_chance", Of(period => period.BelowBandChance))
            .Number("promised_below_beta_chance", row => row.Item.PromisedBelowBetaChance)
            .Number("below_beta_chance", Of(period => period.BelowBetaChance))
            .Number("below_beta_inside_band_chance", Of(period => period.BelowBetaInsideBandChance))
            .Number("above_band_chance", Of(period => period.AboveBandChance))
            .Number("curtail_chance", Of(period => period.CurtailChance))
            .Number("infeasible_chance", Of(period => period.InfeasibleChance))
            .Number("expected_shed_mw", Of(period => period.ExpectedShedMw))
            .Number("expected_curtailed_mw", Of(period => period.ExpectedCurtailedMw));
    }

    /// <summary>Each promise that is broken by more than the luck of the draw, and then the way on. Empty if all are kept.</summary>
    public List<string> Findings()
    {
        List<string> findings = [];
        if (!Result.KeepsCost)
        {
            findings.Add($"The expected cost is {Solved.Money(Result.ExpectedCost - Result.PromisedCost)} above the promised one.");
        }

        if (Result.PeriodsOverShedRisk is { Count: > 0 } shedding)
        {
            findings.Add($"Load is shed more often than promised {In(shedding)}: "
                + Cause(shedding, period => period.ShedChance, period => period.ShedInsideBandChance));
        }

        if (Result.PeriodsOverCurtailRisk is { Count: > 0 } curtailing)
        {
            findings.Add($"The grid takes {BelowBeta} more often than promised {In(curtailing)}: "
                + Cause(curtailing, period => period.BelowBetaChance, period => period.BelowBetaInsideBandChance));
        }

        return findings.Count == 0 ? [] : [.. findings, WayOn()];
    }

    public void Print(Terminal terminal)
    {
        terminal.Out.WriteLine(Headline);
        SolveSummary.PrintTable(terminal, Headings, Rows);
        Verdict().ForEach(terminal.Out.WriteLine);
    }

    public void AddTo(HtmlReport report, Axis time)
    {
        IEnumerable<double> Percents(Func<PeriodRisk, double> chance) => Result.Periods.Select(period => 100 * chance(period));
        var shedding = new Chart("Chance of shedding", time, "%") { Including = [0] }
            .Line("Load is shed", Percents(period => period.ShedChance), colour: Colours.Shed)
            .Line("With the total inside the band", Percents(period => period.ShedInsideBandChance), colour: Colours.ReserveUp)
            .Line("The total is below the band", Percents(period => period.BelowBandChance), colour: Colours.Wind)
            .Line("Promised", Percents(_ => Result.PromisedShedChance), dashed: true, Colours.Ink);
        var curtailing = new Chart("Chance of curtailing", time, "%") { Including = [0] }
            .Line($"Use of {BelowBeta}", Percents(period => period.BelowBetaChance), colour: Colours.Shed)
            .Line("Any curtailment", Percents(period => period.CurtailChance), colour: Colours.Generation)
            .Line("The total is above the band", Percents(period => period.AboveBandChance), colour: Colours.Wind)
            .Line("Promised", Percents(_ => Result.PromisedBelowBetaChance), dashed: true, Colours.Ink);
        report.Section("On fresh wind").Paragraph(Headline).Table(Headings, Rows).Notes(Verdict()).Plot(shedding).Plot(curtailing);
    }

    private static string Percent(double share) => Invariant($"{100 * share:0.00}%");

    private string[] Row(string name, double? promised, Func<PeriodRisk, double> chance) =>
        [name, promised is { } share ? Percent(share) : "", Percent(Result.Periods.Average(chance)), Percent(Result.Periods.Max(chance))];

    private List<string> Verdict() => Findings() is { Count: > 0 } findings ? findings : ["These samples show no promise to be broken."];

    private string In(IReadOnlyList<int> periods) => Invariant($"in {periods.Count} of {Result.Periods.Count} periods");

    private string Cause(IReadOnlyList<int> periods, Func<PeriodRisk, double> chance, Func<PeriodRisk, double> insideBand)
    {
        var share = periods.Sum(t => insideBand(Result.Periods[t])) / periods.Sum(t => chance(Result.Periods[t]));
        return Invariant($"{100 * share:0}% of those times the total is inside the band, where the reserve should suffice.");
    }

    private string WayOn()
    {
        if (!IsForecast)
        {
            return "This outlook's scenarios are fixed. Make it again with `scenarios=tails`, in study.json or by --set, "
                + "or solve with --day and that key.";
        }

        return Settings.Scenarios == ScenarioKind.Tails
            ? "`scenarios=tails` is set already. More `clusters`, or a higher `shed_cost` or `curtail_cost`, may buy more safety; "
                + "a line that no unit can relieve stays a limit."
            : "Try `--set scenarios=tails`, which places the reserve so that it can be delivered at the band's edges and beyond.";
    }
}
