namespace Tdrc.Cases;

/// <summary>Whether a store can hold the energy that is asked of it, given all the power that it can draw.</summary>
public static class StoreReach
{
    private const double ToleranceMwh = 1e-6;

    /// <exception cref="InputException">A store cannot keep its minimum, or reach its final energy, over this horizon.</exception>
    public static void Require(IEnumerable<Store> stores, int periods, double periodHours, string path = CaseFolder.Storage)
    {
        var report = new InputReport();
        foreach (var store in stores)
        {
            if (Fault(store, periods, periodHours) is { } fault)
            {
                report.Fail(path, $"store {Spelling.Quote(store.Id)}", fault);
            }
        }

        report.ThrowIfAny();
    }

    private static string? Fault(Store store, int periods, double periodHours)
    {
        var mostMwh = store.InitialMwh;
        var charging = $"charging at {store.ChargeMw.Text()} MW from {store.InitialMwh.Text()} MWh";
        for (var period = 1; period <= periods; period++)
        {
            mostMwh = Math.Min(store.EnergyMwh, store.EnergyAfterMwh(mostMwh, -store.ChargeMw, periodHours));
            if (mostMwh < store.MinMwh - ToleranceMwh)
            {
                return $"min_mwh cannot be kept: {charging}, its loss_per_h takes it below that in {(period * periodHours).Text()} h; "
                    + "lower min_mwh, or raise charge_mw";
            }
        }

        return mostMwh >= store.FinalMwh - ToleranceMwh ? null
            : $"final_mwh of {store.FinalMwh.Text()} cannot be reached: {charging} gives {mostMwh.Short()} MWh after "
                + $"{(periods * periodHours).Text()} h; lower final_mwh, or raise charge_mw or initial_mwh";
    }
}
