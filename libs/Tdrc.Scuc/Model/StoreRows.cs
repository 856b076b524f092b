using Tdrc.Cases;
using Tdrc.Solvers;

namespace Tdrc.Scuc;

/// <summary>One store. Arrays of columns are by period.</summary>
internal sealed class StoreRows
{
    public StoreRows(LinearModel model, ScucStore store, double periodHours)
    {
        var periods = store.MaxMwh.Count;
        Charge = new int[periods];
        Discharge = new int[periods];
        Energy = new int[periods];
        for (var t = 0; t < periods; t++)
        {
            (Charge[t], var isCharging) = AddRate(model, store.Charge, t, store.AllowsBothAtOnce[t]);
            (Discharge[t], var isDischarging) = AddRate(model, store.Discharge, t, store.AllowsBothAtOnce[t]);
            if (!store.AllowsBothAtOnce[t])
            {
                model.AddAtMost(1, (isCharging, 1), (isDischarging, 1));
            }

            var kept = 1 - store.LossFactor[t];
            Energy[t] = model.AddColumn(store.MinMwh[t], store.MaxMwh[t]);
            model.AddEqual(
                t == 0 ? kept * store.InitialMwh : 0,
                (Energy[t], 1),
                (t == 0 ? LinearModel.Absent : Energy[t - 1], -kept),
                (Charge[t], -periodHours * store.Charge.Efficiency[t]),
                (Discharge[t], periodHours / store.Discharge.Efficiency[t]));
        }
    }

    public int[] Charge { get; }

    public int[] Discharge { get; }

    public int[] Energy { get; }

    /// <returns>The rate, and the binary that says whether it is in use, where one is needed.</returns>
    private static (int Rate, int InUse) AddRate(LinearModel model, StoreDirection direction, int t, bool allowsBoth)
    {
        var rate = model.AddColumn(0, direction.MaxMw[t], direction.CostPerMw[t]);
        if (allowsBoth && direction.MinMw[t] == 0)
        {
            return (rate, LinearModel.Absent);
        }

        var inUse = model.AddColumn(0, 1, isInteger: true);
        model.AddAtLeast(0, (rate, 1), (inUse, -direction.MinMw[t]));
        model.AddAtMost(0, (rate, 1), (inUse, -direction.MaxMw[t]));
        return (rate, inUse);
    }
}
