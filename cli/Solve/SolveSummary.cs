using Spectre.Console;
using Tdrc.Dispatch;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>A solve in the terminal.</summary>
internal static class SolveSummary
{
    private const int MostRows = 12;

    public static void Print(Solved solved, Schedule schedule, Terminal terminal)
    {
        var result = solved.Result;
        terminal.Out.WriteLine($"{solved.Title}: {solved.Subtitle}");
        PrintTable(terminal, ["Cost", ""], Solved.CostRows(schedule.Costs));
        PrintTable(terminal, Solved.ScenarioHeadings, Solved.ScenarioRows(schedule), MostRows);
        PrintTable(terminal, Solved.LineHeadings, solved.LineRows(schedule), MostRows);
        if (result.Prices is { } prices)
        {
            PrintTable(terminal, ["Price $/MWh", "Lowest", "Highest"],
            [
                Range("Energy, by bus", [.. prices.EnergyPerMwh.SelectMany(bus => bus)]),
                Range("  of which congestion", [.. prices.Parts.SelectMany(bus => bus).Select(parts => parts.CongestionPerMwh)]),
                Range("  of which reserve", [.. prices.Parts.SelectMany(bus => bus).Select(parts => parts.ReservePerMwh)]),
                Range("Upward reserve", prices.ReserveUpPerMwh),
                Range("Downward reserve", prices.ReserveDownPerMwh),
            ]);
        }

        if (solved.UnsecuredNote(schedule) is { } note)
        {
            terminal.Out.WriteLine(note);
        }

        if (schedule.Violations.Count > 0)
        {
            terminal.Out.WriteLine("No secure schedule exists, so these overloads are priced:");
            PrintViolations([.. schedule.Violations.OrderByDescending(violation => violation.Mw)], terminal.Out);
        }

        if (schedule.Scenarios.Count > 0)
        {
            terminal.Out.WriteLine(Invariant(
                $"Expected in the worst case: {schedule.ExpectedShedMwh:N1} MWh shed, {schedule.ExpectedCurtailedMwh:N1} MWh curtailed."));
        }

        solved.Evaluated?.Print(terminal);
        terminal.Out.WriteLine(Solved.Conclusion(result.Status, new SolveProgress(result.Seconds, result.LowerBound, result.TotalCost)));
    }

    public static void PrintViolations(IReadOnlyList<Violation> violations, TextWriter writer)
    {
        foreach (var violation in violations.Take(MostRows))
        {
            writer.WriteLine($"  {violation.Description}");
        }

        PrintRest(violations.Count - MostRows, writer);
    }

    public static void NoteUnsettled(Terminal terminal, IReadOnlyList<int> periods)
    {
        if (periods.Count > 0)
        {
            terminal.Error.WriteLine(
                $"note: in {periods.Count} periods the cost has more kinks than were settled, so prices there may be too low");
        }
    }

    /// <summary>The first column is set left and the others right. Nothing is printed for no rows.</summary>
    public static void PrintTable(Terminal terminal, string[] headings, IEnumerable<string[]> rows, int mostRows = int.MaxValue)
    {
        var all = rows.ToList();
        if (all.Count == 0)
        {
            return;
        }

        var table = new Table().Border(TableBorder.Simple);
        table.AddColumns([.. headings.Select((heading, index) =>
            new TableColumn(new Text(heading)) { Alignment = index == 0 ? Justify.Left : Justify.Right })]);
        foreach (var row in all.Take(mostRows))
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        terminal.Results.Write(table);
        PrintRest(all.Count - mostRows, terminal.Out);
    }

    private static void PrintRest(int count, TextWriter writer)
    {
        if (count > 0)
        {
            writer.WriteLine(Invariant($"  and {count} more, which --json and --out list"));
        }
    }

    private static string[] Range(string name, IReadOnlyList<double> prices) =>
        [name, Invariant($"{prices.Min():N2}"), Invariant($"{prices.Max():N2}")];
}
