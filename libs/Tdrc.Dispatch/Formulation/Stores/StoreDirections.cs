using Tdrc.Solvers;

namespace Tdrc.Dispatch;

internal readonly record struct StorePeriod(int Store, int Period);

/// <summary>
/// Keeps stores from charging and discharging at once. The relaxation does that only to be rid of energy, as when wind is being
/// curtailed, so a period gets a binary only once it has been seen to.
/// </summary>
internal sealed class StoreDirections(LinearModel model, StoreColumns[] stores)
{
    /// <summary>Less than this is a solver's rounding.</summary>
    private const double ToleranceMw = 1e-5;

    private readonly List<StorePeriod> _binaries = [];

    /// <summary>Where these values go both ways, and lose energy by it. A lossless store's two flows just cancel.</summary>
    public List<StorePeriod> Overlaps(double[] values) =>
    [
        .. from store in stores.Index()
           let lostShare = (1 / store.Item.Store.DischargeEfficiency) - store.Item.Store.ChargeEfficiency
           from t in Enumerable.Range(0, store.Item.Output.Length)
           where lostShare * Math.Min(values[store.Item.Charge[t]], values[store.Item.Discharge[t]]) > ToleranceMw
           select new StorePeriod(store.Index, t),
    ];

    /// <summary>By store, then period.</summary>
    public double[][] OutputsMw(double[] values) =>
        Array.ConvertAll(stores, store => Array.ConvertAll(store.Output, column => values[column]));

    /// <summary>
    /// The column to hold at 0 so that a store goes one way: that of the guide or, where that is idle, of its own net output.
    /// </summary>
    public int Against(StorePeriod at, double[] values, double[][]? guideMw)
    {
        var store = stores[at.Store];
        var outputMw = guideMw?[at.Store][at.Period] is { } mw && Math.Abs(mw) > ToleranceMw ? mw : values[store.Output[at.Period]];
        return outputMw < 0 ? store.Discharge[at.Period] : store.Charge[at.Period];
    }

    /// <summary>Tells apart the choices that a MILP can make among the binaries.</summary>
    public string KeyOf(double[][]? outputsMw) =>
        string.Concat(
            _binaries.Select(at => outputsMw?[at.Store][at.Period] switch { < -ToleranceMw => '-', > ToleranceMw => '+', _ => '.' }));

    public void AddBinaries(IEnumerable<StorePeriod> periods)
    {
        foreach (var at in periods.Except(_binaries).ToList())
        {
            var store = stores[at.Store];
            var isCharging = model.AddColumn(0, 1, 0, isInteger: true);
            model.AddAtMost(0, (store.Charge[at.Period], 1), (isCharging, -store.Store.ChargeMw));
            model.AddAtMost(store.Store.PowerMw, (store.Discharge[at.Period], 1), (isCharging, store.Store.PowerMw));
            _binaries.Add(at);
        }
    }
}
