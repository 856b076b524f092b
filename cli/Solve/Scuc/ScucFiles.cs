using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>What <c>tdrc solve --out</c> writes for an instance of UnitCommitment.jl, which has periods and no dates.</summary>
internal static class ScucFiles
{
    public static async Task WriteAsync(ScucInstance instance, ScucDocument document, string folder, TableFormat format)
    {
        Table<ElementRow<T>> Of<T>(string kind) =>
            new Table<ElementRow<T>>().WholeNumber("period", row => row.T + 1).Text(kind, row => row.Name);

        Task SaveAsync<T>(string name, Dictionary<string, T>? elements, Table<ElementRow<T>> table)
        {
            var rows = (elements ?? []).SelectMany(element =>
                Enumerable.Range(0, instance.PeriodCount).Select(t => new ElementRow<T>(element.Key, element.Value, t)));
            return table.SaveAsync(Path.Combine(folder, name), format, rows, CancellationToken.None);
        }

        await File.WriteAllTextAsync(Path.Combine(folder, "result.json"), JsonSerializer.Serialize(document, Terminal.Json) + "\n");
        await SaveAsync("unit-schedule", document.Units, Of<SolveDocument.UnitEntry>("unit")
            .WholeNumber("on", row => row.Entry.On.ElementAt(row.T))
            .Number("p_mw", row => row.Entry.PMw.ElementAt(row.T))
            .Number("reserve_up_mw", row => row.Entry.ReserveUpMw.ElementAt(row.T)));
        await SaveAsync("storage-schedule", document.Storage, Of<ScucDocument.StoreEntry>("store")
            .Number("charge_mw", row => row.Entry.ChargeMw.ElementAt(row.T))
            .Number("discharge_mw", row => row.Entry.DischargeMw.ElementAt(row.T))
            .Number("energy_mwh", row => row.Entry.EnergyMwh.ElementAt(row.T)));
        await SaveAsync("flows", document.Lines, Of<ScucDocument.LineFlows>("line")
            .Number("flow_mw", row => row.Entry.FlowMw.ElementAt(row.T))
            .Number("overflow_mw", row => row.Entry.OverflowMw.ElementAt(row.T)));
        await SaveAsync("prices", document.Prices?.Buses, Of<ScucDocument.BusPrice>("bus")
            .Number("energy", row => row.Entry.Energy.ElementAt(row.T)));
        Report(instance, document).Save(Path.Combine(folder, SolveFiles.Report));
    }

    private static HtmlReport Report(ScucInstance instance, ScucDocument document)
    {
        var report = new HtmlReport($"Dispatch of {instance.Name}", ScucSolve.Subtitle(instance)).Figures(
            ("Status", Solved.Wording(document.Status)),
            ("Total cost", Solved.Money(document.TotalCost ?? double.NaN)),
            ("Proven gap", Solved.Percent(document.Gap ?? double.NaN)),
            ("Time", Invariant($"{document.Seconds:0.0} s")));
        if (document is not { Costs: { } costs, Prices.Buses: var prices })
        {
            return report.Paragraph(
                document.Cause is null ? "The solve was stopped before it found a schedule." : $"No schedule: {document.Cause}.");
        }

        int[] periods = [.. Enumerable.Range(0, instance.PeriodCount)];
        var axis = Axis.Numbers("Period", [.. periods.Select(t => t + 1.0)]);
        return report
            .Plot(new Chart("Output and load", axis, "MW")
                .Line("Units", periods.Select(t => document.Units.Values.Sum(unit => unit.PMw.ElementAt(t))))
                .Line("Fixed load", periods.Select(t => instance.Buses.Sum(bus => bus.LoadMw[t])), colour: Colours.Ink))
            .Plot(new Chart("Energy prices", axis, "$/MW")
                .Line("Highest", periods.Select(t => prices.Values.Max(bus => bus.Energy.ElementAt(t))))
                .Line("Lowest", periods.Select(t => prices.Values.Min(bus => bus.Energy.ElementAt(t)))))
            .Section("Cost")
            .Table(["Kind", "Cost"], ScucSolve.CostRows(costs));
    }

    private sealed record ElementRow<TEntry>(string Name, TEntry Entry, int T);
}
