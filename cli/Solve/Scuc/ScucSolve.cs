using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.Scuc;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary><c>tdrc solve</c> on an instance of UnitCommitment.jl.</summary>
internal static class ScucSolve
{
    /// <param name="folder">For the files; null writes none.</param>
    public static async Task<int> RunAsync(
        string path, SolveOptions options, bool json, string? folder, TableFormat format, Terminal terminal, CancellationToken cancellation)
    {
        var reading = new InputReport();
        var instance = ScucFile.Read(path, reading);
        terminal.WriteNotes(reading.Notes);
        if (folder is not null)
        {
            OutputFolder.Create(folder);
        }

        var result = Solve(instance, options, terminal, cancellation);
        var document = ScucDocument.Of(instance, result, options.Solver);
        if (json)
        {
            terminal.WriteJson(document);
        }
        else if (result.Schedule is not null)
        {
            Print(instance, result, document, terminal);
        }

        if (folder is not null)
        {
            await ScucFiles.WriteAsync(instance, document, folder, format);
            terminal.Error.WriteLine($"Wrote {Path.Combine(folder, SolveFiles.Report)} and the data beside it");
        }

        if (result.Schedule is not null)
        {
            SolveSummary.NoteUnsettled(terminal, result.Schedule.UnsettledPeriods);
            return ExitCode.Done;
        }

        terminal.Error.WriteLine(
            result.Cause is null ? "tdrc: the solve was stopped before it found a schedule."
                : $"tdrc: no schedule keeps every limit: {result.Cause}.");
        return result.Cause is null ? ExitCode.OutOfTime : ExitCode.NoSolution;
    }

    public static string Subtitle(ScucInstance instance) =>
        Invariant($"{instance.PeriodCount} periods of {instance.Period.TotalMinutes} minutes, ")
        + Invariant($"{instance.Buses.Count} buses and {instance.Contingencies.Count} contingencies, in UnitCommitment.jl's model");

    public static IEnumerable<string[]> CostRows(ScucCosts costs) => new (string Kind, double Cost)[]
    {
        ("Production", costs.Production), ("Start-up", costs.Startup), ("Storage", costs.Storage), ("Shed load", costs.Shed),
        ("Reserve shortfall", costs.ReserveShortfall), ("Line overflow", costs.Overflow), ("Less revenue from loads", costs.Revenue),
    }.Where(row => Math.Abs(row.Cost) >= 0.005).Append((Kind: "Total", Cost: costs.Total))
        .Select(row => new[] { row.Kind, Solved.Money(row.Cost) });

    private static ScucResult Solve(ScucInstance instance, SolveOptions options, Terminal terminal, CancellationToken cancellation)
    {
        using var live = new LiveBounds(terminal, TimeProvider.System);
        live.BeginSolve();
        var own = new ScucOptions
        {
            Solver = options.Solver,
            Gap = options.Gap,
            TimeLimit = options.TimeLimit,
            Progress = (seconds, bound, cost) => live.Show(new SolveProgress(seconds, bound, cost)),
        };
        return ScucSolver.Solve(instance, own, cancellation);
    }

    private static void Print(ScucInstance instance, ScucResult result, ScucDocument document, Terminal terminal)
    {
        terminal.Out.WriteLine($"{instance.Name}: {Subtitle(instance)}");
        SolveSummary.PrintTable(terminal, ["Cost", ""], CostRows(result.Schedule!.Costs));
        var prices = result.Schedule.EnergyPrices.SelectMany(bus => bus).ToList();
        terminal.Out.WriteLine(Invariant($"Energy prices run from {prices.Min():N2} to {prices.Max():N2} $/MW."));
        if (document.UnsecuredLines.ToList() is [var first, ..] unsecured)
        {
            terminal.Out.WriteLine(
                $"{unsecured.Count} contingencies split the grid and are left out, such as the loss of {Spelling.Quote(first)}.");
        }

        terminal.Out.WriteLine(Solved.Conclusion(document.Status, new SolveProgress(result.Seconds, result.LowerBound, result.TotalCost)));
    }
}
