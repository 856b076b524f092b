using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using Tdrc.Operations.Studies;
using static System.FormattableString;

namespace Tdrc.Cli.Compare;

/// <summary>A comparison in the terminal and in files.</summary>
internal sealed class ComparisonReport(Comparison comparison)
{
    private const string Method =
        "Every policy ran each day from the case's initial state, with the same wind, load error and disturbances. Intervals are 95%, "
        + "and those of costs come from the differences day by day. Hindsight knows the day's wind and load, and has no reserve, losses or "
        + "trips, so no policy can reach it. An emergency start is one that no plan announced an hour ahead.";

    private static readonly Table<DayRun> Runs = new Table<DayRun>()
        .Time("start", run => run.Start)
        .Text("policy", run => run.Policy)
        .Number("cost", run => run.Result.Cost)
        .Number("shed_mwh", run => run.Result.ShedMwh)
        .Number("curtailed_mwh", run => run.Result.CurtailedMwh)
        .Number("losses_mwh", run => run.Result.LossesMwh)
        .WholeNumber("starts", run => run.Result.Starts)
        .WholeNumber("emergency_starts", run => run.Result.EmergencyStarts)
        .Number("hours_below_band", run => run.Result.HoursBelowBand)
        .Number("frequency_min_hz", run => run.Result.FrequencyMinHz)
        .Number("longest_overload_minutes", run => run.Result.LongestOverloadMinutes)
        .WholeNumber("policy_faults", run => run.Result.PolicyFaults)
        .WholeNumber("solves_out_of_time", run => run.Result.SolvesOutOfTime);

    private string Title => $"Policies on {comparison.Case}{(comparison.Synthetic ? " (synthetic)" : "")}";

    private string Subtitle =>
        $"{comparison.Days} days from {TimeText.Format(comparison.Runs[0].Start)} to {TimeText.Format(comparison.Runs[^1].Start)}";

    private string First => comparison.Policies[0].Policy;

    private IEnumerable<Standing> Entrants => comparison.Policies.SkipLast(1);

    private string[] Headings =>
    [
        "Policy", "Cost a day", "Above hindsight, %", $"Above {First}, %", "Shed MWh", "Days with shedding", "Curtailed MWh",
        "Emergency starts", "Lowest Hz",
    ];

    private IEnumerable<string[]> Cells => comparison.Policies.Select(string[] (standing) =>
    [
        standing.Policy,
        Invariant($"${standing.Cost / comparison.Days:N0}"),
        standing.Policy == Piece.Hindsight ? "" : Text(standing.AboveHindsightPercent),
        standing.Policy == First ? "" : Text(standing.AboveFirstPercent),
        Invariant($"{standing.ShedMwh:N1}"),
        Invariant($"{standing.DaysWithShedding}"),
        Invariant($"{standing.CurtailedMwh:N0}"),
        Invariant($"{standing.EmergencyStarts} of {standing.Starts}"),
        Invariant($"{standing.FrequencyMinHz:0.00}"),
    ]);

    private string[] Notes =>
    [
        .. comparison.BestFixed is { } best ? [$"The cheapest fixed reserve on these days is {best}."] : Array.Empty<string>(),
        .. Entrants.Where(standing => standing.PolicyFaults > 0).Select(standing =>
            $"{standing.Policy} missed {standing.PolicyFaults} decisions, so its figures are partly the EMS's. "
            + comparison.Runs.First(run => run.Policy == standing.Policy && run.Result.PolicyFaults > 0).Result.FirstPolicyFault),
        .. comparison.Policies.Where(standing => standing.SolvesOutOfTime > 0).Select(standing =>
            $"{standing.Policy}: solves ran out of time {standing.SolvesOutOfTime} times, so another machine may give other figures."),
    ];

    public void Print(Terminal terminal, bool asJson)
    {
        if (asJson)
        {
            terminal.WriteJson(comparison);
            return;
        }

        terminal.Out.WriteLine($"{Title}: {Subtitle}");
        SolveSummary.PrintTable(terminal, Headings, Cells);
        Array.ForEach(Notes, terminal.Out.WriteLine);
    }

    /// <returns>The path of the HTML report.</returns>
    public async Task<string> SaveAsync(string folder, TableFormat format, CancellationToken cancellation)
    {
        File.WriteAllText(Path.Combine(folder, "comparison.json"), JsonSerializer.Serialize(comparison, Terminal.Json) + "\n");
        await Runs.SaveAsync(Path.Combine(folder, "runs"), format, comparison.Runs, cancellation);
        var byStarts = Frontier("Emergency starts a day", standing => standing.EmergencyStartsPerDay);
        var byShedding = Frontier("Load shed, MWh a day", standing => standing.ShedMwhPerDay);
        byStarts.SaveSvg(Path.Combine(folder, "frontier-starts.svg"));
        byShedding.SaveSvg(Path.Combine(folder, "frontier-shedding.svg"));

        var path = Path.Combine(folder, "report.html");
        new HtmlReport(Title, Subtitle).Table(Headings, Cells).Notes(Notes).Paragraph(Method)
            .Section("Cost against risk").Paragraph("The dashed line joins the policies that no other beats in both.")
            .Plot(byShedding).Plot(byStarts)
            .Section("Day by day")
            .Plot(ByDay("Cost above hindsight", "$", (result, hindsight) => result.Cost - hindsight.Cost))
            .Plot(ByDay("Load shed", "MWh", (result, _) => result.ShedMwh))
            .Plot(ByDay("Wind curtailed", "MWh", (result, _) => result.CurtailedMwh))
            .Save(path);
        return path;
    }

    private static string Text(MeanInterval? interval) => interval switch
    {
        null => "",
        { High: { } high } => Invariant($"{interval.Mean:0.00} ± {high - interval.Mean:0.00}"),
        _ => Invariant($"{interval.Mean:0.00}"),
    };

    private static Interval BarOf(MeanInterval? interval, double least = double.NegativeInfinity) => interval is null ? double.NaN
        : new Interval(interval.Mean, Math.Max(least, interval.Low ?? interval.Mean), interval.High ?? interval.Mean);

    /// <summary>Costs are set against the first policy's: hindsight's distance varies so much by day that it would hide the rest.</summary>
    private Chart Frontier(string risk, Func<Standing, MeanInterval> riskOf)
    {
        Marker[] markers =
            [.. Entrants.Select(each => new Marker(each.Policy, BarOf(riskOf(each), least: 0), BarOf(each.AboveFirstPercent)))];
        Marker[] unbeaten = [.. markers.Where(marker => !markers.Any(other => Beats(other, marker))).OrderBy(marker => marker.X.Value)];
        return new Chart($"Cost above {First}", Axis.Around(risk, markers), "%")
            .Points("", markers.Except(unbeaten), colour: Colours.Limit)
            .Points("", unbeaten, joined: true, colour: Colours.Generation);

        static bool Beats(Marker one, Marker other) => one.X.Value <= other.X.Value && one.Y.Value <= other.Y.Value
            && (one.X.Value < other.X.Value || one.Y.Value < other.Y.Value);
    }

    private Chart ByDay(string title, string unit, Func<RunResult, RunResult, double> value)
    {
        var runs = comparison.Runs.ToLookup(run => run.Policy);
        var chart = new Chart(title, Axis.Instants(runs[Piece.Hindsight].Select(run => run.Start)), unit) { Including = [0] };
        foreach (var policy in Entrants.Select(standing => standing.Policy))
        {
            chart.Line(policy, runs[policy].Zip(runs[Piece.Hindsight], (run, hindsight) => value(run.Result, hindsight.Result)));
        }

        return chart;
    }
}
