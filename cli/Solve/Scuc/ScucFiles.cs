using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>What <c>tdrc solve --out</c> writes for an instance of UnitCommitment.jl, which has periods and no dates.</summary>
internal static class ScucFiles
{
    public static void Write(ScucInstance instance, ScucDocument document, string folder)
    {
        void Table<T>(string name, CsvValue[] headings, Dictionary<string, T>? elements, Func<T, IEnumerable<double>[]> series)
        {
            using var csv = new CsvOutput(Path.Combine(folder, name));
            csv.Row(["period", .. headings]);
            foreach (var (element, entry) in elements ?? [])
            {
                var columns = Array.ConvertAll(series(entry), values => values.ToArray());
                for (var t = 0; t < instance.PeriodCount; t++)
                {
                    csv.Row([t + 1, element, .. columns.Select(values => values[t])]);
                }
            }
        }

        File.WriteAllText(Path.Combine(folder, "result.json"), JsonSerializer.Serialize(document, Terminal.Json) + "\n");
        Table("unit-schedule.csv", ["unit", "on", "p_mw", "reserve_up_mw"], document.Units, unit =>
            [unit.On.Select(on => (double)on), unit.PMw, unit.ReserveUpMw]);
        Table("storage-schedule.csv", ["store", "charge_mw", "discharge_mw", "energy_mwh"], document.Storage, store =>
            [store.ChargeMw, store.DischargeMw, store.EnergyMwh]);
        Table("flows.csv", ["line", "flow_mw", "overflow_mw"], document.Lines, line => [line.FlowMw, line.OverflowMw]);
        Table("prices.csv", ["bus", "energy"], document.Prices?.Buses, bus => [bus.Energy]);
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
}
