using Tdrc.Cases;
using Tdrc.Charts;
using Tdrc.Cli.Reports;
using Tdrc.Dispatch;
using static Tdrc.Cli.SolveDocument;

namespace Tdrc.Cli;

/// <summary>The stores' part of a solve's JSON, tables and report.</summary>
internal static class StoreResults
{
    public static Table<InPeriod<StoreSchedule>> Columns(Table<InPeriod<StoreSchedule>> table) => table
        .Text("store", row => row.Item.Id)
        .Number("charge_mw", row => Rounded(row.Item.ChargeMw[row.T]))
        .Number("discharge_mw", row => Rounded(row.Item.DischargeMw[row.T]))
        .Number("energy_mwh", row => Rounded(row.Item.EnergyMwh[row.T]))
        .Number("reserve_up_mw", row => Rounded(row.Item.ReserveUpMw[row.T]))
        .Number("reserve_down_mw", row => Rounded(row.Item.ReserveDownMw[row.T]))
        .Number("energy_value", row => row.Item.ValuePerMwh.Count > 0 ? Rounded(row.Item.ValuePerMwh[row.T]) : null);

    public static Entry EntryOf(StoreSchedule store) => new(
        store.ChargeMw.Select(Rounded),
        store.DischargeMw.Select(Rounded),
        store.EnergyMwh.Select(Rounded),
        store.ReserveUpMw.Select(Rounded),
        store.ReserveDownMw.Select(Rounded),
        store.ValuePerMwh.Select(Rounded));

    public static void AddTo(HtmlReport report, IReadOnlyList<StoreSchedule> stores, Axis time)
    {
        if (stores.Count == 0)
        {
            return;
        }

        var energy = new Chart("Stored energy at each period's end", time, "MWh");
        var power = new Chart("Output of stores, negative while charging", time, "MW");
        foreach (var store in stores)
        {
            energy.Stack(store.Id, store.EnergyMwh);
            power.Line(store.Id, store.OutputMw);
        }

        report.Section("Storage").Plot(power).Plot(energy);
    }

    internal sealed record Entry(
        IEnumerable<double> ChargeMw,
        IEnumerable<double> DischargeMw,
        IEnumerable<double> EnergyMwh,
        IEnumerable<double> ReserveUpMw,
        IEnumerable<double> ReserveDownMw,
        IEnumerable<double> EnergyValue);
}
