using Tdrc.Cases;
using Tdrc.Dispatch;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>A finished solve, with the words and tables that the terminal and the report share.</summary>
internal sealed record Solved(GridCase Grid, DispatchProblem Problem, SolveOptions Options, DispatchResult Result)
{
    public Evaluated? Evaluated { get; init; }

    public string Title => $"{Grid.Name}{(Grid.IsSynthetic ? " (synthetic)" : "")}";

    public string Subtitle => Invariant($"{Problem.PeriodCount} periods of {Problem.Outlook.Period.TotalMinutes} minutes from {Time(0)}")
        + (Result.Band is { } band
            ? Invariant(
                $"; {EnumText.Of(Problem.Settings.Ambiguity)} set; {band.Name} band at risk levels {band.GammaLsl} and {band.GammaWpcl}")
            : "");

    public string Status => Wording(Result.Status);

    public static string Wording(DispatchStatus status) => status switch
    {
        DispatchStatus.Optimal => "optimal",
        DispatchStatus.Infeasible => "infeasible",
        _ => "stopped early",
    };

    public IEnumerable<int> Periods => Enumerable.Range(0, Problem.PeriodCount);

    /// <summary>The last line of a solve that has a schedule.</summary>
    public static string Conclusion(DispatchStatus status, SolveProgress end) =>
        Invariant($"{Wording(status)}: {Money(end.Cost)}, bound {Money(end.LowerBound)}, gap {Percent(end.Gap)}, {end.Seconds:0.0} s. ")
        + "The audit passed.";

    public static string Money(double dollars) => double.IsFinite(dollars) ? Invariant($"${dollars:N2}") : "none";

    public static string Percent(double gap) => double.IsFinite(gap) ? Invariant($"{100 * gap:0.0000}%") : "none";

    public static IEnumerable<string[]> CostRows(Costs costs) => new (string Kind, double Cost)[]
    {
        ("Energy", costs.Energy), ("No-load", costs.NoLoad), ("Start-up", costs.Startup), ("Shut-down", costs.Shutdown),
        ("Upward reserve", costs.ReserveUp), ("Downward reserve", costs.ReserveDown), ("Worst expected penalty", costs.Recourse),
        ("Overloads", costs.Violations), ("Total", costs.Total),
    }.Where(row => row.Kind != "Overloads" || row.Cost > 0).Select(row => new[] { row.Kind, Money(row.Cost) });

    public static IEnumerable<string[]> ScenarioRows(Schedule schedule) => schedule.Scenarios.Select(scenario => new[]
    {
        scenario.Name, Invariant($"{scenario.Probability:0.0000}"), Invariant($"{scenario.WorstProbability:0.0000}"), Money(scenario.Cost),
        Invariant($"{scenario.ShedMwh:N1}"), Invariant($"{scenario.CurtailedMwh:N1}"),
    });

    public static string[] ScenarioHeadings { get; } = ["Scenario", "Nominal", "Worst case", "Penalty", "Shed MWh", "Curtailed MWh"];

    public static string[] LineHeadings { get; } = ["Binding branch", "After the loss of", "Rating MW", "Periods"];

    public string Time(int period) => TimeText.Format(Problem.Outlook.TimeOf(period));

    public IEnumerable<string[]> LineRows(Schedule schedule) => schedule.BindingLines
        .GroupBy(line => (line.Branch, line.LostBranch))
        .OrderByDescending(lines => lines.Count())
        .Select(lines => new[]
        {
            BranchName(lines.Key.Branch), lines.Key.LostBranch is { } lost ? BranchName(lost) : "",
            Invariant($"{lines.First().RatingMw:N1}"), Invariant($"{lines.Count()}"),
        });

    public string? UnsecuredNote(Schedule schedule) => schedule.UnsecuredBranches.Count == 0 ? null
        : $"N-1 leaves out branches whose loss splits the grid: {string.Join(", ", schedule.UnsecuredBranches.Select(BranchName))}.";

    private string BranchName(int index) =>
        Invariant($"{index + 1} ({Problem.Network.Branches[index].FromBus}-{Problem.Network.Branches[index].ToBus})");
}
