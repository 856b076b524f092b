namespace Tdrc.Cases;

/// <summary><c>storage.csv</c>.</summary>
internal static class StorageFile
{
    private static readonly string[] Required = ["id", "bus", "power_mw", "energy_mwh"];

    /// <summary>An empty cell leaves the default of <see cref="Store"/>.</summary>
    private static readonly Column[] Optional =
    [
        new("charge_mw", s => s.ChargeMw, (s, v) => s with { ChargeMw = v }),
        new("min_mwh", s => s.MinMwh, (s, v) => s with { MinMwh = v }),
        new("initial_mwh", s => s.InitialMwh, (s, v) => s with { InitialMwh = v }),
        new("final_mwh", s => s.FinalMwh, (s, v) => s with { FinalMwh = v }),
        new("charge_efficiency", s => s.ChargeEfficiency, (s, v) => s with { ChargeEfficiency = v }),
        new("discharge_efficiency", s => s.DischargeEfficiency, (s, v) => s with { DischargeEfficiency = v }),
        new("loss_per_h", s => s.LossPerHour, (s, v) => s with { LossPerHour = v }),
        new("energy_cost", s => s.EnergyCostPerMwh, (s, v) => s with { EnergyCostPerMwh = v }),
        new("reserve_up_cost", s => s.ReserveUpCostPerMwh, (s, v) => s with { ReserveUpCostPerMwh = v }),
        new("reserve_down_cost", s => s.ReserveDownCostPerMwh, (s, v) => s with { ReserveDownCostPerMwh = v }),
    ];

    public static List<Store> Read(string path, Network? network, FileConventions conventions, InputReport report)
    {
        var table = CsvTable.Read(path, Required, [.. Optional.Select(column => column.Name)], report, conventions);
        FleetRows.CheckCount(table, InputLimits.Stores);
        var rows = new FleetRows(network);
        return [.. table.Rows.Select(row => Read(row, rows, report)).Where(store => store.Id.Length > 0)];
    }

    /// <summary>A case with no stores gets no file.</summary>
    public static void Write(IReadOnlyList<Store> stores, string path)
    {
        if (stores.Count == 0)
        {
            return;
        }

        using var csv = new CsvOutput(path);
        csv.Row([.. Required, .. Optional.Select(column => column.Name)]);
        foreach (var store in stores)
        {
            csv.Row([store.Id, store.Bus, store.PowerMw, store.EnergyMwh, .. Optional.Select(column => column.Get(store))]);
        }
    }

    private static Store Read(CsvRow row, FleetRows rows, InputReport report)
    {
        var store = new Store
        {
            Id = rows.Id(row) ?? "",
            Bus = rows.Bus(row, report),
            PowerMw = row.Number("power_mw", min: 0),
            EnergyMwh = row.Number("energy_mwh", min: 0),
        };
        foreach (var column in Optional)
        {
            if (row.OptionalNumber(column.Name, min: 0) is { } value)
            {
                store = column.Set(store, value);
            }
        }

        foreach (var (column, cause) in Faults(store, row))
        {
            row.Fail(column, cause);
        }

        return store;
    }

    private static IEnumerable<(string Column, string Cause)> Faults(Store store, CsvRow row)
    {
        foreach (var (column, value) in new[] { ("power_mw", store.PowerMw), ("energy_mwh", store.EnergyMwh) })
        {
            if (value == 0)
            {
                yield return (column, "must be above 0");
            }
        }

        var efficiencies = new[] { ("charge_efficiency", store.ChargeEfficiency), ("discharge_efficiency", store.DischargeEfficiency) };
        foreach (var (column, share) in efficiencies.Where(efficiency => efficiency.Item2 is < 0.01 or > 1))
        {
            yield return (column, $"{share.Text()} is not a share from 0.01 to 1{PercentHint(share)}");
        }

        if (store.LossPerHour >= 1)
        {
            yield return ("loss_per_h", $"{store.LossPerHour.Text()} is not a share below 1{PercentHint(store.LossPerHour)}");
        }

        var energies = new[] { ("min_mwh", store.MinMwh), ("initial_mwh", store.InitialMwh), ("final_mwh", store.FinalMwh) };
        foreach (var (column, mwh) in energies.Where(energy => !row.IsEmpty(energy.Item1) && energy.Item2 > store.EnergyMwh))
        {
            yield return (column, $"{mwh.Text()} is above the capacity, energy_mwh, of {store.EnergyMwh.Text()}");
        }

        if (store.InitialMwh < store.MinMwh && store.MinMwh <= store.EnergyMwh)
        {
            var initial = row.IsEmpty("initial_mwh") ? "is empty, which means half of energy_mwh; that" : store.InitialMwh.Text();
            yield return ("initial_mwh", $"{initial} is below min_mwh, {store.MinMwh.Text()}");
        }
    }

    private static string PercentHint(double value) =>
        value is >= 1 and <= 100 ? $"; for {value.Text()}%, write {(value / 100).Short()}" : "";

    private sealed record Column(string Name, Func<Store, double> Get, Func<Store, double, Store> Set);
}
